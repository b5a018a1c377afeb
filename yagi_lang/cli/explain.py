"""`yagi explain`: the page of a diagnostic."""

import argparse
import re
import sys
from collections.abc import Iterator

from yagi_lang.cli.console import Exit, UsageError, painter
from yagi_lang.source.codes import Code
from yagi_lang.source.rendering import Painter
from yagi_lang.source.wording import listed, nearest


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="such as unknown-name (default: list all codes)")


def run(arguments: argparse.Namespace) -> int:
    from yagi_lang.source.pages import page

    paint = painter(sys.stdout)
    if arguments.code is None:
        width = max(map(len, Code))
        for code in sorted(Code):
            print(paint("bold", code.ljust(width)), paint(code.severity, code.severity.ljust(7)), page(code).summary)
    else:
        code = _named(arguments.code)
        print(paint(code.severity, f"{code.severity}[{code}]"), end="\n\n")
        print(*_for_terminal(page(code).markdown, paint), sep="\n")
        if code.severity == "warning":
            print(f"\nIf it is meant, end the line with `# yagi: ignore[{code}]`. In a `.y` file, write `//` for `#`.")
    return Exit.SUCCESS


def _named(word: str) -> Code:
    """Takes a code also as it is copied from a message: `error[unknown-name]:`."""
    name = re.sub(r"^(?:error|warning)?\[(.*)\]:?$", r"\1", word.strip().lower()).replace("_", "-")
    try:
        return Code(name)
    except ValueError:
        closest = nearest(name, [code.value for code in Code])
        meant = [closest] if closest else [code for code in sorted(Code) if len(name) > 2 and name in code]
        hint = f" Did you mean {listed([f'`{code}`' for code in meant], 'or')}?" if meant else ""
        raise UsageError(f"there is no diagnostic `{word}`.{hint} `yagi explain` lists them all.") from None


def _for_terminal(markdown: str, paint: Painter) -> Iterator[str]:
    in_code = False
    for line in markdown.splitlines():
        if line.startswith("```"):
            in_code = not in_code
        elif in_code:
            yield f"    {line}".rstrip()
        else:
            yield paint("bold", line.removeprefix("## ")) if line.startswith("## ") else line
