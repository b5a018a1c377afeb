"""The features that differ for the legacy dialect. The others treat its nodes as the modern ones that they are."""
