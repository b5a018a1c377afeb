"""Searching: the strategies, and what they share."""
