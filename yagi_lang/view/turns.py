"""Which process took each step."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from typing import NamedTuple

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.concurrency.blocks import is_block
from yagi_lang.runtime.concurrency.takers import Taker, process_name, taker
from yagi_lang.runtime.explain.report import Json
from yagi_lang.runtime.frames import END, Configuration, Deed, Frame, Node
from yagi_lang.runtime.halts import Halt
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.nesting import searcher_of
from yagi_lang.runtime.search.outcome import Found, path
from yagi_lang.syntax import tree
from yagi_lang.view.tables import Tables

_SECONDS = 3.0


class Turn(NamedTuple):
    """A concurrent block, before and after an action."""

    before: Frame
    after: Frame


def unguided(frame: Frame) -> Frame:
    """The program's own frame, without the options of its search."""
    return frame.key[2] if frame is not END and isinstance(frame.label.step, steps.Guided) else frame


def turn_of(node: Node) -> Turn | None:
    before = unguided(node[1][0][0]) if node[1] else END
    return Turn(before, unguided(node[0][0])) if is_block(before) else None


def turns_of(found: Found) -> Iterator[Turn | None]:
    """One for each action of the plan."""
    for node in path(found.last):
        if len(node) > 2:
            yield from [turn_of(node)] if isinstance(node[2], Deed) else turns_of(node[2])


class Processes:
    """When its time is up, it names no more."""

    def __init__(self, machine: Machine, tables: Tables, seconds: float = _SECONDS) -> None:
        self._tables = tables
        self._tracer = machine.twin(lambda *_: None)
        self._tracer.namespace |= {"trace": lambda *_: None, "visit": lambda *_: None}
        self._tracer.strategy = machine.strategy
        self._tracer.budget.start(seconds)

    def describe(self, turn: Turn | None, situation: Configuration, action: Node) -> Json:
        found = turn and self._taker(turn, situation, action)
        if not found:
            return {}
        node, item = found.block.node, found.block.graph.item
        body = node.branches[min(found.path[-1], len(node.branches) - 1)] if isinstance(node, tree.Concurrent) else node
        return {"process": [self._tables.text(process_name(found.path)), self._tables.place(item.span(body))]}

    def _taker(self, turn: Turn, situation: Configuration, action: Node) -> Taker | None:
        tracer = self._tracer
        for manner in (searcher_of(tracer), nullcontext()):  # a `try` decides differently online
            with suppress(Halt), manner:
                tracer.budget.poll()
                before, after = map(tracer.translated, turn)
                if found := taker(tracer, (before, *situation[1:]), after, action):
                    return found
        return None
