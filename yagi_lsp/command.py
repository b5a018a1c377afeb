"""The command line that `yagi-lsp` and `yagi-dap` have in common."""

import argparse
import sys
from collections.abc import Sequence

from yagi_lang import __version__


def read_command_line(name: str, role: str, arguments: Sequence[str] | None, ignored: Sequence[str] = ()) -> None:
    """Exits after `--help`, `--version` or a wrong flag. The `ignored` flags take a value."""
    parser = argparse.ArgumentParser(
        prog=name,
        description=f"The YAGI {role}. An editor starts it, and talks to it on standard input and output.",
        allow_abbrev=False,
    )
    parser.add_argument("--stdio", action="store_true", help="use standard input and output (the default)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    for flag in ignored:
        parser.add_argument(flag, help=argparse.SUPPRESS)
    parser.parse_args(arguments)
    if sys.stdin.isatty():
        print(f"{name} is waiting for an editor on standard input. Press Ctrl+C to stop it.", file=sys.stderr)
