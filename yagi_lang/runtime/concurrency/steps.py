"""The steps that a process can take: it runs silently up to one action, or through one test."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from yagi_lang.runtime.frames import END, Configuration, Frame, Node
from yagi_lang.runtime.halts import LimitReached, Site
from yagi_lang.runtime.search.searcher import Successors

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine

_QUIET_STEPS = 100_000


class Sensing(NamedTuple):
    """In the place of a deed: an action that senses, so it can only be run, from this online frame, once chosen."""

    frame: Frame
    site: Site


@dataclass(slots=True)
class Prospects:
    """A step comes with its cost, or None for a plain action. `reached` are the frames on the silent ways."""

    steps: list[tuple[float | None, Node]] = field(default_factory=list)
    is_final: bool = False
    reached: list[Frame] = field(default_factory=list)


def prospects(machine: "Machine", process: Frame, situation: Configuration, parent: Node | None) -> Prospects:
    found, out = Prospects(), Successors()
    pending = [(process, *situation[1:])]
    seen = set(pending)
    for configuration in pending:
        frame = configuration[0]
        if frame is END:
            found.is_final = True
            continue
        if len(seen) > _QUIET_STEPS:
            _give_up(machine, frame)
            break
        found.reached.append(frame)
        frame.label.run(parent, configuration, *out.sinks)
        for node in out.silent:
            if node[0] not in seen:
                seen.add(node[0])
                pending.append(node[0])
                machine.budget.spend(20)
        out.silent.clear()
    found.steps = [(None, node) for node in out.acted]
    found.steps += out.paid
    return found


def _give_up(machine: "Machine", frame: Frame) -> None:
    if machine.searcher is None:
        hint = "A process must come to an action or a test statement. Bound this loop or recursion."
        raise LimitReached(f"A process made {_QUIET_STEPS:,} moves without a step", frame.label.step.site, hint)
    machine.searcher.cut(frame)
