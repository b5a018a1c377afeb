"""Online execution a step at a time, under a debugger."""

import itertools
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import cache

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.concurrency.blocks import is_block
from yagi_lang.runtime.concurrency.idling import Idling
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.explain.report import Report
from yagi_lang.runtime.explain.text import render_report
from yagi_lang.runtime.failures import Deadlock, require_shallow
from yagi_lang.runtime.frames import END, Deed, Frame, Node
from yagi_lang.runtime.halts import RunError, Site
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.session import Session
from yagi_lang.runtime.stepping.breakpoints import Stop
from yagi_lang.runtime.stepping.debugger import Debugger
from yagi_lang.runtime.stepping.machine import SteppingMachine
from yagi_lang.runtime.stepping.moments import EVENT_THREAD, Moment, named_values
from yagi_lang.runtime.stepping.preconditions import Preconditions, backtracks
from yagi_lang.runtime.stepping.searches import WatchedSearches
from yagi_lang.runtime.stepping.shadowing import Shadow
from yagi_lang.runtime.values import Row, Value
from yagi_lang.source import limits
from yagi_lang.source.rendering import Painter
from yagi_lang.source.text import Span
from yagi_lang.syntax import tree

KEPT_ACTIONS = 10_000
_SHARED = ("one_of", "guess", "shuffled", "sense", "settle", "show")  # with the ordinary code
_STEPS_BETWEEN_LOOKS = 1021  # for a loop that goes on for ever; a prime, to meet it at different points


class SteppedExecution(WatchedSearches):
    """`machine` stays the ordinary one."""

    def __init__(self, session: Session, debugger: Debugger) -> None:
        super().__init__(session, debugger)
        self._stepper = SteppingMachine(self.machine, debugger.graphs)
        self._stepper.namespace |= {name: self.machine.namespace[name] for name in _SHARED}
        self._preconditions = Preconditions(self.machine, debugger.graphs)
        self._backtracks = cache(backtracks)
        self._shadow = Shadow(self.machine, debugger.graphs)
        self._block = self.here  # the moment at the concurrent block under way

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

    def stop_for(self, report: Report) -> Stop:
        """A precondition's explanation may be of an earlier way through it than the last that was tried."""
        moment: Moment | None = self.here
        while moment and moment.step.is_in_poss and not _holds(moment.step.site.span, report.span):
            moment = moment.previous
        blamed = (moment if moment and moment.step.is_in_poss else self.here).aside()
        return Stop(blamed, "exception", report.message, render_report(report, Painter()), report.span)


def _holds(outer: Span, inner: Span) -> bool:
    return outer.start <= inner.start < outer.end
