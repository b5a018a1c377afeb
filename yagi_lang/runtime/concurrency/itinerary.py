"""A `search` inside a process, as a frame: `(label, frame after it, what is left of it, acts or None)`.

Each step is the plan's next action. If the others have spoilt the plan, the rest is searched again; if that finds
nothing, the process is blocked.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.frames import END, Configuration, Frame, Label, Node, cost_of
from yagi_lang.runtime.search.nesting import searcher_of
from yagi_lang.runtime.search.outcome import Move
from yagi_lang.runtime.search.replanning import act_of, replan, replay

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine

_MOST_REMEMBERED = 64


class Itinerary:
    def __init__(self, machine: "Machine", label: Label) -> None:
        self._machine = machine
        self._facts = [slot.variable for slot in machine.slots.values() if slot.position is None]
        # Online, the rest of each plan, with the fluents and facts in which it is known to work.
        self._ahead: dict[Frame, tuple[tuple[Any, ...], list[Move]]] = {}
        label.run, label.peek = self._expand, lambda frame, _: frame.key[1]

    def _expand(self, node: Node, configuration: Configuration, *sinks: Callable[[Any], None]) -> None:
        _, silent, paid = sinks
        machine, here = self._machine, configuration[0]
        label, after, _, acts = here.key
        world, moves = self._ahead.get(here, (None, None))
        if machine.searcher or world != self._world(configuration):
            moves, acts = self._mended(configuration), None
        if moves is None:
            if machine.tracing:
                machine.namespace["trace"](DeadEnd(label.step, (), (END, *configuration[1:])), node)
        elif not moves:
            silent(((after, *configuration[1:]), node))
        else:
            (action, left), later = moves[0], moves[1:]
            acts = tuple(act_of(move.node) for move in later) if acts is None else acts[1:]
            frame = machine.frames[label, after, left, acts] if later else after
            paid((cost_of(action), ((frame, *action[0][1:]), node, *action[2:])))
            if later and not machine.searcher:
                if len(self._ahead) >= _MOST_REMEMBERED:
                    self._ahead.clear()
                self._ahead[frame] = self._world(action[0]), later

    def _world(self, situation: Configuration) -> tuple[Any, ...]:
        return *situation[1:], *map(self._machine.namespace.get, self._facts)

    def _mended(self, configuration: Configuration) -> list[Move] | None:
        is_outermost = self._machine.searcher is None
        rest, acts = configuration[0].key[2:]
        with searcher_of(self._machine) as searcher:
            planned = None if acts is None else replay(searcher, rest, configuration, acts)
            moves = replan(searcher, rest, configuration) if planned is None else planned
        if isinstance(moves, list):
            return moves
        if is_outermost:
            searcher.refuse_if_cut()
        return None
