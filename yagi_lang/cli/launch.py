"""What `yagi run` and `yagi plan` do before and after their work."""

import argparse
import json
import sys
from collections.abc import Callable
from typing import Any

from yagi_lang import Agent, Program, ProgramError, load
from yagi_lang.cli.console import Exit, UsageError, painter
from yagi_lang.runtime.explain.text import render_report
from yagi_lang.runtime.outcome import Outcome
from yagi_lang.runtime.startup import UnknownName
from yagi_lang.source.files import ReadError

_EXITS = {"success": Exit.SUCCESS, "failure": Exit.FAILURE, "error": Exit.FAILURE, "limit": Exit.LIMIT}
_SECONDS_BEFORE_PROGRESS = 0.5


class Progress:
    """One line on a terminal that shows how far a long search has got."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, states: int, seconds: float) -> None:
        if seconds > _SECONDS_BEFORE_PROGRESS:
            text = f"Searching: {states:,} states in {seconds:.1f} s (Ctrl-C stops)"
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0


class Launch:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.progress = Progress()
        self.options: dict[str, Any] = {
            "strategy": arguments.strategy,
            "timeout": arguments.timeout,
            "max_states": arguments.max_states,
            "progress": self.progress.show if sys.stderr.isatty() else None,
        }

    def go(self, work: Callable[[Program, Agent], Outcome], seed: int | None) -> int:
        arguments = self.arguments
        try:
            program = load(arguments.file)
            outcome = work(program, Agent(program, arguments.situation, seed=seed, settings=arguments.set))
        except (ReadError, UnknownName, UsageError) as error:
            if arguments.json:
                reason = {"message": str(error), "file": str(arguments.file), "line": 1}
                print(json.dumps(Outcome().as_json() | {"status": "error", "reason": reason}))
            raise UsageError(str(error)) from None
        except ProgramError as error:
            outcome = Outcome(error.reason._report)
        finally:
            self.progress.clear()
        if arguments.json:
            print(json.dumps(outcome.as_json()))
        elif outcome.report:
            sys.stdout.flush()
            print(render_report(outcome.report, painter(sys.stderr)), file=sys.stderr)
        return _EXITS[outcome.status]
