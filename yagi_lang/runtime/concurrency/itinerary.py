"""A `search` inside a process, as a frame: `(label, frame after it, what is left of it, acts or None)`.

Each step is the plan's next action. If the others have spoilt the plan, the rest is searched again; if that finds
nothing, the process is blocked.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from yagi_lang.runtime.compiler.emitter import DeadEnd
from yagi_lang.runtime.frames import END, Configuration, Label, Node, cost_of
from yagi_lang.runtime.search.nesting import searcher_of
from yagi_lang.runtime.search.replanning import act_of, replan, replay

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine


class Itinerary:
    def __init__(self, machine: "Machine", label: Label) -> None:
        self._machine = machine
        label.run, label.peek = self._expand, lambda frame, _: frame.key[1]

    def _expand(self, node: Node, configuration: Configuration, *sinks: Callable[[Any], None]) -> None:
        _, silent, paid = sinks
        machine, is_outermost = self._machine, self._machine.searcher is None
        label, after, rest, acts = configuration[0].key
        with searcher_of(machine) as searcher:
            planned = None if acts is None else replay(searcher, rest, configuration, acts)
            moves = replan(searcher, rest, configuration) if planned is None else planned
        if not isinstance(moves, list):
            if is_outermost:
                searcher.refuse_if_cut()
            if machine.tracing:
                machine.namespace["trace"](DeadEnd(label.step, (), (END, *configuration[1:])), node)
        elif not moves:
            silent(((after, *configuration[1:]), node))
        else:
            action, left = moves[0]
            frame = machine.frames[label, after, left, tuple(act_of(move.node) for move in moves[1:])]
            paid((cost_of(action), ((frame if moves[1:] else after, *action[0][1:]), node, *action[2:])))
