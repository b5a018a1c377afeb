"""What tests have shown about sums, such as `$price <= money` about `money - $price`.

The range of each part cannot say that. It only silences a warning and the run-time check stays, so it may take for
granted that no event came in between.
"""

from collections import Counter
from collections.abc import Hashable, Iterable

from yagi_lang.semantics import ranges, types
from yagi_lang.semantics.checker import Checker
from yagi_lang.semantics.flow import Cell, Flow
from yagi_lang.semantics.terms import cell_of, term_of
from yagi_lang.syntax import tree

_MOST_PARTS = 16
_SIMPLE = (tree.Variable, tree.Literal, tree.Name)  # one of these against a number is narrowed as it is


class _Sum:
    """Terms with their factors, and a constant."""

    def __init__(self, checker: Checker, parts: Iterable[tuple[int, tree.Expression]]) -> None:
        self.factors: Counter[Hashable] = Counter()
        self.constant = 0
        self.depends: set[Hashable] = set()
        facts, pending = checker.facts, list(parts)
        for sign, node in pending:
            type_ = facts.types.get(node)
            if not isinstance(type_, types.Int) or len(pending) > _MOST_PARTS:
                self.depends.add(None)
                break
            match node:
                case tree.Literal() | tree.Name() if node not in facts.accesses and type_.low == type_.high:
                    self.constant += sign * type_.low
                case tree.Group():
                    pending.append((sign, node.inner))
                case tree.Unary():
                    pending.append((-sign, node.operand))
                case tree.Arithmetic() if all(operator.text in "+-" for operator in node.operators):
                    signs = [sign, *(-sign if operator.text == "-" else sign for operator in node.operators)]
                    pending += zip(signs, node.operands, strict=True)
                case tree.Name() | tree.Subscript() if node in facts.accesses and (cell := cell_of(facts, node)):
                    self.factors[cell] += sign
                    self.depends |= {cell, *cell.depends}
                case _:
                    self.factors[term_of(facts, node, self.depends, calls=True)] += sign
        names = [part for part in self.depends if isinstance(part, str)]
        for name in names:  # a function's value changes with what it reads
            if symbol := checker.lookup(name):
                names += symbol.mentions - self.depends
                self.depends |= symbol.mentions

    def cell(self, sign: int = 1) -> Cell | None:
        """Of the terms alone."""
        terms = frozenset((term, sign * factor) for term, factor in self.factors.items() if factor)
        return Cell("", (terms,), frozenset(self.depends)) if terms and None not in self.depends else None


def assuming(checker: Checker, flow: Flow, node: tree.Comparison, holds: str) -> Flow:
    """The flow in which the two sides stand in the relation `holds`."""
    if holds == "!=" or (isinstance(node.left, _SIMPLE) and isinstance(node.right, tree.Literal)):
        return flow
    allowed = ranges.satisfying(types.INT, holds, types.Int(0, 0))
    return _knowing(flow, _Sum(checker, [(1, node.left), (-1, node.right)]), allowed or types.INT)


def narrowed(checker: Checker, flow: Flow, node: tree.Expression, allowed: types.Int) -> Flow:
    return _knowing(flow, _Sum(checker, [(1, node)]), allowed)


def _knowing(flow: Flow, total: _Sum, allowed: types.Int) -> Flow:
    if not flow.reachable or not (cell := total.cell()):
        return flow
    earlier = flow.cells[cell].type if cell in flow.cells else types.INT
    left = ranges.meet(earlier, ranges.exact("-", allowed, types.Int(total.constant, total.constant)))
    return flow.knowing(cell, left) if left else flow


def tested_range(checker: Checker, node: tree.Expression, known: types.Int) -> types.Int:
    """The part of `known` that the tests leave, for a value or for the result of `+=` and `-=`."""
    parts = [(1, node)]
    if isinstance(node, tree.Assignment):
        if node.operator.text not in ("+=", "-="):
            return known
        parts = [(1, node.target), (1 if node.operator.text == "+=" else -1, node.value)]
    total, flow = _Sum(checker, parts), checker.flow
    for sign, operator in ((1, "+"), (-1, "-")):
        if (cell := total.cell(sign)) and cell in flow.cells:
            shown = ranges.exact(operator, types.Int(total.constant, total.constant), flow.cells[cell].type)
            known = ranges.meet(known, shown) or known
    return known
