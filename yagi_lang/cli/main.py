"""The `yagi` command. Each subcommand is a module with `configure` and `run`, which imports what is heavy."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from yagi_lang import __version__
from yagi_lang.cli.console import Exit, UsageError, complain, painter, prepare_streams
from yagi_lang.source.rendering import render_diagnostic
from yagi_lang.source.settings import SettingsError

COMMANDS = {
    "init": "Start a project with a small program",
    "check": "Report errors and warnings",
    "run": "Execute a program online",
    "plan": "Search for a plan, and print it",
    "repl": "Try a program out, line by line",
    "fmt": "Format programs",
    "migrate": "Rewrite a legacy program in the modern dialect",
    "explain": "Explain an error or a warning",
}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="yagi", description="Check, run and plan YAGI programs.")
    parser.add_argument("--version", action="version", version=f"yagi {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        module = import_module(f"yagi_lang.cli.{name}")
        # No abbreviated flags: a new flag would break the scripts that use them.
        command = commands.add_parser(
            name,
            help=summary,
            description=summary + ".",
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    atexit.register(gc.freeze)  # a last collection of garbage would only delay the exit
    try:
        arguments = build_parser().parse_args(argv)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
        return code
    except UsageError as error:
        complain(str(error))
        return Exit.USAGE
    except SettingsError as error:
        print(render_diagnostic(error.diagnostic, painter(sys.stderr)), file=sys.stderr)
        return Exit.USAGE
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return Exit.INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit complains
        return Exit.FAILURE
    except MemoryError:
        complain("out of memory. For a search, set a lower limit with `--max-states`.")
        return Exit.LIMIT
    except Exception as error:
        if os.environ.get("YAGI_TRACEBACK"):
            raise
        complain(f"internal error: {error!r}. This is a bug in YAGI; YAGI_TRACEBACK=1 shows where.")
        return Exit.FAILURE
