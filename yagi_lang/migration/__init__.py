"""Rewrites a legacy program in the modern dialect. The entrance is `migrate` in `program.py`."""
