"""Exit codes, and the terminal."""

import io
import os
import sys
from enum import IntEnum
from typing import TextIO

from yagi_lang.source.rendering import Painter, title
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
    wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Painter(stream.isatty() and wanted and _shows_colour())


def _shows_colour() -> bool:
    """The classic Windows console prints colour codes as text. Terminals that understand them set a variable."""
    return os.name != "nt" or any(name in os.environ for name in ("WT_SESSION", "TERM_PROGRAM", "TERM", "ANSICON"))


def prepare_streams() -> None:
    """A name in any script must print on any console, if only as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def complain(message: str) -> None:
    print(title("error", "error", message, painter(sys.stderr)), file=sys.stderr)


def warn(message: str) -> None:
    print(title("warning", "warning", message, painter(sys.stderr)), file=sys.stderr)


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
