"""How online execution fails, and where it goes on after a failure."""

from itertools import islice
from typing import TYPE_CHECKING, Any

from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.online import Failure
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.frames import END, Configuration, Frame
from yagi_lang.runtime.halts import LimitReached, Site
from yagi_lang.source import limits

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine


class NoPlan(Exception):
    """`dead_end` is the `search` statement, unless the whole entry was searched."""

    def __init__(self, start: Configuration, states: int, dead_end: DeadEnd | None) -> None:
        self.start = start
        self.states = states
        self.dead_end = dead_end


class Deadlock(Failure):
    """No process of `block` can step, and no event can come. The dead end is the block's statement."""

    def __init__(self, dead_end: DeadEnd, block: Configuration, refused: dict[tuple[Any, ...], Failure]) -> None:
        super().__init__(dead_end)
        self.block = block
        self.refused = refused  # see `refusals`


def else_of(machine: "Machine", dead_end: DeadEnd, mode: Mode = Mode.ONLINE) -> Frame | None:
    """The frame for the `else` of the innermost `try` around a failed step."""
    caller = dead_end.configuration[0]
    step, values = dead_end.step, dead_end.values
    while step.handler is None:
        if caller is END:
            return None
        step, values, caller = caller.label.step, caller.key[2:], caller.key[1]
    live, otherwise = dict(zip(step.live, values, strict=True)), step.handler.after[1]
    kept = [live.get(step.handler.saved.get(local, local)) for local in otherwise.live]
    key = (machine.label(otherwise, mode), caller, *kept)
    return Frame(key) if mode is Mode.ONLINE else machine.frames[key]


def require_shallow(frame: Frame) -> None:
    if next(islice(frame.stack(), limits.CALL_DEPTH, None), None):
        site: Site = frame.key[1].label.step.site
        hint = "This recursion may never end. A call that is the last thing its procedure does takes no room."
        raise LimitReached(f"Calls are nested more than {limits.CALL_DEPTH:,} deep", site, hint)
