"""Fuzzers. They are run by hand, not by the tests."""
