"""Keeps what the view needs of a run. A session that is not recorded pays nothing."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from yagi_lang.runtime.compiler.emitter import DeadEnd
from yagi_lang.runtime.execution import Execution, NoPlan
from yagi_lang.runtime.frames import Configuration, Frame, Node
from yagi_lang.runtime.operations import changed
from yagi_lang.runtime.search.outcome import Found
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.session import Session
from yagi_lang.runtime.values import Value
from yagi_lang.source.text import Span

MOST_STEPS = 5_000
MOST_SEARCHES = 8


@dataclass(slots=True)
class Search:
    """An outermost search. It has no `span` if the whole entry was searched."""

    start: Configuration
    strategy: Strategy
    span: Span | None
    actions_before: int
    states: int = 0
    found: Found | None = None
    has_no_plan: bool = False


class Recording(Execution):
    """Takes the place of the session's execution. It keeps the latest steps, and the first and last searches."""

    def __init__(self, session: Session) -> None:
        super().__init__(session.machine, session.execution.situation)
        session.execution = self
        self.before = self._latest = self.situation  # `before` the first step that is kept
        self._steps: deque[Node] = deque()  # with a difference in the place of each situation
        self.step_count = 0
        self.searches: list[Search] = []
        self.search_count = 0

    def add(self, node: Node) -> None:
        self.step_count += 1
        self._steps.append((_difference(self._latest, node[0]), *node[1:]))
        self._latest = node[0]
        if len(self._steps) > MOST_STEPS:
            self.before = _applied(self.before, self._steps.popleft()[0])

    def steps(self) -> Iterator[Node]:
        situation = self.before
        for difference, *rest in self._steps:
            situation = _applied(situation, difference)
            yield situation, *rest

    def run(self, frame: Frame, strategy: Strategy) -> Iterator[Node]:
        for node in super().run(frame, strategy):
            self.add(node)
            yield node

    def search(self, frame: Frame, strategy: Strategy, dead_end: DeadEnd | None) -> Found:
        span = dead_end.step.site.span if dead_end else None
        search = Search((frame, *self.situation[1:]), strategy, span, self.step_count)
        self.searches[MOST_SEARCHES - 1 :] = [search]
        self.search_count += 1
        before = self.machine.budget.states
        try:
            search.found = super().search(frame, strategy, dead_end)
        except NoPlan:
            search.has_no_plan = True
            raise
        finally:
            search.states = self.machine.budget.states - before
        return search.found


def _difference(before: Configuration, after: Configuration) -> dict[int, Value]:
    """By position. Thousands of copies of a large set would not fit in memory."""
    return {at: _toggled(before[at], after[at]) for at in range(1, len(after)) if before[at] is not after[at]}


def _applied(situation: Configuration, difference: dict[int, Value]) -> Configuration:
    return changed(situation, {at: _toggled(situation[at], value) for at, value in difference.items()})


def _toggled(old: Value, value: Value) -> Value:
    return old ^ value if isinstance(value, frozenset) else value
