"""The `yagi-lsp` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version


def main(arguments: Sequence[str] | None = None) -> int:
    release = version("yagi-lang")
    parser = argparse.ArgumentParser(
        prog="yagi-lsp",
        description="The YAGI language server. An editor starts it, and talks to it on standard input and output.",
        allow_abbrev=False,
    )
    parser.add_argument("--stdio", action="store_true", help="use standard input and output (the default)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {release}")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)  # some clients add it; `initialize` repeats it
    parser.parse_args(arguments)
    if sys.stdin.isatty():
        print("yagi-lsp is waiting for an editor on standard input. Press Ctrl+C to stop it.", file=sys.stderr)
    try:
        from yagi_lsp.protocol.loop import serve  # pygls is slow to import

        return serve(release)
    except KeyboardInterrupt:
        return 130
