"""Online execution a step at a time, under a debugger."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from yagi_lang.runtime.compiler.emitter import DeadEnd, Mode
from yagi_lang.runtime.compiler.graph import Graph, Step
from yagi_lang.runtime.execution import Execution, require_shallow
from yagi_lang.runtime.explain.report import Report
from yagi_lang.runtime.explain.text import render_report
from yagi_lang.runtime.frames import END, Deed, Frame, Node
from yagi_lang.runtime.halts import Halt, LimitReached, RunError
from yagi_lang.runtime.search.outcome import Found
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.stepping.breakpoints import Stop
from yagi_lang.runtime.stepping.debugger import Debugger
from yagi_lang.runtime.stepping.exploring import Explorer
from yagi_lang.runtime.stepping.machine import SteppingMachine
from yagi_lang.runtime.stepping.moments import Moment, variables_of
from yagi_lang.runtime.stepping.preconditions import Preconditions, backtracks
from yagi_lang.source import limits
from yagi_lang.source.rendering import Painter
from yagi_lang.source.text import Span
from yagi_lang.source.wording import counted

HISTORY = 20_000  # moments
KEPT_ACTIONS = 10_000


class _BreakpointInReach(Exception):
    """One was set while the ordinary code was searching."""


class SteppedExecution(Execution):
    """Takes the place of a session's execution. `machine` stays the ordinary one."""

    def __init__(self, plain: Execution, debugger: Debugger) -> None:
        super().__init__(plain.machine, plain.situation)
        self.here = Moment(plain.situation)  # the latest moment, or the one that is to blame for a halt
        self._debugger = debugger
        self._history: deque[Moment] = deque()
        self._stepper = SteppingMachine(self.machine, debugger.graphs)
        self._stepper.namespace |= {n: self.machine.namespace[n] for n in ("one_of", "guess", "shuffled", "sense")}
        self._preconditions = Preconditions(self.machine, debugger.graphs)
        self._backtracks = cache(backtracks)
        self._entrances = debugger.explorer()
        self._unwatched: Moment | None = None  # the entrance of a search that was left to the ordinary code

    def run(self, frame: Frame, strategy: Strategy) -> Iterator[Node]:
        ordinary_entry = frame.label.step.graph
        entry = self._debugger.graphs.lower(ordinary_entry.item).entry
        moment = Moment((self._stepper.frame(entry, Mode.ONLINE), *self.situation[1:]))
        self.machine.budget.progress = self._while_searching
        while moment.frame is not END:
            self._reach(moment)
            step = moment.step
            if step is step.graph.entry and self._backtracks(step.graph):
                for inner in self._preconditions.moments(moment):
                    inner.previous = self.here
                    self._reach(inner)
                moment = self.here
            node = self._stepper.label(moment.step, Mode.ONLINE).run(moment.configuration)
            if len(node) > 2 and not isinstance(node[2], Deed):
                yield from self._search(self._ordinary_step(step, ordinary_entry), strategy, node[2])
                moment = self.here.then((node[0][0], *self.situation[1:]))
                continue
            moment = moment.then(node[0])
            if len(node) > 2:
                self.situation = node[0]
                self._record(moment, node)
                yield node
            elif moment.depth > limits.CALL_DEPTH:
                require_shallow(moment.frame)

    def search(self, frame: Frame, strategy: Strategy, dead_end: DeadEnd | None) -> Found:
        """The plan always comes from the ordinary code, so that it is the one an ordinary run takes."""
        self._unwatched = entrance = self._entrances.entrance(self.here)
        assert entrance is not None
        while True:
            if self._needs_watching():
                self._unwatched = None
                self._watch(entrance, strategy)
            try:
                return super().search(frame, strategy, dead_end)
            except _BreakpointInReach:
                continue
            except RunError:
                self._blame(entrance)
                raise

    def stop_for(self, report: Report) -> Stop:
        """A precondition's explanation may be of an earlier way through it than the last that was tried."""
        moment: Moment | None = self.here
        while moment and moment.step.is_in_poss and not _holds(moment.step.site.span, report.span):
            moment = moment.previous
        blamed = (moment if moment and moment.step.is_in_poss else self.here).aside()
        return Stop(blamed, "exception", report.message, render_report(report, Painter()), report.span)

    def _reach(self, moment: Moment) -> None:
        self.here = moment
        self._history.append(moment)
        if len(self._history) > HISTORY:
            self._history.popleft()
            self._history[0].previous = None
        self._debugger.reach(moment)

    def _record(self, moment: Moment, action: Node) -> None:
        moment.record(action)
        if moment.actions.length % KEPT_ACTIONS == 0:
            moment.actions = moment.actions.latest(KEPT_ACTIONS)

    def _ordinary_step(self, step: Step, entry: Graph) -> Step:
        name = step.graph.item.name
        graph = self.machine.calls.graph(name) if name else entry
        return next(other for other in graph.steps if other.node is step.node and type(other) is type(step))

    def _search(self, ordinary: Step, strategy: Strategy, dead_end: DeadEnd) -> Iterator[Node]:
        here = self.here
        frame = self.machine.frame(ordinary, Mode.ONLINE, variables_of(here.frame))
        start = frame.label.run((frame, *here.configuration[1:]))[3]
        for node in self._follow(start, strategy, dead_end):
            moment = self.here.aside()
            moment.configuration, moment.was_shown = (here.frame, *node[0][1:]), False
            self._record(moment, node)
            yield node
            self._reach(moment)

    def _needs_watching(self) -> bool:
        entrance = self._unwatched
        return entrance is not None and self._debugger.breakpoints.can_stop_in(entrance.step.graph.item)

    def _watch(self, entrance: Moment, strategy: Strategy) -> None:
        debugger = self._debugger
        explorer = Explorer(self.machine, debugger.graphs, strategy, debugger.reach, debugger.fail)
        try:
            with suppress(RunError):  # the ordinary code meets it too, and reports it
                explorer.explore(entrance)
        except LimitReached:
            debugger.front.say("This search is too large to watch any further. It goes on without breakpoints")

    def _blame(self, entrance: Moment) -> None:
        """Find the branch in which a search met an error."""
        if not self._debugger.breakpoints.on_failure:
            return
        explorer = self._debugger.explorer()
        with suppress(Halt):
            try:
                explorer.explore(entrance)
            except RunError:
                self.here = explorer.current or self.here

    def _while_searching(self, states: int, seconds: float) -> None:
        debugger = self._debugger
        debugger.front.poll()
        if debugger.pausing:
            debugger.hold(Stop(self.here, "pause", f"Paused in this search, after {counted(states, 'state')}"))
        if self._needs_watching():
            raise _BreakpointInReach


def _holds(outer: Span, inner: Span) -> bool:
    return outer.start <= inner.start < outer.end
