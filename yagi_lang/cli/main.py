"""The `yagi` command. It imports next to nothing at first, so that an early Ctrl-C shows no traceback either."""

import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    try:
        from yagi_lang.cli.dispatch import dispatch

        return dispatch(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return 130
