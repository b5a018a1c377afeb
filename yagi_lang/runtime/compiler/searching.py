"""The code that a search runs: all successors of a configuration, and a quick look at whether it may end."""

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.backtracking import Backtracking
from yagi_lang.runtime.compiler.code import Scope, tuple_of
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.graph import Step


class Expanding(Backtracking):
    """Passes nodes to `acted` after an action, to `silent` at a cut, and with their cost to `paid` otherwise."""

    mode = Mode.SEARCH
    parameters = ("node", "c", "acted", "silent", "paid")

    def enter(self, step: Step, scope: Scope) -> None:
        if self.traces(scope):
            scope.code.line(f"visit({scope.module.constant(step)}, node)")
        super().enter(step, scope)

    def hand_back(self, frame: str, scope: Scope) -> None:
        scope.code.line(f"silent(({scope.configuration(frame)}, node))")

    def act(self, record: list[str], frame: str, scope: Scope) -> None:
        scope.code.line(f"acted({tuple_of([scope.configuration(frame), 'node', *record])})")

    def plan(self, step: Step, scope: Scope) -> None:
        graph, values = self.arguments(step, scope)
        used, written = scope.machine.calls.reach(graph.item)
        fluents = [slot for slot in scope.machine.fluents if slot.symbol.name in used]
        changed = tuple(slot.position for slot in fluents if slot.position and slot.symbol.name in written)
        start = scope.kept(self.frame_of(graph.entry, values, "END", scope))
        key = tuple_of([start, *map(scope.relation, fluents)])
        found = scope.kept(f"nested({key}, {scope.configuration(start)}, {changed}, {scope.site(step.node)})")
        self.require(found, step, scope)
        scope.fluents.update({position: f"{found}.last[0][{position}]" for position in changed})
        after = scope.configuration(self.settled_frame(step.next, scope))
        scope.code.line(f"paid(({found}.cost, ({after}, node, {found})))")


class Peeking(Backtracking):
    """Follows only the paths without an action. Gives END if it cannot tell."""

    mode = Mode.SEARCH
    parameters = ("me", "c")

    def traces(self, scope: Scope) -> bool:
        return False

    def walk(self, step: Step, scope: Scope) -> None:
        if scope.machine.calls.may_end_quietly(step):
            super().walk(step, scope)

    def enter(self, step: Step, scope: Scope) -> None:
        if isinstance(step, steps.Invoke | steps.Plan):
            self.walk(step.next, scope)  # a call without an action changes nothing
        else:
            super().enter(step, scope)

    def hand_back(self, frame: str, scope: Scope) -> None:
        scope.code.line("return END")

    def end(self, scope: Scope) -> None:
        scope.code.line("return k")
