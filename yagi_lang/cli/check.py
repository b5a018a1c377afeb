"""`yagi check`: the diagnostics of programs."""

import argparse
import json
import sys
from pathlib import Path

from yagi_lang.cli.console import Exit, UsageError, painter
from yagi_lang.source.files import ReadError, read_source
from yagi_lang.source.rendering import render_diagnostic
from yagi_lang.source.wording import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", type=Path, help="a program")
    parser.add_argument("--format", choices=("full", "json"), default="full", help="how to print (default: full)")


def run(arguments: argparse.Namespace) -> int:
    from yagi_lang.semantics.analyzer import analyse

    try:
        found = [diagnostic for path in arguments.paths for diagnostic in analyse(read_source(path)).diagnostics]
    except ReadError as error:
        raise UsageError(str(error)) from None
    errors = sum(diagnostic.severity == "error" for diagnostic in found)
    if arguments.format == "json":
        rows = []
        for diagnostic in found:
            span = diagnostic.span
            line, column = span.file.position(span.end)
            place = {"line": span.line, "column": span.column, "end_line": line + 1, "end_column": column + 1}
            what = {"severity": diagnostic.severity, "code": diagnostic.code, "message": diagnostic.message}
            rows.append({"file": str(span.file.path), **place, **what})
        print(json.dumps(rows))
    else:
        for diagnostic in found:
            print(render_diagnostic(diagnostic, painter(sys.stdout)), end="\n\n")
        print(f"{counted(errors, 'error')}, {counted(len(found) - errors, 'warning')}")
    return Exit.FAILURE if errors else Exit.SUCCESS
