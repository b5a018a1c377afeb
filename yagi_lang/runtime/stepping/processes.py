"""Concurrent blocks a statement at a time. A moment is inside one process until that has taken its step."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.graph import Step
from yagi_lang.runtime.concurrency.blocks import freed_blocks, is_block
from yagi_lang.runtime.concurrency.steps import Prospects, prospects
from yagi_lang.runtime.frames import END, Frame
from yagi_lang.runtime.search.nesting import searcher_of
from yagi_lang.runtime.search.searcher import Successors
from yagi_lang.runtime.stepping.machine import SteppingMachine, Way
from yagi_lang.runtime.stepping.moments import Moment, named_values
from yagi_lang.syntax import tree


class Interleaver:
    def __init__(self, machine: SteppingMachine) -> None:
        self._machine = machine
        self._plain = machine.plain

    def ways_on(self, moment: Moment) -> Iterator[Way]:
        step, self._machine.dead_end = moment.step, None
        if isinstance(step, steps.Block):
            ways = self._turns(moment)
        elif moment.process and isinstance(step, steps.Plan | steps.Following):
            ways = self._planned(moment)
        else:
            ways = self._machine.ways_on(moment)
        is_test = isinstance(step, steps.Test) and step.ends_statement and step.graph.commit is None
        for way in ways:
            if moment.process and (way.record or is_test):
                yield way._replace(moment=way.moment.after_step())
            elif not (way.moment.process and way.moment.frame is END):  # the block sees to a process that may end
                yield way

    def as_process(self, frame: Frame, counterpart: Callable[[Step], Step] = lambda step: step) -> Frame:
        """The same process, for the machine that takes whole steps."""
        plain, twin = self._plain, END
        for part in reversed(list(frame.stack())):
            step, held = counterpart(part.label.step), list[Any]()
            if is_block(part):
                processes, newcomer = part.key[2:]
                held += [tuple(self.as_process(process, counterpart) for process in processes)]
                held += [newcomer and self.as_process(newcomer, counterpart)]
            elif isinstance(step, steps.Following):
                held += plain.translated(part.key[2:])
            else:
                values = named_values(part)
                held += [values.get((local.name, local.declaration.start)) for local in step.live]
            twin = Frame((plain.label(step, Mode.STEP), twin, *held))
        return twin

    def _turns(self, moment: Moment) -> Iterator[Way]:
        _, after, processes, newcomer = moment.frame.key
        node, fluents = moment.step.node, moment.configuration[1:]
        has_priorities = isinstance(node, tree.Concurrent) and node.keyword == "prioritized"
        for index, process in enumerate(processes):
            if process is not END:
                yield Way(moment.entering(index, process), ())
                if has_priorities and self._prospects(process, moment).steps:
                    break
        if newcomer:
            yield Way(moment.entering((*processes, END).index(END), newcomer), ())
        if not (moment.process or moment.search):
            return  # online, the ordinary code ends the block
        if all(self._prospects(process, moment).is_final for process in processes):
            yield Way(replace(moment.then(moment.configuration), configuration=(after, *fluents)), ())
        elif not moment.process and not self._prospects(moment.frame, moment).steps:
            with searcher_of(self._plain):
                blocks = list(freed_blocks(self._plain, self.as_process(moment.frame), moment.configuration))
            yield from (Way(moment.then((block, *fluents)), ()) for block in blocks)

    def _prospects(self, process: Frame, moment: Moment) -> Prospects:
        with searcher_of(self._plain):
            return prospects(self._plain, self.as_process(process), moment.configuration, None)

    def _planned(self, moment: Moment) -> Iterator[Way]:
        """A search in a process is carried out an action at a time."""
        configuration, out = (self.as_process(moment.frame), *moment.configuration[1:]), Successors()
        configuration[0].label.run(None, configuration, *out.sinks)
        for node in out.silent:
            yield Way(moment.then(node[0]), ())
        for cost, node in out.paid:
            following = moment.then(node[0])
            following.record(node)
            yield Way(following, node[2:], cost)
