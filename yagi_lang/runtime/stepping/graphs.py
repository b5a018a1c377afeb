"""Graphs with a step for every statement, which keep every variable that is in scope."""

from typing import NamedTuple

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.calls import Calls
from yagi_lang.runtime.compiler.graph import Graph, Step
from yagi_lang.runtime.compiler.lowering import Lowering, lower_declaration, statements_of
from yagi_lang.semantics import statements
from yagi_lang.semantics.checker import Checker
from yagi_lang.semantics.facts import Facts, Place
from yagi_lang.semantics.flow import Assigned, Binding, Flow, Local, merge
from yagi_lang.semantics.program import Item, Program
from yagi_lang.source.text import LINE_BREAK
from yagi_lang.syntax import tree

Bindings = dict[str, Binding]


class Notes(NamedTuple):
    bindings: Bindings
    needed: frozenset[Local]  # the variables that will still be read
    is_statement: bool  # stepping stops here


class _ByStatement(Lowering):
    def is_effect(self, node: tree.Node, depth: int) -> bool:
        return not isinstance(node, tree.If | tree.Quantifier) and super().is_effect(node, depth)

    def test(self, node: tree.Expression, after: Step) -> Step:
        if LINE_BREAK.search(self.item.span(node).text):
            return super().test(node, after)
        return self.add(steps.Test, tree.ungrouped(node), [after], node)


class SteppingGraphs(Calls):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.notes: dict[Step, Notes] = {}

    def graph(self, name: str) -> Graph:
        if name not in self._graphs:
            self._graphs[name] = self.lower(self._program.declarations[name])
        return self._graphs[name]

    def lower(self, item: Item) -> Graph:
        graph = lower_declaration(item, _ByStatement(item))
        scopes, last = _scopes(item), self._last_scope(item)
        for step in graph.steps:
            bindings = scopes.get((step.next if isinstance(step, steps.Commit) else step).node, last)
            if step.is_loop_head:  # its own scope is from before the first round
                inside = scopes.get(step.next.node, bindings)
                bindings = {name: merge(binding, inside.get(name, binding)) for name, binding in bindings.items()}
            is_brace = step.node not in scopes  # only a breakpoint stops at the end of a body
            is_silent = isinstance(step, steps.Resume | steps.Commit | steps.ForStart) or is_plain_entry(item)
            self.notes[step] = Notes(bindings, frozenset(step.live), not (is_silent or is_brace))
            shown = [binding.local for binding in bindings.values() if binding.assigned is not Assigned.NO]
            step.live = tuple(dict.fromkeys([*step.live, *shown]))
        return graph

    def _last_scope(self, item: Item) -> Bindings:
        """The variables at the closing brace. The checker records only those before each statement."""
        node, facts = item.node, item.facts
        if isinstance(node, tree.Action):
            start: tree.Node | None = node.effect or node.poss
            body = start.body if isinstance(start, tree.Clause) else None
        else:
            assert isinstance(node, tree.Procedure)
            start, body = None, node.body
        if isinstance(body, tree.Block) and body.statements:
            checker = Checker(item.chunk, self._program.names, Facts())
            checker.place, checker.flow = (
                Place.EFFECT if start else Place.PROCEDURE,
                Flow(facts.scopes[body.statements[-1]]),
            )
            statements.statement(checker, body.statements[-1])
            return {
                name: binding._replace(local=facts.uses[binding.local.declaration].local)
                for name, binding in checker.flow.bindings.items()
            }
        if start is not None:
            return facts.scopes[start]
        parameters = [parameter.variable for parameter in node.parameters]
        return {p.text: Binding(facts.uses[p].local, facts.types[p], Assigned.YES) for p in parameters}


def is_plain_entry(item: Item) -> bool:
    """Whether this is an entry that only makes a call, and so is not worth showing."""
    if item.name or not isinstance(item.node, tree.Procedure):
        return False
    return [type(node) for node in statements_of(item.node.body)] == [tree.Call]


def _scopes(item: Item) -> dict[tree.Node, Bindings]:
    """For each node, the variables before the statement that it is a part of."""
    scopes: dict[tree.Node, Bindings] = {item.node: {}}
    for node in tree.walk(item.node):
        for child in tree.children(node):
            scopes[child] = item.facts.scopes.get(child, scopes[node])
    return scopes
