"""A concurrent block as a frame: `(label, frame after the block, processes, new process or None)`.

Each process is a frame that ends in END. A block inside a process is just such a frame, so blocks nest.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.concurrency.steps import Sensing, prospects
from yagi_lang.runtime.frames import END, Configuration, Frame, Label, Node
from yagi_lang.runtime.halts import sensed_in_search
from yagi_lang.syntax import tree

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine


class Block:
    """The outermost block of a search has the mode SEARCH. Any other has the mode STEP."""

    def __init__(self, machine: "Machine", label: Label) -> None:
        node = label.step.node
        self._machine = machine
        self._is_outermost = label.mode is Mode.SEARCH
        self._has_priorities = isinstance(node, tree.Concurrent) and node.keyword == "prioritized"
        label.run, label.peek = self._expand, lambda frame, _: frame.key[1]

    def _expand(self, node: Node, configuration: Configuration, *sinks: Callable[[Any], None]) -> None:
        acted, silent, paid = sinks
        machine, block = self._machine, configuration[0]
        _, after, processes, newcomer = block.key
        is_final, can_step = True, False
        for index, process in enumerate(processes if newcomer is None else (*processes, newcomer)):
            if process is END or (newcomer and process in processes[:index] and index < len(processes)):
                continue
            if self._has_priorities and can_step and not (is_final and machine.searcher):
                is_final = False  # of no interest now: online, a block that can step does
                break
            found = prospects(machine, process, configuration, node)
            is_final &= found.is_final or index == len(processes)
            for price, step in () if self._has_priorities and can_step else found.steps:
                if self._is_outermost and len(step) > 2 and isinstance(step[2], Sensing):
                    raise sensed_in_search(step[2].site)
                reached = step[0]
                successor = ((with_process(machine, block, index, reached[0]), *reached[1:]), *step[1:])
                acted(successor) if price is None else paid((price, successor))
            can_step = can_step or bool(found.steps)
        if is_final and (machine.searcher or not can_step):
            silent(((after, *configuration[1:]), node))
        elif self._is_outermost and not can_step:  # and no event comes in a search
            silent(((without_idle_interrupts(machine, block, configuration), *configuration[1:]), node))


def with_process(machine: "Machine", block: Frame, index: int, process: Frame) -> Frame:
    """The block after one of its processes has moved."""
    label, after, processes, newcomer = block.key
    return _block(machine, (label, after, (*processes[:index], process, *processes[index + 1 :]), newcomer))


def _block(machine: "Machine", key: tuple[Any, ...]) -> Frame:
    label, after, processes, newcomer = key
    if newcomer is None:
        return machine.frames[key]
    # The instances of a `concurrent repeat` have no order: the first one met stands for all.
    processes = tuple(process for process in processes if process is not END)
    unordered = (label, after, frozenset(Counter(processes).items()), newcomer)
    if unordered not in machine.frames:
        machine.frames[unordered] = machine.frames[label, after, processes, newcomer]
    return machine.frames[unordered]


def is_block(frame: Frame) -> bool:
    return frame is not END and isinstance(frame.label.step, steps.Block)


def without_idle_interrupts(machine: "Machine", process: Frame, situation: Configuration) -> Frame:
    """End each `whenever` that the process waits in, outside its body. Gives the same frame if there is none."""
    if is_block(process):
        label, after, processes, newcomer = process.key
        freed = tuple(without_idle_interrupts(machine, inner, situation) for inner in processes)
        if freed != processes:
            return _block(machine, (label, after, freed, newcomer))
        if label.mode is Mode.SEARCH:
            return process
    for frame in prospects(machine, process, situation, (situation, None)).reached:
        if isinstance(frame.label.step, steps.Await):
            return END
        if frame is not process and is_block(frame):
            freed_block = without_idle_interrupts(machine, frame, situation)
            if freed_block is not frame:
                return freed_block
    return process


def leaves(frame: Frame, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Frame]]:
    """The processes that have not ended, each with its position in each block around it."""
    if is_block(frame):
        for index, process in enumerate(frame.key[2]):
            yield from leaves(process, (*path, index))
    elif frame is not END:
        yield path, frame
