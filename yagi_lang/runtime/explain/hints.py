"""Slips in the model that make a run or a search end badly, and that its conditions do not show."""

from collections.abc import Iterable

from yagi_lang.runtime.compiler.graph import Step
from yagi_lang.semantics import types
from yagi_lang.semantics.meant_effects import as_effect
from yagi_lang.semantics.program import Program
from yagi_lang.semantics.symbols import Kind
from yagi_lang.source.wording import listed
from yagi_lang.syntax import tree


def mistaken_effect(step: Step) -> str:
    item, test = step.graph.item, step.node
    owner = item.node.effect if isinstance(item.node, tree.Action) else item.node
    if item.chunk.is_legacy or not isinstance(owner, tree.Clause | tree.Situation):
        return ""
    stands_alone = any(isinstance(s, tree.ExpressionStatement) and s.expression is test for s in tree.walk(owner))
    effect = as_effect(test, item.chunk.text, item.facts) if stands_alone else ""
    return effect and f"The statement at {step.site.span} only tests. To make it so, write `{effect}`"


def left_out_action(program: Program, visited: Iterable[Step]) -> str:
    """One that a failed `achieve` would have needed, since nothing else calls it."""
    if not any(step.graph.is_achieve and step.graph.item.facts.achieves for step in visited):
        return ""
    used = {name for item in program.items for name in item.facts.reached_names}
    for name, symbol in program.names.symbols.items():
        if symbol.kind is Kind.ACTION and name not in used and not program.is_achievable(name):
            return program.why_not_achievable(name)
    return ""


def for_large_search(program: Program) -> str:
    endless = [
        f"`{symbol.name}`"
        for symbol in program.names.symbols.values()
        if symbol.kind is Kind.FLUENT and any(isinstance(c, types.Int) and types.is_open(c) for c in symbol.columns)
    ]
    hints = [f"With no bounds on {listed(endless)}, there may be endlessly many states."] if endless else []
    if any(item.facts.achieves for item in program.items):
        hints.append("An `estimate` or a `require` rule can guide `achieve`.")
    return " ".join(hints)
