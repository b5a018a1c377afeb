"""The debug adapter. It stays clear of pygls, which is slow to import."""
