"""Loops: the body is checked again and again, until the flow at the loop's head stops changing."""

from collections.abc import Callable

from yagi_lang.semantics import conditions, patterns, statements, types
from yagi_lang.semantics.checker import Checker
from yagi_lang.semantics.flow import Flow, merge
from yagi_lang.syntax import tree

# Passes multiply with nesting. Deeper loops start from where they ended last time and take no second look.
_EXACT_DEPTH = 3

# Checks one round from the checker's flow, leaving the flow at the round's end there. Gives the exit's flow.
Round = Callable[[], Flow]


def while_loop(checker: Checker, node: tree.While) -> None:
    def one_round() -> Flow:
        checker.flow, done = conditions.condition(checker, node.condition)
        statements.block(checker, node.body)
        return done

    _settle(checker, node, one_round)


def for_loop(checker: Checker, node: tree.Quantifier) -> None:
    """A `for` that stands as a statement, so that its body may act."""
    outer, body = checker.flow, node.condition
    assert body is not None
    checker.facts.types[node] = types.BOOLEAN
    patterns.match(checker, node.pattern, node.source, narrows=False)
    bound = [
        checker.flow.bindings[item.text]
        for item in node.pattern.items
        if isinstance(item, tree.Variable) and checker.facts.binds(item)
    ]

    def one_round() -> Flow:
        head = checker.flow
        checker.flow = Flow(head.bindings | {binding.local.name: binding for binding in bound}, head.reachable)
        if isinstance(body, tree.Block):
            statements.block(checker, body)
        else:
            statements.enter(checker, body)
            statements.perform(checker, body)
        unbound = {name: head.bindings[name] for binding in bound if (name := binding.local.name) in head.bindings}
        checker.flow = Flow(checker.flow.within(head).bindings | unbound, checker.flow.reachable)
        return head

    checker.flow = outer
    _settle(checker, node, one_round)


def _settle(checker: Checker, node: tree.Node, one_round: Round) -> None:
    entry, findings = checker.flow, checker.facts.findings
    known = len(findings)
    exact = checker.loop_depth < _EXACT_DEPTH
    checker.loop_depth += 1

    def check_from(start: Flow) -> Flow:
        del findings[known:]  # only the last pass speaks
        checker.flow = start
        return one_round()

    earlier = {} if exact else checker.loop_heads.get(node, {})
    head = Flow(entry.bindings | {n: merge(entry.bindings[n], b) for n, b in earlier.items()}, entry.reachable)
    while True:
        done = check_from(head)
        wider = head.join(checker.flow, types.widen)
        if wider == head:
            break
        head = wider
    # Widening overshoots: a counter that the condition bounds gets its bound back here.
    if exact and (tighter := entry.join(checker.flow)) != head:
        done = check_from(tighter)
    checker.loop_heads[node] = {name: b for name, b in head.bindings.items() if b != entry.bindings[name]}
    checker.loop_depth -= 1
    checker.flow = done
