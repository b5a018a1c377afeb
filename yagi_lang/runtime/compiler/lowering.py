"""Builds the graph of a body, from its last statement to its first."""

from typing import TypeVar

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.graph import Graph, Step, find_live_variables, free_locals, locals_with
from yagi_lang.semantics import types
from yagi_lang.semantics.facts import Role
from yagi_lang.semantics.flow import Local
from yagi_lang.semantics.program import Item
from yagi_lang.syntax import tree

S = TypeVar("S", bound=Step)

# An effect becomes nested Python statements, of which CPython allows few.
_EFFECT_DEPTH = 4
_EFFECT_ARMS = 16
_SPLIT_CONJUNCTS = 12


def lower_declaration(item: Item, lowering: "Lowering | None" = None) -> Graph:
    lowering, node = lowering or Lowering(item), item.node
    graph = lowering.graph
    if isinstance(node, tree.Routine):
        graph.parameters = [item.facts.uses[parameter.variable].local for parameter in node.parameters]
    if isinstance(node, tree.Action):
        return lowering.finished(lowering.action(node))
    assert isinstance(node, tree.Procedure | tree.Situation)
    return lower_block(item, node.body, lowering)


def lower_block(item: Item, block: tree.Block, lowering: "Lowering | None" = None) -> Graph:
    lowering = lowering or Lowering(item)
    end = lowering.add(steps.Return, tree.Node(max(block.end - 1, block.start), block.end), [])
    return lowering.finished(lowering.body(block, end))


def statements_of(body: tree.Node | None) -> list[tree.Node]:
    """The statements of a block, with those that are expressions as expressions."""
    nodes: list[tree.Node] = list(body.statements) if isinstance(body, tree.Block) else [body] if body else []
    nodes = [node.expression if isinstance(node, tree.ExpressionStatement) else node for node in nodes]
    return [tree.ungrouped(node) if isinstance(node, tree.Expression) else node for node in nodes]


def reachable_statements(item: Item, body: tree.Node | None) -> list[tree.Node]:
    """The others are never compiled, since their types may be unknown."""
    nodes = statements_of(body)
    if not isinstance(body, tree.Block):
        return nodes
    return [node for node, whole in zip(nodes, body.statements, strict=True) if whole not in item.facts.unreachable]


def never_matches(item: Item, node: tree.Pick | tree.Quantifier) -> bool:
    """Whether the source is a bare `{}`, which gives the pattern and the condition no types to compile with."""
    return item.facts.types[node.source] == types.Set(None)


def declares(item: Item, node: tree.Node) -> bool:
    return isinstance(node, tree.Variable) and item.facts.uses[node].role is Role.DECLARE


def is_test(item: Item, node: tree.Node) -> bool:
    if isinstance(node, tree.Quantifier) and node.keyword == "for":
        return all(is_test(item, inner) for inner in statements_of(node.condition))
    acts = isinstance(node, tree.Assignment | tree.Call | tree.Search)
    return isinstance(node, tree.Expression) and not acts and not declares(item, node)


class Lowering:
    def __init__(self, item: Item) -> None:
        self.item = item
        self.facts = item.facts
        self.graph = Graph(item)

    def finished(self, entry: Step) -> Graph:
        self.graph.entry = entry
        find_live_variables(self.graph)
        return self.graph

    def add(self, kind: type[S], node: tree.Node, after: list[Step], *read: tree.Node, **fields: Local) -> S:
        step = kind(self.graph, node, after, free_locals(self.facts, *read), **fields)  # type: ignore[arg-type]
        self.graph.steps.append(step)
        return step

    def action(self, node: tree.Action) -> Step:
        graph = self.graph
        written = locals_with(self.facts, [node], Role.WRITE, Role.UPDATE)
        graph.arguments = [Local(f"{p.name}'", p.declaration) if p in written else p for p in graph.parameters]
        signal = [node.signal.body] if node.signal else []
        finish = self.add(steps.Finish, signal[0] if signal else tree.Node(node.end - 1, node.end), [], *signal)
        finish.reads |= frozenset(graph.arguments)
        commit = graph.commit = self.add(steps.Commit, node.name, [self.body(node.effect and node.effect.body, finish)])
        poss = node.poss and node.poss.body
        return self.test(poss, commit) if isinstance(poss, tree.Expression) else self.body(poss, commit)

    def test(self, node: tree.Expression, after: Step) -> Step:
        """Each conjunct is a step, so that a failure is counted against the one that is false."""
        node = tree.ungrouped(node)
        splits = isinstance(node, tree.Logic) and node.operator == "&&" and len(node.operands) <= _SPLIT_CONJUNCTS
        for conjunct in reversed(tree.children(node) if splits else [node]):
            after = self.add(steps.Test, conjunct, [after], conjunct)
        return after

    def body(self, body: tree.Node | None, after: Step) -> Step:
        for node in reversed(reachable_statements(self.item, body)):
            after = self.statement(node, after)
        return after

    def statement(self, node: tree.Node, after: Step) -> Step:
        if declares(self.item, node):
            return after
        if isinstance(node, tree.Expression) and is_test(self.item, node):
            return self.test(node, after)
        if self.is_effect(node, _EFFECT_DEPTH):
            effect = self.add(steps.Effect, node, [after], node)
            if isinstance(node, tree.Assignment):
                effect.defines = locals_with(self.facts, [node.target], Role.WRITE)
                effect.reads = free_locals(self.facts, node.target) | free_locals(self.facts, node.value)
            return effect
        match node:
            case tree.Call():
                return self.add(steps.Invoke, node, [self.add(steps.Resume, node, [after])], node)
            case tree.Search():
                return self.add(steps.Plan, node, [after], node)
            case tree.Pick():
                pick = self.add(steps.Pick, node, [after], node)
                pick.defines = self.bound(node.pattern)
                pick.reads -= pick.defines
                return pick
            case tree.If():
                otherwise = self.body(node.otherwise, after)
                for arm in reversed(node.arms):
                    condition = tree.ungrouped(arm.condition)
                    otherwise = self.add(steps.Branch, condition, [self.body(arm.body, after), otherwise], condition)
                return otherwise
            case tree.While():
                return self.loop(
                    self.add(steps.Branch, tree.ungrouped(node.condition), [], node.condition), node.body, after
                )
            case tree.Choose():
                return self.add(steps.Choose, node, [self.body(branch, after) for branch in node.branches])
            case tree.Quantifier():
                return after if never_matches(self.item, node) else self.for_loop(node, after)
        raise AssertionError(f"no step for {type(node).__name__}")

    def bound(self, pattern: tree.Tuple) -> frozenset[Local]:
        return locals_with(self.facts, [item for item in pattern.items if self.facts.binds(item)], Role.BIND)

    def loop(self, head: Step, body: tree.Node | None, after: Step) -> Step:
        head.is_loop_head = True
        head.after = [self.body(body, head), after]
        return head

    def for_loop(self, node: tree.Quantifier, after: Step) -> Step:
        place = tree.Variable(node.start, node.start, "")
        state = {"rows": Local("rows", place), "position": Local("position", place)}
        head = self.add(steps.ForNext, node, [], **state)
        head.reads, head.defines = frozenset(state.values()), self.bound(node.pattern)
        start = self.add(
            steps.ForStart, node, [self.loop(head, node.condition, after)], node.pattern, node.source, **state
        )
        start.reads, start.defines = start.reads - head.defines, head.reads
        return start

    def is_effect(self, node: tree.Node, depth: int) -> bool:
        bodies: list[tree.Node | None]
        if isinstance(node, tree.If) and len(node.arms) <= _EFFECT_ARMS:
            bodies = [*(arm.body for arm in node.arms), node.otherwise]
        elif isinstance(node, tree.Quantifier) and node.keyword == "for" and node.condition:
            bodies = [node.condition]
        else:
            return isinstance(node, tree.Assignment) or declares(self.item, node)
        return depth > 0 and all(self.is_effect(inner, depth - 1) for body in bodies for inner in statements_of(body))
