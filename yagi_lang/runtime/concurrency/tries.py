"""`try` in a process, online. Its first block fails where it can neither take a step nor end."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.graph import Tried, Try
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.failures import else_of
from yagi_lang.runtime.frames import END, Configuration, Node

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine


class _Stretch:
    """The silent ways inside the first block of one `try`, or outside any."""

    def __init__(self, start: Configuration) -> None:
        self.start = start
        self.pending: deque[Configuration] = deque()
        self.exits: list[Configuration] = []  # just after the block
        self.goes_on = False  # it has a step, or waits in a `whenever`
        self._seen: set[Configuration] = set()

    def add(self, configurations: Iterable[Configuration]) -> None:
        for configuration in configurations:
            if configuration not in self._seen:
                self._seen.add(configuration)
                self.pending.append(configuration)


class Tries:
    """Gives the configurations on a process's silent ways, and after each failed block that of its `else`.

    The caller runs each one, and tells `note` what came of it.
    """

    def __init__(self, machine: "Machine", start: Configuration) -> None:
        self._machine = machine
        self._nest = [_Stretch(start)]
        self._nest[0].add([start])

    def __iter__(self) -> Iterator[Configuration]:
        while self._nest:
            if self._nest[-1].pending:
                yield self._nest[-1].pending.popleft()
            else:
                self._leave(self._nest.pop())

    def note(self, configuration: Configuration, silent: list[Node], *, goes_on: bool) -> None:
        step, following = configuration[0].label.step, [node[0] for node in silent]
        if isinstance(step, Try):
            self._nest.append(_Stretch(following[0]))
        stretch = self._nest[-1]
        stretch.goes_on |= goes_on
        if isinstance(step, Tried):
            stretch.exits += following
        else:
            stretch.add(following)

    def _leave(self, stretch: _Stretch) -> None:
        onward = stretch.exits if stretch.exits or stretch.goes_on else self._otherwise(stretch.start)
        if onward and not self._nest:  # the process stood inside that block, and may stand inside others
            self._nest.append(_Stretch(onward[0]))
        if self._nest:
            self._nest[-1].goes_on |= stretch.goes_on
            self._nest[-1].add(onward)

    def _otherwise(self, configuration: Configuration) -> list[Configuration]:
        frame, *fluents = configuration
        if frame is END:
            return []
        dead_end = DeadEnd(frame.label.step, frame.key[2:], (frame.key[1], *fluents))
        otherwise = else_of(self._machine, dead_end, Mode.STEP)
        return [(otherwise, *fluents)] if otherwise else []
