"""Keeps what the view needs of a run. A session that is not recorded pays nothing."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from yagi_lang.runtime.compiler.online import Failure
from yagi_lang.runtime.concurrency.inbox import Event
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.explain.replans import replanning_notice
from yagi_lang.runtime.failures import NoPlan
from yagi_lang.runtime.frames import Configuration, Frame, Node, is_event
from yagi_lang.runtime.operations import changed
from yagi_lang.runtime.search.outcome import Found, Move, Rest
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.session import Session
from yagi_lang.runtime.takeover import Takeover
from yagi_lang.runtime.values import Value, call_text
from yagi_lang.source.text import Span
from yagi_lang.view.turns import Turn, turn_of, turns_of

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


class Note(NamedTuple):
    """Something that happened between two steps."""

    steps_before: int
    text: str
    span: Span


class _Step(NamedTuple):
    node: Node  # without a situation, and with a turn for its parent
    own: dict[int, Value]  # the difference that it made
    later: dict[int, Value] | None = None  # and that of the legacy statements after it


class Recording(Takeover):
    """Keeps the latest steps, and the first and last searches."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._warn_of_drop, self.inbox.on_drop = self.inbox.on_drop, self._dropped
        self.notes: deque[Note] = deque(maxlen=MOST_STEPS)
        self._planned: Iterator[Turn | None] = iter(())  # for the actions of the plan under way
        self.before = self.situation  # the first step that is kept
        self._previous = self._after_step = self._latest = self.situation  # before and after the last step, and now
        self._steps: deque[_Step] = deque()
        self.step_count = self.event_count = 0
        self.searches: list[Search] = []
        self.search_count = 0

    def add(self, node: Node) -> None:
        self.step_count += 1
        self.event_count += is_event(node)
        turn = None if is_event(node) else next(self._planned, None) or turn_of(node)
        self._steps.append(_Step((None, turn, *node[2:]), _difference(self._latest, node[0])))
        self._previous, self._after_step, self._latest = self._latest, node[0], node[0]
        if len(self._steps) > MOST_STEPS:
            _, own, later = self._steps.popleft()
            self.before = _applied(_applied(self.before, own), later or {})

    def _settle(self, configuration: Configuration, is_in_action: bool = False) -> None:
        super()._settle(configuration)
        self._latest = self.situation
        if not self._steps:
            self.before = self._latest
        elif is_in_action and not self._steps[-1].later:
            self._after_step = self._latest
            self._steps[-1] = _Step(self._steps[-1].node, _difference(self._previous, self._latest))
        else:
            self._steps[-1] = self._steps[-1]._replace(later=_difference(self._after_step, self._latest))

    def steps(self) -> Iterator[tuple[Node, Configuration]]:
        """Each step, with the situation that legacy statements have made of its own by the next."""
        situation = self.before
        for node, own, later in self._steps:
            after = _applied(situation, own)
            situation = _applied(after, later) if later else after
            yield (after, *node[1:]), situation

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
        self._planned = turns_of(search.found)
        return search.found

    def _mended(self, rest: Rest, plan: list[Move], strategy: Strategy, dead_end: DeadEnd) -> list[Move]:
        planned, self._planned = self._planned, iter(())
        mended = super()._mended(rest, plan, strategy, dead_end)
        if notice := replanning_notice(plan, mended):
            self.notes.append(Note(self.step_count, notice, dead_end.step.site.span))
        else:
            self._planned = planned
        return mended

    def _dropped(self, event: Event, failure: Failure) -> None:
        text = f"Dropped the event `{call_text(*event)}`, which was not possible"
        self.notes.append(Note(self.step_count, text, failure.dead_end.step.site.span))
        self._warn_of_drop(event, failure)


def _difference(before: Configuration, after: Configuration) -> dict[int, Value]:
    """By position. Thousands of copies of a large set would not fit in memory."""
    return {at: _toggled(before[at], after[at]) for at in range(1, len(after)) if before[at] is not after[at]}


def _applied(situation: Configuration, difference: dict[int, Value]) -> Configuration:
    return changed(situation, {at: _toggled(situation[at], value) for at, value in difference.items()})


def _toggled(old: Value, value: Value) -> Value:
    return old ^ value if isinstance(value, frozenset) and isinstance(old, frozenset) else value
