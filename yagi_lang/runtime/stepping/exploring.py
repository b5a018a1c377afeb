"""A search on stepping code, under the real strategy, for the sake of the moments that it passes."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.concurrency.blocks import is_block
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.frames import END, Configuration, Frame, Frames, Label, Node
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.outcome import Found
from yagi_lang.runtime.search.searcher import Searcher, Strategy
from yagi_lang.runtime.stepping.graphs import SteppingGraphs
from yagi_lang.runtime.stepping.machine import SteppingMachine, Way
from yagi_lang.runtime.stepping.moments import Moment, variables_of, waits_to_return
from yagi_lang.runtime.stepping.processes import Interleaver

_BYTES_FOR_MOMENT = 200

Sink = Callable[[Any], None]


class _Searcher(Searcher):
    """Knows the moment at which each search under way began."""

    def __init__(self, explorer: "Explorer", strategy: Strategy) -> None:
        super().__init__(explorer.machine, strategy)
        self.origins: list[Moment | None] = []
        self._explorer = explorer

    def search(self, start: Configuration) -> Found | None:
        self.origins.append(self._explorer.current)
        try:
            return super().search(start)
        finally:
            self.origins.pop()


class Explorer:
    """Tells `reach` of each moment, and `fail` of each dead end."""

    def __init__(
        self,
        ordinary: Machine,
        graphs: SteppingGraphs,
        strategy: Strategy,
        reach: Callable[[Moment], object],
        fail: Callable[[Moment, DeadEnd], object] = lambda moment, dead_end: None,
    ) -> None:
        self.machine = SteppingMachine(ordinary, graphs, self._expand)
        self.machine.plain.strategy = strategy
        self.machine.namespace["trace"] = self._trace
        self.searcher = _Searcher(self, strategy)
        self.current: Moment | None = None  # whose step is under way
        self._reach = reach
        self._fail = fail
        self._frames = Frames()  # the machine forgets its own after each search
        self._callers: dict[Frame, Frame] = {END: END}
        self._interleaver = Interleaver(self.machine)
        # A strategy sees only what matters to the future, and a search with options makes its nodes anew.
        # So a node's moment is found by its parent, which is kept to keep its id unique, its state and its action.
        self._moments: dict[tuple[object, ...], tuple[Moment, Node]] = {}
        self._latest: list[Moment] = []  # the one that was expanded last, and its successors
        self._label = Label()  # of every state with a concurrent block
        self._label.run, self._label.peek, self._label.search = self._expand, lambda *_: END, None

    def entrance(self, search: Moment) -> Moment | None:
        """The first moment inside a search statement. There is none if its arguments are out of range."""
        start = self._start(search)
        if start and isinstance(start[0].label.step, steps.Guided):
            start = (start[0].key[2], *start[1:])
        return search.searching(start) if start else None

    def explore(self, entrance: Moment) -> Found | None:
        self.current = entrance.search
        start = self._start(entrance.search) if entrance.search else None
        assert start is not None
        with self.searcher.running():
            return self.searcher.search(start)

    def ways_on(self, moment: Moment) -> Iterator[Way]:
        self.current = moment
        return self._interleaver.ways_on(moment)

    def state(self, moment: Moment) -> Configuration:
        """The configuration without its dead variables and the frames of its tail calls."""
        frame = self._stripped(moment.whole_frame())
        if moment.process or is_block(moment.frame):
            self._label.step = moment.step
            frame = self._frames[self._label, END, frame, moment.thread, moment.step]
        return (frame, *moment.configuration[1:])

    def _start(self, search: Moment) -> Configuration | None:
        namespace, starts = self.machine.namespace, list[Configuration]()
        nested, namespace["nested"] = namespace.get("nested"), lambda key, start, *_: starts.append(start)
        try:
            list(self.machine.ways_on(search))
        finally:
            namespace["nested"] = nested
        return starts[0] if starts else None

    def _stripped(self, frame: Frame) -> Frame:
        if frame is END:
            return END
        unknown, caller, callers = [], frame.key[1], self._callers
        while caller not in callers:
            unknown.append(caller)
            caller = caller.key[1]
        for caller in reversed(unknown):
            callers[caller] = callers[caller.key[1]] if waits_to_return(caller) else self._essence(caller)
        return self._essence(frame)

    def may_recur(self, moment: Moment) -> bool:
        """Whether the moment begins a round of a loop or a recursion."""
        step, before = moment.step, moment.previous
        if step.is_loop_head or (isinstance(step, steps.Block) and not moment.process):
            return True
        if before is None or not isinstance(before.step, steps.Invoke):
            return False
        return self.machine.calls.is_recursive(before.step.graph, step.graph)

    def _essence(self, frame: Frame) -> Frame:
        step, machine, variables = frame.label.step, self.machine, variables_of(frame)
        if isinstance(step, steps.Block):
            processes: Any = tuple(map(self._stripped, frame.key[2]))
            if frame.key[3]:  # the instances of a `concurrent repeat` have no order
                processes = frozenset(Counter(process for process in processes if process is not END).items())
            return self._frames[self._label, self._callers[frame.key[1]], step, processes]
        if isinstance(step, steps.Following):
            return self._frames[self._label, self._callers[frame.key[1]], step, frame.key[3]]
        step = step.next if isinstance(step, steps.Resume) else step
        needed = machine.graphs.notes[step].needed
        values = [variables.get(local) if local in needed else None for local in step.live]
        return self._frames[machine.label(step, Mode.SEARCH), self._callers[frame.key[1]], *values]

    def _expand(self, node: Node, configuration: Configuration, acted: Sink, silent: Sink, paid: Sink) -> None:
        """Like the ordinary code, goes depth first up to the next action or the next round."""
        origin, known = self.searcher.origins[-1], self._moments.get((id(node[1]), configuration, *node[2:]))
        assert origin is not None
        start = known[0] if known else origin.searching(configuration)
        latest = [start]
        pending = [self._visit(start)]
        picks: set[Configuration] = set()
        while pending:
            way = next(pending[-1], None)
            if way is None:
                pending.pop()
                continue
            moment, record, cost = way
            is_same_state = moment.previous is start and isinstance(start.step, steps.Resume)
            if record or moment.frame is END or (self.may_recur(moment) and not is_same_state):
                successor = (self.state(moment), node, *record)
                self._moments.setdefault((id(node), successor[0], *record), (moment, node))
                latest.append(moment)
                if cost is None:
                    (acted if record else silent)(successor)
                else:
                    paid((cost, successor))
            elif not isinstance(moment.step, steps.Pick):
                pending.append(self._visit(moment))
            elif (state := self.state(moment)) not in picks:
                picks.add(state)
                pending.append(self._visit(moment))
        self._latest = latest

    def _trace(self, dead_end: DeadEnd, node: Node) -> None:
        """A `require` cuts a branch after the expansion that made it."""
        if not isinstance(dead_end.step, steps.Verdict):
            self.machine.dead_end = dead_end
            return
        cut = (m for m in self._latest[::-1] if m.configuration[1:] == dead_end.configuration[1:])
        if moment := next((m.previous if m.frame is END else m for m in cut), self.current):
            self._fail(moment, dead_end)

    def _visit(self, moment: Moment) -> Iterator[Way]:
        self._reach(moment)
        self.machine.budget.bytes += _BYTES_FOR_MOMENT
        self.machine.budget.spend(10)
        way = None
        for way in self.ways_on(moment):
            yield way
        if way is None and self.machine.dead_end:
            self._fail(moment, self.machine.dead_end)
