"""Online execution: runs a program against the one real situation, an action at a time."""

from collections.abc import Iterator
from itertools import islice

from yagi_lang.runtime.compiler.emitter import DeadEnd
from yagi_lang.runtime.frames import END, Configuration, Deed, Frame, Node
from yagi_lang.runtime.halts import LimitReached, Site
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.outcome import Found, Rest, moves
from yagi_lang.runtime.search.searcher import Searcher, Strategy
from yagi_lang.source import limits

_STEPS_BETWEEN_POLLS = 256
_POLLS_BETWEEN_DEPTH_CHECKS = 512


class NoPlan(Exception):
    """`dead_end` is the `search` statement, unless the whole entry was searched."""

    def __init__(self, start: Configuration, states: int, dead_end: DeadEnd | None) -> None:
        self.start = start
        self.states = states
        self.dead_end = dead_end


class Execution:
    """`situation` is a configuration whose frame means nothing. It changes only by whole actions."""

    def __init__(self, machine: Machine, situation: Configuration) -> None:
        self.machine = machine
        self.situation = situation
        self.disturbed = False  # the host has changed something since the last action
        self.optimal: bool | None = None  # of all searches so far, if there was one

    def run(self, frame: Frame, strategy: Strategy) -> Iterator[Node]:
        """Gives the node of each action once the action has taken effect."""
        budget = self.machine.budget
        configuration = (frame, *self.situation[1:])
        polls = 0
        while True:
            for _ in range(_STEPS_BETWEEN_POLLS):
                if configuration[0] is END:
                    self.situation = configuration
                    return
                node = configuration[0].label.run(configuration)
                configuration = node[0]
                if len(node) == 2:
                    continue
                if node[2].__class__ is Deed:
                    self.situation = configuration
                    yield node
                else:
                    yield from self._follow(node[3], strategy, node[2])
                if self.situation is not configuration:
                    configuration = (configuration[0], *self.situation[1:])
                if budget.cancelled or budget.timeout is not None:
                    budget.poll()
            budget.poll()
            polls += 1
            if polls % _POLLS_BETWEEN_DEPTH_CHECKS == 0:
                require_shallow(configuration[0])

    def search(self, frame: Frame, strategy: Strategy, dead_end: DeadEnd | None) -> Found:
        budget, start = self.machine.budget, (frame, *self.situation[1:])
        searcher, before = Searcher(self.machine, strategy), budget.states
        try:
            found = searcher.solve(start)
        except LimitReached as limit:
            limit.site = limit.site or (dead_end.step.site if dead_end else None)
            raise
        if found is None:
            raise NoPlan(start, budget.states - before, dead_end)
        self.optimal = searcher.optimal and self.optimal is not False
        return found

    def _follow(self, frame: Frame, strategy: Strategy, dead_end: DeadEnd) -> Iterator[Node]:
        """Carry out a plan. If the host changes the world meanwhile, plan the rest again."""
        rest: Rest | None = Rest(frame, None)
        while rest is not None:
            found, outer = self.search(rest.frame, strategy, dead_end), rest.outer
            rest, self.disturbed = outer, False
            for move in moves(found.last, self.situation, outer):
                self.situation = move.node[0]
                yield move.node
                self.machine.budget.poll()
                if self.disturbed:
                    rest = move.rest
                    break


def require_shallow(frame: Frame) -> None:
    if next(islice(frame.stack(), limits.CALL_DEPTH, None), None):
        site: Site = frame.key[1].label.step.site
        hint = "This recursion may never end. A call that is the last thing its procedure does takes no room."
        raise LimitReached(f"Calls are nested more than {limits.CALL_DEPTH:,} deep", site, hint)
