"""Which process took a step. A run does not note that, so it is worked out afterwards."""

from typing import TYPE_CHECKING, NamedTuple

from yagi_lang.runtime.compiler.graph import Step
from yagi_lang.runtime.concurrency.blocks import is_block, with_process
from yagi_lang.runtime.concurrency.steps import Sensing, prospects
from yagi_lang.runtime.frames import END, Configuration, Frame, Node
from yagi_lang.syntax import tree

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine


class Taker(NamedTuple):
    """`path` has the process's position in each block around it, and `block` is the innermost."""

    path: tuple[int, ...]
    block: Step


def process_name(path: tuple[int, ...]) -> str:
    return "process " + ".".join(str(position + 1) for position in path)


def taker(machine: "Machine", before: Configuration, after: Frame, action: Node) -> Taker | None:
    """`before` is at a block and `after` is that block later, both in this machine's frames."""
    block = before[0]
    _, _, processes, newcomer = block.key
    candidates = []
    for index, process in enumerate(processes if newcomer is None else (*processes, newcomer)):
        if process is not END:
            found = prospects(machine, process, before, None)
            candidates += [(index, step[0][0], found) for _, step in found.steps if _does(step, action)]
    if not candidates:
        return None
    exact = (c for c in candidates if with_process(machine, block, c[0], c[1]).key[2] == after.key[2])
    index, moved, found = next(exact, candidates[0])
    for inner in found.reached if is_block(moved) else ():
        if inner.label.step is moved.label.step and (within := taker(machine, (inner, *before[1:]), moved, action)):
            is_process = isinstance(within.block.node, tree.Concurrent) or len(within.path) > 1
            return Taker((index, *within.path), within.block) if is_process else Taker((index,), block.label.step)
    return Taker((index,), block.label.step)


def _does(step: Node, action: Node) -> bool:
    if len(step) > 2 and isinstance(step[2], Sensing):
        return step[2].site.item is action[2].item
    return step[2:] == action[2:]
