"""What a legacy `name;` prints along a plan. A search prints nothing, so the plan is traced again by online code."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from typing import Any, NamedTuple

from yagi_lang.runtime.chance import Rows
from yagi_lang.runtime.compiler.online import Failure
from yagi_lang.runtime.frames import END, Configuration, Deed, Frame, Frames, Node
from yagi_lang.runtime.halts import RunError, Site
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.outcome import moves
from yagi_lang.runtime.search.replanning import act_of
from yagi_lang.runtime.search.searcher import Searcher
from yagi_lang.runtime.values import Row, Value

_MOST_DETOURS = 200_000


class Print(NamedTuple):
    after: int  # so many of the plan's actions
    site: Site
    rows: frozenset[Row]


def prints_along(
    machine: Machine, start: Configuration, plan: Sequence[Node], end: Configuration
) -> list[Print] | None:
    """The frame of `start` is an online one. Of the ways that do just what the plan does, this takes a shortest.

    None means that there were too many other ways to find one.
    """
    wanted = list(map(_effect, plan))
    pending: deque[tuple[Configuration, int, Any]] = deque([(start, 0, None)])  # last, the prints as a linked list
    seen, frames = set[tuple[Configuration, int]](), Frames()
    while pending and len(seen) < _MOST_DETOURS + 100 * len(plan):
        configuration, done, trail = pending.popleft()
        if configuration[0] is not END:
            for node, printed in _Choices(machine).every_way(configuration):
                for after, acts in _completed(machine, node):
                    place = (_interned(after[0], frames), *after[1:]), done + len(acts)
                    if place not in seen and list(map(_effect, acts)) == wanted[done : place[1]]:
                        seen.add(place)
                        pending.append((*place, ([Print(done, *p) for p in printed], trail) if printed else trail))
        elif done == len(plan) and configuration[1:] == end[1:]:
            prints = deque[Print]()
            while trail:
                group, trail = trail
                prints.extendleft(reversed(group))
            return list(prints)
    return None


def _interned(frame: Frame, frames: Frames) -> Frame:
    """Online code makes new frames each time, and then no loop would be noticed."""
    new = list(takewhile(lambda outer: frames.get(outer.key) is not outer, frame.stack()))
    frame = new[-1].key[1] if new else frame
    for inner in reversed(new):
        frame = frames[(inner.label, frame, *inner.key[2:])]
    return frame


def _effect(node: Node) -> object:
    return act_of(node), node[0][1:]


def _completed(machine: Machine, node: Node) -> Iterator[tuple[Configuration, list[Node]]]:
    """Where a node leads, and by which actions. It may stand for a whole `search`, which can fail."""
    if len(node) == 2 or isinstance(node[2], Deed):
        yield node[0], [node] if len(node) > 2 else []
        return
    assert machine.strategy is not None
    searcher, start = Searcher(machine, machine.strategy), (node[3], *node[0][1:])
    with searcher.running():
        found = searcher.search(start)
    if found:
        yield (node[0][0], *found.last[0][1:]), [move.node for move in moves(found.last, start)]


class _Choices:
    """Stands in for chance, and counts through all that it could do."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._made: list[tuple[int, int]] = []  # for each choice, which of how many
        self._asked = 0

    def every_way(self, configuration: Configuration) -> Iterator[tuple[Node, list[tuple[Site, frozenset[Row]]]]]:
        while True:
            self._machine.budget.spend(20)
            node, self._asked = None, 0
            with self._standing_in() as printed, suppress(Failure, RunError):
                node = configuration[0].label.run(configuration)
            if node:
                yield node, printed
            while self._made and self._made[-1][0] + 1 >= self._made[-1][1]:
                self._made.pop()
            if not self._made:
                return
            index, count = self._made.pop()
            self._made.append((index + 1, count))

    def _choose(self, rows: Rows) -> list[Value]:
        count = len(rows) if isinstance(rows, tuple) else rows.size
        if self._asked == len(self._made):
            self._made.append((0, count))
        self._asked += 1
        return [rows[self._made[self._asked - 1][0]]] if count else []

    @contextmanager
    def _standing_in(self) -> Iterator[list[tuple[Site, frozenset[Row]]]]:
        namespace, printed = self._machine.namespace, list[tuple[Site, frozenset[Row]]]()
        own = {
            "shuffled": self._choose,
            "one_of": lambda rows, _step: self._choose(rows)[0],
            "show": lambda site, rows: printed.append((site, rows)),
            "guess": lambda *_: None,
            "settle": lambda *_: None,
        }
        usual = {name: namespace[name] for name in own}
        namespace.update(own)
        try:
            yield printed
        finally:
            namespace.update(usual)
