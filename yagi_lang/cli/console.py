"""Exit codes, and the terminal."""

import io
import os
import sys
from enum import IntEnum
from typing import TextIO

from yagi_lang.source.rendering import Painter


class Exit(IntEnum):
    SUCCESS = 0
    FAILURE = 1
    USAGE = 2
    LIMIT = 3
    INTERRUPTED = 130


class UsageError(Exception):
    """The command line is wrong, or names a file that cannot be read."""


def painter(stream: TextIO) -> Painter:
    return Painter(stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb")


def prepare_streams() -> None:
    """A name in any script must print on any console, if only as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def complain(message: str) -> None:
    paint = painter(sys.stderr)
    print(paint("error", "error") + paint("bold", f": {message}"), file=sys.stderr)
