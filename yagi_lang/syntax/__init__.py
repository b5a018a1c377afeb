"""Text to tree. Broken source is normal input: parsing always gives a tree and findings."""
