"""Exit codes, and the terminal."""

import io
import os
import sys
from enum import IntEnum
from typing import TextIO

from yagi_lang.source.rendering import Painter
from yagi_lang.source.text import LINE_BREAK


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


def write_bytes(data: bytes) -> None:
    """To standard output, with no change of encoding or line endings."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data)


def write_diff(diff: str) -> None:
    """Exact in a pipe, so that `patch` can apply it. On a terminal, coloured and harmless."""
    if not sys.stdout.isatty():
        write_bytes(diff.encode(errors="surrogateescape"))
        return
    paint = painter(sys.stdout)
    for line in LINE_BREAK.split(diff)[:-1]:
        print(paint({"+": "good", "-": "error", "@": "margin"}.get(line[:1], "dim"), line))


def warn(message: str) -> None:
    paint = painter(sys.stderr)
    print(paint("warning", "warning") + paint("bold", f": {message}"), file=sys.stderr)
