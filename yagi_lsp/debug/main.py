"""The `yagi-dap` command."""

import argparse
import sys
from collections.abc import Sequence

from yagi_lang import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="yagi-dap",
        description="The YAGI debug adapter. An editor starts it, and talks to it on standard input and output.",
        allow_abbrev=False,
    )
    parser.add_argument("--stdio", action="store_true", help="use standard input and output (the default)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.parse_args(arguments)
    if sys.stdin.isatty():
        print("yagi-dap is waiting for an editor on standard input. Press Ctrl+C to stop it.", file=sys.stderr)
    from yagi_lsp.debug.adapter import Adapter
    from yagi_lsp.debug.connection import Connection

    connection = Connection(sys.stdin.buffer, sys.stdout.buffer)
    try:
        Adapter(connection).serve()
    except KeyboardInterrupt:
        connection.close(130)
