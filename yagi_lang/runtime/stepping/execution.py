"""Online execution a step at a time, under a debugger."""

import itertools
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import DeadEnd, Mode
from yagi_lang.runtime.concurrency.blocks import is_block
from yagi_lang.runtime.concurrency.idling import Idling
from yagi_lang.runtime.explain.replans import replanning_notice
from yagi_lang.runtime.explain.report import Report
from yagi_lang.runtime.explain.text import render_report
from yagi_lang.runtime.failures import Deadlock, require_shallow
from yagi_lang.runtime.frames import END, Deed, Frame, Node
from yagi_lang.runtime.halts import Halt, LimitReached, RunError, Site
from yagi_lang.runtime.search.outcome import Found, Move, Rest
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.session import Session
from yagi_lang.runtime.stepping.breakpoints import Stop
from yagi_lang.runtime.stepping.debugger import Debugger
from yagi_lang.runtime.stepping.exploring import Explorer
from yagi_lang.runtime.stepping.machine import SteppingMachine
from yagi_lang.runtime.stepping.moments import EVENT_THREAD, Moment, Trail, named_values
from yagi_lang.runtime.stepping.preconditions import Preconditions, backtracks
from yagi_lang.runtime.stepping.shadowing import Shadow
from yagi_lang.runtime.takeover import Takeover
from yagi_lang.runtime.values import Row, Value
from yagi_lang.source import limits
from yagi_lang.source.rendering import Painter
from yagi_lang.source.text import Span
from yagi_lang.source.wording import counted
from yagi_lang.syntax import tree
from yagi_lang.syntax.legacy.tree import Script

HISTORY = 20_000  # moments
KEPT_ACTIONS = 10_000
_SHARED = ("one_of", "guess", "shuffled", "sense", "settle", "show")  # with the ordinary code
_STEPS_BETWEEN_LOOKS = 1021  # for a loop that goes on for ever; a prime, to meet it at different points


class _BreakpointInReach(Exception):
    """One was set while the ordinary code was searching."""


class SteppedExecution(Takeover):
    """`machine` stays the ordinary one."""

    def __init__(self, session: Session, debugger: Debugger) -> None:
        super().__init__(session)
        self.here = Moment(self.situation)  # the latest moment, or the one that is to blame for a halt
        self._debugger = debugger
        self._history: deque[Moment] = deque()
        self._stepper = SteppingMachine(self.machine, debugger.graphs)
        self._stepper.namespace |= {name: self.machine.namespace[name] for name in _SHARED}
        self._preconditions = Preconditions(self.machine, debugger.graphs)
        self._backtracks = cache(backtracks)
        self._entrances = debugger.explorer()
        self._unwatched: Moment | None = None  # the entrance of a search that was left to the ordinary code
        self._shadow = Shadow(self.machine, debugger.graphs)
        self._block = self.here  # the moment at the concurrent block under way
        self._actions = Trail()
        self._interrupted = self.here  # where the program is, should an event come

    def run(self, frame: Frame, strategy: Strategy) -> Iterator[Node]:
        self._entry = frame.label.step.graph
        first = self._stepper.frame(self._debugger.graphs.lower(self._entry.item).entry, Mode.ONLINE)
        self.here = Moment((first, *self.situation[1:]), is_aside=True)  # for an event that comes before all else
        self._interrupted = self.here
        self.machine.budget.progress = self._while_searching
        self._stepper.plain.strategy = self._shadow.plain.strategy = strategy
        for node in super().run(first, strategy):
            self._actions = self._actions.plus((None, None, *node[2:]))
            if self._actions.length % KEPT_ACTIONS == 0:
                self._actions = self._actions.latest(KEPT_ACTIONS)
            yield node

    def _drive(self, frame: Frame, strategy: Strategy) -> Iterator[Node]:
        moment = Moment((frame, *self.situation[1:]), depth=sum(1 for _ in frame.stack()) - 1)
        idling, situation = Idling(self.machine), self.situation
        for count in itertools.count(1):
            if moment.frame is END:
                return
            self._reach(moment)
            if self.inbox.pending and moment.step.graph.commit is None:
                self._settle(moment.configuration)
                moment = yield from self._after_events(moment)
                self.here = moment
            moment, node = self._advance(moment)
            if len(node) > 2:
                if isinstance(node[2], Deed):
                    self.situation = node[0]
                    self.inbox.actions += 1
                    yield node
                else:
                    forks = isinstance(node[2].step, steps.Fork)
                    yield from self._concurrently(node[3], node[2]) if forks else self._search(strategy, node[2])
                    idling.wait_if_back((moment.frame, *self.situation[1:]), self.inbox)
                moment = yield from self._after_events(moment)
            elif moment.depth > limits.CALL_DEPTH:
                require_shallow(moment.frame)
            else:
                idling.wait_if_stuck(moment.configuration, self.inbox)
            if count % _STEPS_BETWEEN_LOOKS == 0:
                idling.watch(self.situation is situation)
                situation = self.situation

    def _advance(self, moment: Moment) -> tuple[Moment, Node]:
        """Do the step of a moment that has been reached."""
        graph = moment.step.graph
        if moment.step is graph.entry and self._backtracks(graph):
            for inner in self._preconditions.moments(moment):
                self._reach(inner)
            moment = self.here
        node = self._stepper.label(moment.step, Mode.ONLINE).run(moment.configuration)
        return moment.then(node[0]), node

    def _reach(self, moment: Moment) -> None:
        moment.previous, moment.actions = self.here if self._history else None, self._actions
        self.here = moment
        self._history.append(moment)
        if len(self._history) > HISTORY:
            self._history.popleft()
            self._history[0].previous = None
        self._debugger.reach(moment)

    # Events

    def at_rest(self) -> Moment:
        """Where the program waits for an event."""
        return self._block_now() if self.here.interrupted and is_block(self._interrupted.frame) else self.here

    def _after_events(self, moment: Moment) -> Generator[Node, None, Moment]:
        self._interrupted = self.here if moment.frame is END else moment
        yield from self._events()
        if moment.configuration[1:] == self.situation[1:]:
            return moment
        return replace(moment, configuration=(moment.frame, *self.situation[1:]))

    def _perform(self, frame: Frame) -> Node:
        item, outer = frame.label.step.graph.item, self._interrupted
        if not isinstance(item.node, tree.Event):
            return self._sensing(frame)
        entry = self._debugger.graphs.graph(item.name).entry
        values = named_values(frame)
        variables = {local: values.get((local.name, local.declaration.start)) for local in entry.live}
        start = (self._stepper.frame(entry, Mode.ONLINE, variables), *self.situation[1:])
        moment = Moment(start, depth=outer.depth + 1, thread=EVENT_THREAD, interrupted=outer)
        node: Node = ()
        while len(node) <= 2:
            self._reach(moment)
            moment, node = self._advance(moment)
        return node

    # Concurrent blocks

    def _concurrently(self, shadow: Frame, dead_end: DeadEnd) -> Iterator[Node]:
        fork = self.here
        self._at_block(fork.then((Frame((shadow.label, fork.frame, *shadow.key[2:])), *self.situation[1:])))
        try:
            yield from self._interleave(self._ordinary_start(fork), dead_end)
        except Deadlock as deadlock:
            self.here = self._shadow.aligned(self._block_now(), deadlock.block[0])
            raise
        except RunError:
            if not self.here.interrupted:
                self.here = self._shadow.culprit(self._block_now()) or self.here
            raise

    def _step(self, options: list[Node]) -> Generator[Node, None, Frame | None]:
        start = self._block_now()
        if self.here.interrupted:
            self._at_block(start)
        try:
            node = next(super()._step(options))
        except StopIteration as end:
            if end.value is None:
                return None
            node = ((end.value, *self.situation[1:]), None)  # a test
        *inner, last = self._shadow.retrace(self._shadow.aligned(start, options[0][1][0][0]), node)
        for moment in inner:
            self._reach(moment)
            if isinstance(moment.step, steps.Plan) and self._debugger.breakpoints.can_stop_in(moment.step.graph.item):
                self._watch(self._entrances.entrance(moment))
        if len(node) > 2:
            yield node
        self._at_block(last)
        block: Frame = node[0][0]
        return block

    def _block_now(self) -> Moment:
        return replace(self._block, configuration=(self._block.frame, *self.situation[1:]), previous=self.here)

    def _at_block(self, moment: Moment) -> None:
        self._block = self._interrupted = moment
        self._reach(moment)

    def _sensing(self, frame: Frame) -> Node:
        """The rest of a process's action, with its answers kept for retracing."""
        sensor = self.machine.sensor

        def note(name: str, arguments: Row, site: Site) -> Value:
            answer = self._shadow.answers[site, arguments] = sensor(name, arguments, site)
            return answer

        self._shadow.answers.clear()
        self.machine.sensor = note
        try:
            return super()._perform(frame)
        finally:
            self.machine.sensor = sensor

    # Searches

    def search(self, frame: Frame, strategy: Strategy, dead_end: DeadEnd | None) -> Found:
        """The plan always comes from the ordinary code, so that it is the one an ordinary run takes."""
        self._unwatched = entrance = self._entrances.entrance(self.here)
        assert entrance is not None
        try:
            while True:
                if self._needs_watching():
                    self._unwatched = None
                    self._watch(entrance)
                with suppress(_BreakpointInReach):
                    return super().search(frame, strategy, dead_end)
        except RunError:
            self._blame(entrance)
            raise
        finally:
            self._unwatched = None

    def _mended(self, rest: Rest, plan: list[Move], strategy: Strategy, dead_end: DeadEnd) -> list[Move]:
        self._reach(replace(self._interrupted, configuration=(self._interrupted.frame, *self.situation[1:])))
        mended = super()._mended(rest, plan, strategy, dead_end)
        if notice := replanning_notice(plan, mended):
            self._debugger.front.say(notice, dead_end.step.site.span)
        return mended

    def stop_for(self, report: Report) -> Stop:
        """A precondition's explanation may be of an earlier way through it than the last that was tried."""
        moment: Moment | None = self.here
        while moment and moment.step.is_in_poss and not _holds(moment.step.site.span, report.span):
            moment = moment.previous
        blamed = (moment if moment and moment.step.is_in_poss else self.here).aside()
        return Stop(blamed, "exception", report.message, render_report(report, Painter()), report.span)

    def _ordinary_start(self, moment: Moment) -> Frame:
        """The first frame of the search or the block that begins at this moment."""
        step, item, calls = moment.step, moment.step.graph.item, self.machine.calls
        if isinstance(item.node, Script):
            graph = calls.part(item, item.node.body)
        else:
            graph = calls.graph(item.name) if item.name else self._entry
        ordinary = next(other for other in graph.steps if other.node is step.node and type(other) is type(step))
        values = named_values(moment.frame)
        variables = {local: values.get((local.name, local.declaration.start)) for local in ordinary.live}
        frame = self.machine.frame(ordinary, Mode.ONLINE, variables)
        start: Frame = frame.label.run((frame, *self.situation[1:]))[3]
        return start

    def _search(self, strategy: Strategy, dead_end: DeadEnd) -> Iterator[Node]:
        here, self._interrupted = self.here, self.here.aside()
        for node in self._follow(self._ordinary_start(here), strategy, dead_end):
            yield node
            self._reach(replace(here, configuration=(here.frame, *node[0][1:]), is_aside=True, was_shown=False))

    def _needs_watching(self) -> bool:
        entrance = self._unwatched
        return entrance is not None and self._debugger.breakpoints.can_stop_in(entrance.step.graph.item)

    def _watch(self, entrance: Moment | None) -> None:
        debugger, strategy = self._debugger, self.machine.strategy
        if entrance is None or strategy is None:
            return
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
