"""The sizes past which YAGI refuses a program or stops a run. docs/limits.md lists them for users."""

import sys

FILE_BYTES = 16 * 1024 * 1024
INCLUDE_DEPTH = 200
NESTING = 300
TUPLE_VALUES = 1_000
CALL_DEPTH = 1_000_000
FUNCTION_DEPTH = 200_000
NESTED_SEARCHES = 2_000
SET_ROWS = 2_000_000
SCANNED_ROWS = 20_000_000
STRING_LENGTH = 10_000_000
SITUATION_SECONDS = 20
SEARCH_STATES = 3_000_000
SEARCH_BYTES = 1_600_000_000


def reserve_stack() -> None:
    """Let Python recurse as deep as NESTING and NESTED_SEARCHES need."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 12 * NESTED_SEARCHES + 16 * NESTING))
