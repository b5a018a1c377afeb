"""What follows from who calls whom."""

from collections.abc import Iterable
from functools import cached_property

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.graph import Graph, Step
from yagi_lang.runtime.compiler.lowering import lower_declaration
from yagi_lang.semantics.facts import Role
from yagi_lang.semantics.program import Item, Program
from yagi_lang.syntax import tree

_LOOK_THROUGH_CALLS = 30


class Calls:
    """Graphs are built when first needed, so a large program starts as fast as a small one."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._graphs: dict[str, Graph] = {}

    def graph(self, name: str) -> Graph:
        if name not in self._graphs:
            self._graphs[name] = lower_declaration(self._program.declarations[name])
        return self._graphs[name]

    def callee(self, step: Step) -> Graph:
        node = step.node.call if isinstance(step.node, tree.Search) else step.node
        assert isinstance(node, tree.Call)
        return self.graph(node.name.text)

    def reach(self, item: Item) -> tuple[set[str], set[str]]:
        """The names that running the item can use, and those of them that it can write to."""
        used: set[str] = set()
        written: set[str] = set()
        pending = [item]
        for current in pending:
            for name, role in current.facts.references.items():
                if role is Role.CALL and name.text not in used:
                    pending.append(self._program.declarations[name.text])
                elif role in (Role.WRITE, Role.UPDATE):
                    written.add(name.text)
                used.add(name.text)
        return used, written

    def is_recursive(self, caller: Graph, callee: Graph) -> bool:
        """Whether the callee can lead back to its caller."""
        return self._components.get(caller.item.name) == self._components[callee.item.name]

    @cached_property
    def _components(self) -> dict[str, str]:
        """The strongly connected components of the declarations, by Kosaraju's algorithm."""
        uses = {
            name: [used.text for used, role in item.facts.references.items() if role is Role.CALL]
            for name, item in self._program.declarations.items()
        }
        users: dict[str, list[str]] = {name: [] for name in uses}
        for name, used in uses.items():
            for other in used:
                users[other].append(name)
        finished = _finishing_order(uses, uses, set())
        seen: set[str] = set()
        return {member: root for root in reversed(finished) for member in _finishing_order([root], users, seen)}

    def may_end_quietly(self, step: Step, depth: int = 0) -> bool:
        """Whether the step's body may get to its end without an action. When in doubt, it may."""
        graph = step.graph
        if graph.quiet is None:
            if depth > _LOOK_THROUGH_CALLS:
                return True
            graph.quiet = set(graph.steps)  # what a recursive call sees
            quiet: set[Step] = {other for other in graph.steps if isinstance(other, steps.Return)}
            passable = [
                other
                for other in graph.steps
                if not isinstance(other, steps.Invoke | steps.Plan)
                or self.may_end_quietly(self.callee(other).entry, depth + 1)
            ]
            known = 0
            while known < (known := len(quiet)):
                quiet.update(other for other in passable if not quiet.isdisjoint(other.after))
            graph.quiet = quiet
        return step in graph.quiet


def _finishing_order(roots: Iterable[str], edges: dict[str, list[str]], seen: set[str]) -> list[str]:
    """Depth first, without Python's stack."""
    order = []
    path = [("", iter(roots))]
    while path:
        name = next((name for name in path[-1][1] if name not in seen), None)
        if name is None:
            order.append(path.pop()[0])
        else:
            seen.add(name)
            path.append((name, iter(edges[name])))
    return order[:-1]
