"""One outermost search: its nested searches, its memory, and how sure its result is."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING

from yagi_lang.runtime.frames import END, Configuration, Frame, Node
from yagi_lang.runtime.halts import LimitReached, RunError, Site
from yagi_lang.runtime.search.outcome import Found, path
from yagi_lang.runtime.values import Row
from yagi_lang.source import limits

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine

Strategy = Callable[["Searcher", Configuration], Found | None]
# Is asked to run each search, nested ones too, with the strategy that it is given.
Observer = Callable[["Searcher", Configuration, Strategy], Found | None]

PATIENCE = 500_000  # the states spent on branches that were put off, before giving them up
_STATES_BETWEEN_POLLS = 1024
_BYTES_BETWEEN_POLLS = 8_000_000
_BYTES_FOR_BOOKKEEPING = 110  # a state's entries in the table of seen states and in the frontier
_BYTES_FOR_FRAME = 220


class Successors:
    """Where an expansion puts its nodes. See `Expanding`."""

    def __init__(self) -> None:
        self.acted: list[Node] = []
        self.silent: list[Node] = []
        self.paid: list[tuple[float, Node]] = []
        self.sinks = (self.acted.append, self.silent.append, self.paid.append)

    def count(self) -> int:
        return len(self.acted) + len(self.silent) + len(self.paid)

    def priced(self) -> list[tuple[float, Node]]:
        return [*((0, node) for node in self.silent), *((1, node) for node in self.acted), *self.paid]

    def clear(self) -> None:
        self.acted.clear()
        self.silent.clear()
        self.paid.clear()


class Searcher:
    def __init__(self, machine: "Machine", strategy: Strategy, observer: Observer | None = None) -> None:
        self.machine = machine
        self.budget = machine.budget
        self.strategy = strategy  # for each search that names none
        self.observer = observer
        self.optimal = True  # no cheaper plan can have been missed
        self.cut_at: Site | None = None  # a branch that was given up, so a missing plan proves nothing
        self.put_off = False  # some branch has seemed to go on for ever without acting
        self.max_actions: int | None = None  # while all plans up to that length are listed
        self.batch = 8  # how many nodes may be expanded between two calls of `account`
        self._results: dict[Row, Found | None] = {}
        self._under_way: set[Row] = set()
        self._unpolled = 0
        self._poll_after = 1

    @contextmanager
    def running(self, site: Site | None = None) -> Iterator[None]:
        """A search makes no cycles, so the garbage collector would only walk its states again and again."""
        machine, collecting, frames = self.machine, gc.isenabled(), len(self.machine.frames)
        gc.disable()
        machine.searcher, machine.namespace["nested"] = self, self.nested
        self.budget.begin_search()
        try:
            yield
        except LimitReached as limit:
            limit.site = limit.site or site
            raise
        finally:
            self.budget.end_search()
            machine.searcher = None
            _truncate(machine.frames, frames)
            self._results.clear()
            if collecting:
                gc.enable()

    def search(self, start: Configuration) -> Found | None:
        guided = start[0] is not END and start[0].label.search
        found: Found | None = guided(self, start) if guided else self.pursue(self.strategy, start)
        return found

    def pursue(self, strategy: Strategy, start: Configuration) -> Found | None:
        unfiled = self.budget.unfiled
        found = self.observer(self, start, strategy) if self.observer else strategy(self, start)
        self.budget.unfiled = unfiled
        return found

    def solve(self, start: Configuration) -> Found | None:
        """None means that there is no plan."""
        with self.running():
            found = self.search(start)
        if found is None:
            self.refuse_if_cut()
        return found

    def refuse_if_cut(self) -> None:
        if self.cut_at is not None:
            hint = "There may still be a plan. Bound this loop or recursion, or put an action before it repeats."
            raise LimitReached("The search gave up a branch that goes on without acting", self.cut_at, hint)

    def cut(self, frame: Frame) -> None:
        self.optimal = False
        self.cut_at = self.cut_at or frame.label.step.site

    def successors(self) -> Successors:
        successors = Successors()
        self.budget.unfiled = successors.count
        return successors

    def account(self, states: int, sample: Node, waiting: int = 0) -> None:
        """Count new states, and now and then weigh one and look at the limits. `waiting` nodes only take room."""
        budget = self.budget
        budget.states += states
        self._unpolled += max(states, waiting, 1)
        if self._unpolled >= self._poll_after:
            size = _size(sample)
            budget.bytes += size * self._unpolled
            self._unpolled = 0
            self._poll_after = min(_STATES_BETWEEN_POLLS, _BYTES_BETWEEN_POLLS // size, budget.states_left + 1)
            self.batch = max(1, self._poll_after // 16)
            budget.poll()

    def nested(self, key: Row, start: Configuration, writes: tuple[int, ...] | None, site: Site) -> Found | None:
        """The key is the first frame and the fluents that the search touches. Without `writes`, it is `possible`."""
        key = (*key, writes is None)
        if key in self._results:
            return self._results[key]
        if key in self._under_way:  # its own result would be needed to find that result
            self.optimal, self.cut_at = False, self.cut_at or site
            return None
        if len(self._under_way) >= limits.NESTED_SEARCHES:
            hint = "Only the outermost call of a recursion needs `search`. A `try` and a `possible` search too."
            raise LimitReached(f"Searches are nested more than {limits.NESTED_SEARCHES:,} deep", site, hint)
        held, max_actions, self.max_actions = self.budget.bytes, self.max_actions, None
        self._under_way.add(key)
        try:
            found = self._results[key] = self.search(start)
        finally:  # `may_end` goes on after a run-time error
            self._under_way.remove(key)
            self.max_actions = max_actions
        self.budget.bytes = held + _size((start, None)) * (1 + (len(path(found.last)) if found else 0))
        if found and writes is not None:
            found.writes = writes
        return found


def _truncate(frames: dict[Row, Frame], size: int) -> None:
    """Forget the frames that a search has made, but not those of the concurrent block that asked for it."""
    if len(frames) < 2 * size:
        for _ in range(len(frames) - size):
            frames.popitem()
    else:
        kept = list(islice(frames.items(), size))
        frames.clear()
        frames.update(kept)


def may_end(configuration: Configuration) -> bool:
    """False only if the program cannot end from here without another action."""
    frame = configuration[0]
    try:
        while frame is not END:
            frame = frame.label.peek(frame, configuration)
            if frame is None:
                return False
    except RunError:  # it counts only if the search really gets there
        pass
    return True


def _size(node: Node) -> int:
    """The bytes that a node takes beyond what it shares with its parent."""
    configuration = node[0]
    before = node[1][0] if node[1] else ()
    shared = set(map(id, (*before, *(before[0].key if before else ()))))
    parts = [node, configuration, *configuration[1:], *configuration[0].key[2:]]
    size = sum(sys.getsizeof(part) for part in parts if id(part) not in shared)
    return size + _BYTES_FOR_BOOKKEEPING + (0 if id(configuration[0]) in shared else _BYTES_FOR_FRAME)
