"""Why a search found no plan: it is run again, counting what ends its branches."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import DeadEnd, Mode
from yagi_lang.runtime.compiler.graph import Step
from yagi_lang.runtime.execution import NoPlan
from yagi_lang.runtime.explain.causes import cause_of
from yagi_lang.runtime.explain.report import Exploration, Impossible, Report, Tally
from yagi_lang.runtime.explain.runs import call_stack
from yagi_lang.runtime.frames import END, Configuration, Frame, Node, arguments_of
from yagi_lang.runtime.halts import Halt
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.outcome import Found, moves
from yagi_lang.runtime.search.searcher import Searcher
from yagi_lang.runtime.search.shortest import shortest
from yagi_lang.runtime.values import call_text
from yagi_lang.source.text import Span
from yagi_lang.source.wording import abridged, counted
from yagi_lang.syntax import tree

_MOST_STATES = 20_000
_MOST_SECONDS = 5.0
_MOST_LISTED = 8


@dataclass(slots=True)
class _Level:
    """One search of a nest. What ends branches in a search that succeeds is not to blame for anything."""

    base: float = 0  # the actions before it began
    dead_ends: Counter[Step] = field(default_factory=Counter)
    furthest: tuple[tuple[float, int], list[Node], DeadEnd | None] | None = None
    node: Node = ()  # the one being expanded


class _Observer:
    def __init__(self, tracer: Machine) -> None:
        self.levels = [_Level()]
        self.visits: Counter[Step] = Counter()
        self.examples: dict[Step, DeadEnd] = {}
        self._depths: dict[int, tuple[Node, float]] = {}
        tracer.namespace |= {"trace": self.trace, "visit": self.visit}

    def search(self, searcher: Searcher, start: Configuration) -> Found | None:
        outer = self.levels[-1]
        level = _Level(outer.base + self._depth(outer.node) if outer.node else 0)
        self.levels.append(level)
        found = None
        try:
            found = shortest(searcher, start)
        finally:
            self.levels.pop()
            if found is None:
                outer.dead_ends += level.dead_ends
                if level.furthest and (outer.furthest is None or level.furthest[0] > outer.furthest[0]):
                    outer.furthest = level.furthest
        return found

    def visit(self, step: Step, node: Node) -> None:
        self.visits[step] += 1
        if node is not self.levels[-1].node:
            self.levels[-1].node = node
            self._consider(node, None)

    def trace(self, dead_end: DeadEnd, node: Node) -> None:
        self.examples.setdefault(dead_end.step, dead_end)
        if not isinstance(dead_end.step, steps.Plan):
            self.levels[-1].dead_ends[dead_end.step] += 1
        self._consider(node, dead_end)

    def _consider(self, node: Node, dead_end: DeadEnd | None) -> None:
        level = self.levels[-1]
        telling = 0 if dead_end is None else 1 if isinstance(dead_end.step, steps.Plan) else 2
        rank = level.base + self._depth(node), telling
        if level.furthest is None or rank > level.furthest[0]:
            level.furthest = rank, [outer.node for outer in self.levels[1:-1]] + [node], dead_end

    def _depth(self, node: Node) -> float:
        if id(node) not in self._depths:  # a parent is always seen before its child
            own = 0 if len(node) == 2 else node[2].cost if isinstance(node[2], Found) else 1
            self._depths[id(node)] = node, own + (self._depth(node[1]) if node[1] else 0)
        return self._depths[id(node)][1]


def explain_no_plan(tracer: Machine, failure: NoPlan, entry: Span) -> Report:
    observer = _Observer(tracer)
    tracer.budget.start(_MOST_SECONDS, _MOST_STATES)
    complete = False
    with suppress(Halt):
        Searcher(tracer, observer.search).solve((_traced(tracer, failure.start[0]), *failure.start[1:]))
        complete = True
    examined = failure.states if complete else min(tracer.budget.states, failure.states)
    tracer.budget.start(_MOST_SECONDS)
    exploration = _summarise(tracer, observer, failure, examined)
    dead_end = failure.dead_end
    inner = next((d for d in observer.examples.values() if isinstance(d.step, steps.Plan)), None)
    blamed = exploration.furthest_cause.span if exploration.furthest_cause else entry
    span = dead_end.step.site.span if dead_end else inner.step.site.span if inner else blamed
    what = f"`{abridged(dead_end.step.site.span.text)}`" if dead_end else "The search"
    message = f"{what} has no plan: {counted(failure.states, 'state')} explored, and none leads to the end"
    stack = call_stack(dead_end, dead_end.step) if dead_end else []
    return Report("failure", message, span, stack=stack, exploration=exploration)


def _traced(tracer: Machine, frame: Frame) -> Frame:
    twin = END
    for original in reversed(list(frame.stack())):
        twin = tracer.frames[tracer.label(original.label.step, Mode.SEARCH), twin, *original.key[2:]]
    return twin


def _summarise(tracer: Machine, observer: _Observer, failure: NoPlan, examined: int) -> Exploration:
    level, visits = observer.levels[0], observer.visits
    dead_ends = [Tally(step.site.span, times) for step, times in level.dead_ends.most_common(_MOST_LISTED)]
    loops = [
        Tally(step.site.span, times)
        for step, times in visits.items()
        if step.is_loop_head and not isinstance(step, steps.ForNext) and visits[step.next] >= times
    ]
    blockers = {}
    for step in sorted(observer.examples, key=lambda step: step.node.start):
        if step.is_in_poss and step.graph.commit not in visits and isinstance(step.graph.item.node, tree.Action):
            blockers[step.graph.item.name] = observer.examples[step]
    impossible = [Impossible(name, cause_of(tracer, end)) for name, end in list(blockers.items())[:_MOST_LISTED]]
    _, nodes, dead_end = level.furthest or (None, [], None)
    actions = [
        call_text(move.node[2].action, arguments_of(move.node)) for node in nodes for move in moves(node, failure.start)
    ]
    cause = cause_of(tracer, dead_end) if dead_end else None
    return Exploration(failure.states, examined, dead_ends, loops[:_MOST_LISTED], impossible, actions, cause)
