"""A launched program from its start to its exit: its output, its questions, and how it ends."""

from collections.abc import Callable
from typing import Any, Protocol

from yagi_lang.runtime.explain.text import render_report
from yagi_lang.runtime.halts import Site
from yagi_lang.runtime.literals import read_literal
from yagi_lang.runtime.outcome import Outcome, action_text, signal_text
from yagi_lang.runtime.search.strategies import STRATEGIES
from yagi_lang.runtime.session import Options
from yagi_lang.runtime.stepping.breakpoints import Stop
from yagi_lang.runtime.stepping.debugger import Debugger, Front
from yagi_lang.runtime.stepping.execution import SteppedExecution
from yagi_lang.runtime.values import Row, Value, call_text, source_text
from yagi_lang.semantics.symbols import Symbol
from yagi_lang.source.rendering import Painter, printable
from yagi_lang.source.text import Span
from yagi_lang.source.wording import counted
from yagi_lsp.debug.client import Client
from yagi_lsp.debug.launch import Launch

_EXIT_CODES = {"success": 0, "limit": 3}


class Console(Front, Protocol):
    def output(self, category: str, text: str, span: Span | None = None) -> None: ...

    def serve_until(self, is_done: Callable[[], object]) -> None: ...


class Running:
    def __init__(self, arguments: Any, client: Client, console: Console) -> None:
        self.question: Symbol | None = None  # the sense that waits for an answer
        self.asking: Stop | None = None
        self.debugger: Debugger | None = None
        self._console = console
        self._launch = launch = Launch(arguments, client, self._sense)
        self._session = session = launch.session
        self._answer: Value = None
        if launch.debugs:
            strategy = STRATEGIES[launch.strategy]
            self.debugger = Debugger(session.machine, strategy, console, stop_on_entry=launch.stop_on_entry)
            session.execution = self._execution = SteppedExecution(session.execution, self.debugger)

    def run(self) -> int:
        """Gives the exit code that `yagi run` would."""
        console, launch = self._console, self._launch
        options = Options(launch.strategy, progress=lambda states, seconds: console.poll())
        actions = self._session.run(launch.entry, options, history=False)
        while True:
            try:
                node = next(actions)
            except StopIteration as end:
                return self._finish(end.value)
            signal = signal_text(node)
            console.output("stdout", printable(action_text(node) + (f"  -> {signal}" if signal else "")))
            console.poll()

    def answer(self, text: str) -> str:
        """Raises ValueError if the text is no value of the type that was asked for."""
        assert self.question is not None
        type_ = self.question.type
        self._answer, self.question = read_literal(self._session.program, text, type_), None
        return source_text(self._answer, type_)

    def _finish(self, outcome: Outcome) -> int:
        report, debugger = outcome.report, self.debugger
        if report is None:
            self._console.say(f"Done after {counted(int(outcome.cost), 'action')} (seed {outcome.seed})")
        else:
            self._console.output("stderr", render_report(report, Painter()), report.span)
            if debugger and debugger.breakpoints.on_failure:
                debugger.hold(self._execution.stop_for(report))
        return _EXIT_CODES.get(outcome.status, 1)

    def _sense(self, name: str, arguments: Row, site: Site) -> Value:
        if scripted := self._launch.answers.get(name):
            return scripted.popleft()
        self.question = symbol = self._session.program.names.symbols[name]
        prompt = printable(f"sense {call_text(symbol, arguments)}: type its {symbol.type} in the debug console")
        if self.debugger:
            self.asking = Stop(self._execution.here.aside(), "sense", prompt, span=site.span)
            self.debugger.hold(self.asking, insist=True)
        else:
            self._console.say(prompt, site.span)
            self._console.serve_until(lambda: self.question is None)
        return self._answer
