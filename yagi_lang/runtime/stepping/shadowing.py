"""Online, the ordinary code chooses each step of a concurrent block. Stepping code then retraces it."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.concurrency.blocks import is_block
from yagi_lang.runtime.frames import END, Frame, Node
from yagi_lang.runtime.halts import Halt, RunError, Site
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.stepping.graphs import SteppingGraphs
from yagi_lang.runtime.stepping.machine import SteppingMachine, Way
from yagi_lang.runtime.stepping.moments import Moment, named_values, next_step
from yagi_lang.runtime.stepping.processes import Interleaver
from yagi_lang.runtime.values import Row, Value

_MOST_RETRACED = 20_000  # moments, for each process
_MOST_COMPARED = 40  # frames, and statements that the ordinary code has run ahead


class Shadow:
    """Stepping frames also hold dead variables and tail calls. Those are lost only where no retracing fits."""

    def __init__(self, ordinary: Machine, graphs: SteppingGraphs) -> None:
        self.answers: dict[tuple[Site, Row], Value] = {}  # of the senses in the step under way
        self._graphs = graphs
        self._fluents: Row = ()
        self._machine = SteppingMachine(ordinary, graphs)
        self._machine.sensor, self._machine.retraces = self._recall, True
        self.plain = self._machine.plain
        self._interleaver = Interleaver(self._machine)

    def retrace(self, start: Moment, node: Node) -> list[Moment]:
        """The moments of the step that led to the ordinary node. The last is at the block again."""
        block, fluents = node[0][0], node[0][1:]
        self._fluents = fluents
        with suppress(Halt):
            for moment, record, _ in self._steps(start):
                is_alike = record == node[2:] and moment.configuration[1:] == fluents
                if is_alike and self._same_processes(moment.frame, block):
                    return _since(start, moment)
        return [self.aligned(start.then((start.frame, *fluents)), block)]

    def aligned(self, moment: Moment, block: Frame) -> Moment:
        """The moment at a block, with the processes of the ordinary one."""
        label, after, ours, newcomer = moment.frame.key
        self._fluents = moment.configuration[1:]
        if self._same_processes(moment.frame, block):
            return moment
        processes = [
            own if own and self._same(own, theirs) else self._interleaver.as_process(theirs, self._graphs.counterpart)
            for own, theirs in zip((*ours, *[None] * len(block.key[2])), block.key[2], strict=False)
        ]
        frame = Frame((label, after, tuple(processes), newcomer))
        return replace(moment, configuration=(frame, *moment.configuration[1:]))

    def culprit(self, start: Moment) -> Moment | None:
        """The moment at which a process meets an error."""
        faults: list[Moment] = []
        with suppress(Halt):
            for _ in self._steps(start, faults):
                pass
        return faults[0] if faults else None

    def _steps(self, start: Moment, faults: list[Moment] | None = None) -> Iterator[Way]:
        for entrance in self._interleaver.ways_on(start):
            pending, seen, room = deque([entrance.moment]), set[object](), _MOST_RETRACED
            while pending:
                moment = pending.popleft()
                try:
                    for way in self._interleaver.ways_on(moment):
                        if way.moment.process is None:
                            yield way
                        elif (room := room - 1) < 0:
                            break
                        elif not (way.moment.step.is_loop_head and way.moment.place in seen):
                            seen.add(way.moment.place)
                            pending.append(way.moment)
                except RunError as error:
                    if faults is not None and error.site:
                        faults.append(moment)

    def _same_processes(self, ours: Frame, theirs: Frame) -> bool:
        if theirs.key[3] is None:
            return all(map(self._same, ours.key[2], theirs.key[2]))
        left = list(theirs.key[2])  # the instances of a `concurrent repeat` have no order
        for process in ours.key[2]:
            twin = next((other for other in (*left, END) if self._same(process, other)), None)
            if twin is None:
                return False
            if twin is not END:
                left.remove(twin)
        return not left

    def _same(self, ours: Frame, theirs: Frame) -> bool:
        for _ in range(_MOST_COMPARED):
            (ours, own), (theirs, other) = next_step(ours), next_step(theirs)
            if own is None:
                return other is None
            if other and self._graphs.counterpart(other) is own and self._holds_the_same(ours, theirs):
                ours, theirs = ours.key[1], theirs.key[1]
            elif own.graph.commit is None and isinstance(own, steps.Effect | steps.Invoke):
                try:
                    ours = next(self._machine.ways_on(Moment((ours, *self._fluents)))).moment.frame
                except (Halt, StopIteration):
                    return False
            else:
                return False
        return True

    def _holds_the_same(self, ours: Frame, theirs: Frame) -> bool:
        if is_block(ours):
            return self._same_processes(ours, theirs)
        if isinstance(ours.label.step, steps.Following):
            return bool(ours.key[3] == theirs.key[3])
        own = named_values(ours)
        return all(own.get(name) == value for name, value in named_values(theirs).items() if name[0] != "rows")

    def _recall(self, name: str, arguments: Row, site: Site) -> Value:
        if (site, arguments) not in self.answers:
            raise RunError(f"`{name}` was not sensed")
        return self.answers[site, arguments]


def _since(start: Moment, last: Moment) -> list[Moment]:
    moments = [last]
    while (previous := moments[-1].previous) and previous is not start:
        moments.append(previous)
    return moments[::-1]
