"""A moment is a configuration with its past: what a debugger shows, and steps back to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.graph import Step
from yagi_lang.runtime.frames import END, Configuration, Frame, Node
from yagi_lang.runtime.values import Value
from yagi_lang.semantics.flow import Local

_KEPT_TAIL_CALLS = 1_000


class Trail(NamedTuple):
    """A list that shares its beginning with others. `length` also counts what was forgotten."""

    last: Any = None
    before: "Trail | None" = None
    length: int = 0

    def plus(self, item: Any) -> "Trail":
        return Trail(item, self, self.length + 1)

    def backwards(self) -> Iterator[tuple[int, Any]]:
        """The items with their numbers, the latest first."""
        trail = self
        while trail.before is not None:
            yield trail.length, trail.last
            trail = trail.before

    def latest(self, count: int) -> "Trail":
        kept = [item for _, item in islice(self.backwards(), count)]
        trail = Trail(length=self.length - len(kept))
        for item in reversed(kept):
            trail = trail.plus(item)
        return trail


class Choice(NamedTuple):
    step: Step
    outcome: Frame


@dataclass(slots=True, eq=False)
class Moment:
    """Just before a step. In a search, `previous` leads back along the branch and on to `search`."""

    configuration: Configuration
    previous: "Moment | None" = None
    depth: int = 0  # of calls
    actions: Trail = Trail()  # noqa: RUF009 (immutable)
    choices: Trail = Trail()  # noqa: RUF009 (since the outermost search began)
    search: "Moment | None" = None  # at the statement that began the innermost search
    is_aside: bool = False  # in the middle of the previous moment's step, such as where it failed
    was_shown: bool = False

    @property
    def frame(self) -> Frame:
        frame: Frame = self.configuration[0]
        return frame

    @property
    def step(self) -> Step:
        return self.frame.label.step

    @property
    def place(self) -> tuple[object, ...]:
        """The same for two walks along one branch."""
        return self.step, self.frame.key[2:], self.configuration[1:], self.depth, self.actions.length, self.is_aside

    def then(self, configuration: Configuration) -> "Moment":
        """The moment after this one's step."""
        frame, caller, depth, choices = configuration[0], self.frame.key[1], self.depth, self.choices
        if frame is caller:
            depth -= 1
        elif frame.key[1] is not caller:
            if depth > _KEPT_TAIL_CALLS and waits_to_return(frame.key[1]):
                configuration = (Frame((frame.label, caller, *frame.key[2:])), *configuration[1:])
            else:
                depth += 1
        elif self.search and _chooses(self.step):
            choices = choices.plus(Choice(self.step, frame))
        return Moment(configuration, self, depth, self.actions, choices, self.search)

    def searching(self, start: Configuration) -> "Moment":
        """The first moment of the search that begins at this one."""
        return Moment(start, self, self.depth + 1, self.actions, self.choices, self)

    def aside(self) -> "Moment":
        return replace(self, previous=self, is_aside=True)

    def record(self, action: Node) -> None:
        self.actions = self.actions.plus((None, None, *action[2:]))


def variables_of(frame: Frame) -> dict[Local, Value]:
    values = zip(frame.label.step.live, frame.key[2:], strict=True)
    return {local: value for local, value in values if value is not None}


def waits_to_return(frame: Frame) -> bool:
    """Whether the frame is left over from a tail call."""
    if frame is END:
        return False
    step = frame.label.step
    return isinstance(step, steps.Resume) and isinstance(step.next, steps.Return)


def _chooses(step: Step) -> bool:
    forks = len(step.after) > 1 and not isinstance(step, steps.Branch | steps.ForNext)
    return forks or isinstance(step, steps.Pick)
