"""A search on stepping code, under the real strategy, for the sake of the moments that it passes."""

from collections.abc import Callable, Iterator
from typing import Any

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import DeadEnd, Mode
from yagi_lang.runtime.frames import END, Configuration, Frame, Frames, Node
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.outcome import Found
from yagi_lang.runtime.search.searcher import Searcher, Strategy
from yagi_lang.runtime.stepping.graphs import SteppingGraphs
from yagi_lang.runtime.stepping.machine import SteppingMachine, Way
from yagi_lang.runtime.stepping.moments import Moment, variables_of, waits_to_return

_BYTES_FOR_MOMENT = 200

Sink = Callable[[Any], None]


class _Node(tuple[Any, ...]):
    """The strategy sees only what matters to the future, so that it knows a state when it meets it again."""

    moment: Moment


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
        self.searcher = Searcher(self.machine, strategy)
        self.current: Moment | None = None  # whose step is under way
        self._reach = reach
        self._fail = fail
        self._frames = Frames()  # the machine forgets its own after each search
        self._callers: dict[Frame, Frame] = {END: END}

    def entrance(self, search: Moment) -> Moment | None:
        """The first moment inside a search statement. There is none if its arguments are out of range."""
        namespace, starts = self.machine.namespace, []
        nested, namespace["nested"] = namespace.get("nested"), lambda key, start, *_: starts.append(start)
        try:
            list(self.machine.ways_on(search))
        finally:
            namespace["nested"] = nested
        return search.searching(starts[0]) if starts else None

    def explore(self, entrance: Moment) -> Found | None:
        self.current = entrance.search
        with self.searcher.running():
            frame = self.machine.frame(entrance.step, Mode.SEARCH, variables_of(entrance.frame))
            return self.searcher.strategy(self.searcher, (frame, *entrance.configuration[1:]))

    def ways_on(self, moment: Moment) -> Iterator[Way]:
        self.current = moment
        return self.machine.ways_on(moment)

    def state(self, moment: Moment) -> Configuration:
        """The configuration without its dead variables and the frames of its tail calls."""
        frame, callers = moment.frame, self._callers
        if frame is END:
            return moment.configuration
        unknown, caller = [], frame.key[1]
        while caller not in callers:
            unknown.append(caller)
            caller = caller.key[1]
        for caller in reversed(unknown):
            callers[caller] = callers[caller.key[1]] if waits_to_return(caller) else self._essence(caller)
        return (self._essence(frame), *moment.configuration[1:])

    def may_recur(self, moment: Moment) -> bool:
        """Whether the moment begins a round of a loop or a recursion."""
        step, before = moment.step, moment.previous
        if step.is_loop_head:
            return True
        if before is None or not isinstance(before.step, steps.Invoke):
            return False
        return self.machine.calls.is_recursive(before.step.graph, step.graph)

    def _essence(self, frame: Frame) -> Frame:
        step, machine, variables = frame.label.step, self.machine, variables_of(frame)
        step = step.next if isinstance(step, steps.Resume) else step
        needed = machine.graphs.notes[step].needed
        values = [variables.get(local) if local in needed else None for local in step.live]
        return self._frames[machine.label(step, Mode.SEARCH), self._callers[frame.key[1]], *values]

    def _expand(self, node: Node, configuration: Configuration, acted: Sink, silent: Sink, paid: Sink) -> None:
        """Like the ordinary code, goes depth first up to the next action or the next round."""
        assert self.current is not None
        start = node.moment if isinstance(node, _Node) else self.current.searching(configuration)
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
                successor = _Node((self.state(moment), node, *record))
                successor.moment = moment
                if cost is None:
                    (acted if record else silent)(successor)
                else:
                    paid((cost, successor))
            elif not isinstance(moment.step, steps.Pick):
                pending.append(self._visit(moment))
            elif (state := self.state(moment)) not in picks:
                picks.add(state)
                pending.append(self._visit(moment))

    def _visit(self, moment: Moment) -> Iterator[Way]:
        self._reach(moment)
        self.machine.budget.bytes += _BYTES_FOR_MOMENT
        self.machine.budget.spend(10)
        way = None
        for way in self.ways_on(moment):
            yield way
        if way is None and self.machine.dead_end:
            self._fail(moment, self.machine.dead_end)
