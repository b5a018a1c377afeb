"""The steps that a process can take: it runs silently up to one action, or through one test."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from yagi_lang.runtime.compiler.graph import Await, Block
from yagi_lang.runtime.concurrency.tries import Tries
from yagi_lang.runtime.frames import END, Configuration, Frame, Node
from yagi_lang.runtime.halts import LimitReached, Site
from yagi_lang.runtime.search.searcher import Successors

if TYPE_CHECKING:
    from yagi_lang.runtime.compiler.online import Failure
    from yagi_lang.runtime.machine import Machine

_QUIET_STEPS = 100_000


class Sensing(NamedTuple):
    """In the place of a deed: an action that senses, so it can only be run, from this online frame, once chosen."""

    frame: Frame
    site: Site

    @property
    def attempt(self) -> tuple[Any, ...]:
        """The same for each offer of the same action, in any machine."""
        return self.frame.label.step, *self.frame.key[2:]


def refusals(machine: "Machine") -> dict[tuple[Any, ...], "Failure"]:
    """The attempts at sensing actions that have failed since the last step or event. They are not legal steps."""
    refused: dict[tuple[Any, ...], Failure] = machine.namespace.setdefault("refusals", {})
    return refused


@dataclass(slots=True)
class Prospects:
    """A step comes with its cost, or None for a plain action. `reached` are the frames on the silent ways."""

    steps: list[tuple[float | None, Node]] = field(default_factory=list)
    is_final: bool = False
    reached: list[Frame] = field(default_factory=list)


def prospects(
    machine: "Machine", process: Frame, situation: Configuration, parent: Node | None, *, triggers: bool = True
) -> Prospects:
    """Without `triggers`, no `whenever` of the process itself enters its body."""
    found, out = Prospects(), Successors()
    refused = None if machine.searcher else refusals(machine)
    pending = [(process, *situation[1:])]
    seen = set(pending)
    tries = Tries(machine, pending[0]) if machine.processes_try and not machine.searcher else None
    for configuration in tries or pending:
        frame = configuration[0]
        if frame is END:
            found.is_final = True
            continue
        if len(seen) > _QUIET_STEPS or len(found.reached) > _QUIET_STEPS:
            _give_up(machine, frame)
            break
        found.reached.append(frame)
        if not triggers and isinstance(frame.label.step, Await):
            continue
        offered = tries and out.count()
        machine.budget.offered = out.count
        try:
            frame.label.run(parent, configuration, *out.sinks)
        except LimitReached as limit:
            limit.site = limit.site or frame.label.step.site
            raise
        if refused:
            out.paid[:] = [step for step in out.paid if attempt_of(step[1]) not in refused]
        if tries:
            can_step = len(out.acted) + len(out.paid) != offered
            tries.note(configuration, out.silent, goes_on=can_step or _awaits(machine, configuration))
        for node in out.silent:
            if node[0] not in seen:
                seen.add(node[0])
                pending.append(node[0])
                machine.budget.spend(20)
        out.silent.clear()
    if machine.processes_try and not (tries or machine.searcher):  # the first `try` was met just now
        return prospects(machine, process, situation, parent, triggers=triggers)
    found.steps = [(None, node) for node in out.acted]
    found.steps += out.paid
    return found


def _awaits(machine: "Machine", configuration: Configuration) -> bool:
    """Whether this is a block with a `whenever` that waits, which is no failure."""
    block = configuration[0]
    return isinstance(block.label.step, Block) and any(
        isinstance(frame.label.step, Await) or _awaits(machine, (frame, *configuration[1:]))
        for process in block.key[2]
        for frame in prospects(machine, process, configuration, (configuration, None), triggers=False).reached
    )


def attempt_of(step: Node) -> tuple[Any, ...] | None:
    return step[2].attempt if len(step) > 2 and isinstance(step[2], Sensing) else None


def _give_up(machine: "Machine", frame: Frame) -> None:
    if machine.searcher is None:
        hint = "A process must come to an action or a test statement. Bound this loop or recursion."
        raise LimitReached(f"A process made {_QUIET_STEPS:,} moves without a step", frame.label.step.site, hint)
    machine.searcher.cut(frame)
