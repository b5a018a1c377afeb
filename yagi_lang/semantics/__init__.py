"""Names, types and context rules: from parsed files to one checked program."""
