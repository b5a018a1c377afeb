"""What `yagi run` and `yagi plan` do before and after their work."""

import argparse
import json
import sys
from collections.abc import Callable
from typing import Any

from yagi_lang import Agent, Program, ProgramError, load
from yagi_lang.cli.console import Exit, UsageError, painter
from yagi_lang.runtime.explain.report import Report
from yagi_lang.runtime.explain.text import render_report
from yagi_lang.runtime.outcome import Outcome
from yagi_lang.runtime.startup import UnknownName
from yagi_lang.source.files import ReadError
from yagi_lang.source.text import Span
from yagi_lang.view.recording import Recording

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
        arguments, recording = self.arguments, None
        try:
            program = load(arguments.file)
            agent = Agent(program, arguments.situation, seed=seed, settings=arguments.set)
            recording = Recording(agent._session) if arguments.report else None
            outcome = work(program, agent)
        except (ReadError, UnknownName, UsageError) as error:
            if arguments.json:
                reason = {"message": str(error), "file": str(arguments.file), "line": 1}
                print(json.dumps(Outcome().as_json() | {"status": "error", "reason": reason}))
            raise UsageError(str(error)) from None
        except ProgramError as error:
            outcome = Outcome(error.reason._report)
        except KeyboardInterrupt:
            if recording:  # it is how an endless run ends
                report = Report("cancelled", "The run was interrupted", Span(program._checked.root, 0, 0))
                self._write_report(Outcome(report), recording)
            raise
        finally:
            self.progress.clear()
        if arguments.json:
            print(json.dumps(outcome.as_json()))
        elif outcome.report:
            sys.stdout.flush()
            print(render_report(outcome.report, painter(sys.stderr)), file=sys.stderr)
        if arguments.report:
            self._write_report(outcome, recording)
        return _EXITS[outcome.status]

    def _write_report(self, outcome: Outcome, recording: Recording | None) -> None:
        from yagi_lang.view.page import render_page, write_page

        arguments = self.arguments
        page = render_page(arguments.file, arguments.entry, outcome, recording)
        try:
            write_page(arguments.report, page)
        except OSError as error:
            raise UsageError(f"cannot write {arguments.report}: {(error.strerror or str(error)).lower()}") from None
