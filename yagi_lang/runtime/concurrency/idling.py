"""Programs that go round and round without acting. They are waiting for an event, in effect."""

from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from yagi_lang.runtime.concurrency.inbox import Inbox
from yagi_lang.runtime.frames import END, Configuration, Frame
from yagi_lang.runtime.halts import LimitReached

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine

_MOST_COMPARED_CALLS = 16
_LONGEST_ROUND = 64  # polls
_POLLS_BETWEEN_WATCHES = 512  # in a long computation, which watching slows down
_RANDOM_ROUNDS_BEFORE_EVENT = 64
_MOST_RANDOM_ROUNDS = 4096
_FIRST_PATIENCE = 64  # moves
_GREATEST_PATIENCE = 4096
QUIET_MOVES = 20_000_000  # rounds of loops, and recursive calls


def is_between_steps(frame: Frame) -> bool:
    """Whether events may apply here: at the head of a procedure's loop, or as it calls itself."""
    if frame is END:
        return False
    step = frame.label.step
    return step.graph.commit is None and (step.is_loop_head or step is step.graph.entry)


class Idling:
    """Notices a loop that comes back to the same configuration with no action, sense or random choice.

    Legacy agents also wait in loops that pick. Such a loop counts once it has come back very often.
    """

    def __init__(self, machine: "Machine") -> None:
        self._generator, self._budget = machine.chance.generator, machine.budget
        self.is_watching = False
        self._quiet_polls = 0
        self._mark: Configuration = ()
        self._history: tuple[int, int, object] = (0, 0, None)
        self._is_legacy = machine.program.is_legacy
        self._random_rounds = 0

    def watch(self, is_quiet: bool) -> None:
        """Called at each poll, with whether nothing has happened since the last."""
        self._quiet_polls = polls = self._quiet_polls + 1 if is_quiet else 0
        self._random_rounds *= is_quiet
        # A mark is kept longer and longer, as in Brent's algorithm, so that long rounds are noticed too.
        if polls & (polls - 1) == 0 or polls % _LONGEST_ROUND == 0:
            self.is_watching, self._mark = is_quiet and polls % _POLLS_BETWEEN_WATCHES <= _LONGEST_ROUND, ()

    def wait_if_stuck(self, configuration: Configuration, inbox: Inbox) -> None:
        if self.is_watching and is_between_steps(configuration[0]):
            self.wait_if_back(configuration, inbox)

    def wait_if_back(self, configuration: Configuration, inbox: Inbox) -> None:
        if (
            self.is_watching
            and configuration[0] is not END
            and self._comes_round(configuration, inbox)
            and not inbox.wait(self._budget)
        ):
            hint = "Nothing in it changes anything, and no event can come."
            raise LimitReached("This loop goes on for ever", configuration[0].label.step.site, hint)

    def _comes_round(self, configuration: Configuration, inbox: Inbox) -> bool:
        mark = self._mark
        if not mark:
            self._mark, self._history = configuration, self._history_of(inbox)
            return False
        frame = configuration[0]
        if frame.key[2:] != mark[0].key[2:] or not _is_alike(frame, mark[0]) or configuration[1:] != mark[1:]:
            return False
        self.is_watching, self._quiet_polls = False, 0
        history = self._history_of(inbox)
        if self._is_legacy and history != self._history and history[:2] == self._history[:2]:
            patience = _RANDOM_ROUNDS_BEFORE_EVENT if inbox.script else _MOST_RANDOM_ROUNDS
            self._random_rounds = 0 if self._random_rounds >= patience else self._random_rounds + 1
            return not self._random_rounds
        return history == self._history

    def _history_of(self, inbox: Inbox) -> tuple[int, int, object]:
        return inbox.actions, inbox.failed_senses, self._generator.getstate()


def _is_alike(frame: Frame, other: Frame) -> bool:
    """Online, each call makes new frames."""
    for one, two in islice(zip(frame.stack(), other.stack(), strict=False), _MOST_COMPARED_CALLS):
        if one.label is not two.label or one.key[2:] != two.key[2:]:
            return False
        if one.key[1] is two.key[1]:
            return True
    return False


class Computing:
    """Notices a loop that never comes back to the same configuration, such as one that counts, and never acts."""

    def __init__(self, machine: "Machine", inbox: Inbox) -> None:
        self._machine, self._inbox = machine, inbox
        self._moves, self._history = 0, (0, 0)

    def count(self, moves: int, frame: Frame) -> None:
        """It may go on if a timeout will end it, or an event may."""
        machine, inbox = self._machine, self._inbox
        history = inbox.actions, machine.senses
        self._moves, self._history = self._moves + moves if history == self._history else 0, history
        if self._moves <= QUIET_MOVES or frame is END or machine.budget.timeout is not None or inbox.is_open:
            return
        if not (is_between_steps(frame) and inbox.wait(machine.budget)):
            hint = "It may never end. With `--timeout`, it goes on for as long as that allows."
            raise LimitReached(f"This went round {QUIET_MOVES:,} times without an action", frame.label.step.site, hint)
        self._moves = 0


class Spinning:
    """Notices a block whose moves lead only to each other, in one situation: tests, and interrupts that end."""

    def __init__(self) -> None:
        self._moves = 0
        self._visited: set[Frame] = set()
        self._untried: set[Frame | None] = set()
        self._next_start = _FIRST_PATIENCE

    def is_stuck(self, block: Frame, successors: Iterable[Frame | None]) -> bool:
        """Called at each move. None stands for a move that may change something."""
        self._moves += 1
        if self._moves < _FIRST_PATIENCE:
            return False
        if self._moves == self._next_start:  # what was left untried may be out of reach by now
            self._visited, self._untried = set(), set()
            self._next_start += min(self._moves, _GREATEST_PATIENCE)
        self._visited.add(block)
        self._untried.discard(block)
        self._untried |= set(successors) - self._visited
        return not self._untried
