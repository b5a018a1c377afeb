"""Whether a value fits the column or parameter that it goes to."""

from yagi_lang.semantics import expressions, functional, rows, sums, types
from yagi_lang.semantics.checker import Checker
from yagi_lang.semantics.legacy import rules as legacy_rules
from yagi_lang.semantics.types import Type
from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Edit, Fix, Note, replacement
from yagi_lang.syntax import tree

_COMPOUND = (tree.Arithmetic, tree.Conditional)  # a cast binds more tightly than these


def store(checker: Checker, node: tree.Expression, target: Type, note: Note | None = None) -> Type:
    """Check a value that is stored or passed. Literals are taken apart, so that a finding points at one item."""
    type_: Type
    if isinstance(node, tree.Set) and isinstance(target, types.Set) and node.domain is None:
        type_ = rows.set_literal(checker, node, target, storing_it=True, note=note)
    elif isinstance(node, tree.Tuple) and isinstance(target, types.Tuple) and len(node.items) == len(target.items):
        pairs = zip(node.items, target.items, strict=True)
        type_ = types.Tuple(tuple([store(checker, item, wanted, note) for item, wanted in pairs]))
    else:
        type_ = expressions.infer(checker, node, target)
        if require_shape(checker, node, type_, target, note):
            require_range(checker, node, type_, target, note)
    checker.facts.types[node] = type_
    return type_


def require_shape(checker: Checker, node: tree.Expression, type_: Type, target: Type, note: Note | None = None) -> bool:
    if types.assignable(type_, target):
        return True
    if types.is_spoiled(type_):
        return False
    if checker.is_legacy:
        message = f"Expected {legacy_rules.described(target)}, found {legacy_rules.described(type_)}"
        checker.report(Code.TYPE_MISMATCH, node, message, note=note)
        return False
    hint, fix = "", None
    if type_ is types.FLOAT and isinstance(target, types.Int):
        hint, fix = f"A cast drops the fraction: `{target} ...`.", _cast(node, target)
    elif isinstance(target, types.Enum) and isinstance(node, tree.Literal) and node.value in target.member_set:
        meant = f"{target}.{node.value}"
        hint, fix = f"Did you mean `{meant}`?", replacement(node.start, node.end, meant)
    elif isinstance(target, types.Set) and isinstance(type_, types.Tuple):
        hint = "A set of one tuple is written in braces: `{[...]}`."
    elif isinstance(type_, types.Set) and not isinstance(target, types.Set | types.Tuple):
        hint = f"To get a value out of a set, pick it: `pick [$x] in {checker.text(node)[:40]};`."
    message = f"Expected `{target}`, found `{plain(type_)}`"
    checker.report(Code.TYPE_MISMATCH, node, message, label=f"this is `{plain(type_)}`", hint=hint, note=note, fix=fix)
    return False


def found(checker: Checker, type_: Type) -> str:
    """A type as a message names it."""
    return legacy_rules.described(type_) if checker.is_legacy else f"`{plain(type_)}`"


def plain(type_: Type) -> Type:
    """Without the range, which only distracts where an integer is wrong as such."""
    return types.INT if isinstance(type_, types.Int) else types.WORD if isinstance(type_, types.Words) else type_


def require_range(checker: Checker, node: tree.Expression, type_: Type, target: Type, note: Note | None = None) -> None:
    if types.within(type_, target):
        return
    if not checker.flow.reachable and any(isinstance(part, tree.Variable) for part in tree.walk(node)):
        return  # ranges mean nothing where no run gets to
    if checker.is_legacy:
        legacy_rules.outside(checker, node, type_, target, note, stored=True)
        return
    label = "" if isinstance(node, tree.Literal) else f"this is `{type_}`"
    if types.disjoint(type_, target):
        checker.report(Code.OUT_OF_RANGE, node, f"{checker.quote(node)} is outside `{target}`", label=label, note=note)
        return
    if isinstance(type_, types.Int) and checker.flow.cells:
        type_ = sums.tested_range(checker, node, type_)
        label = f"this is `{type_}`"
    if types.within(type_, target) or functional.hopefully_within(checker, node, target):
        return
    if any(damaged.start < node.start for damaged in checker.chunk.damaged):  # a test may be lost in it
        return
    hint, fix = "If it is, this statement fails.", None
    if isinstance(target, types.Int) and isinstance(type_, types.Int):
        fix = _cast_update(checker, node, target) if isinstance(node, tree.Assignment) else _cast(node, target)
        hint += " " + _how_to_fit(checker, node, type_, target)
    message = f"{checker.quote(node)} may {'end up' if isinstance(node, tree.Assignment) else 'be'} outside `{target}`"
    checker.report(Code.MAYBE_OUT_OF_RANGE, node, message, label=label, hint=hint, note=note, fix=fix)


def _how_to_fit(checker: Checker, node: tree.Expression, type_: types.Int, target: types.Int) -> str:
    value = _new_value(checker, node) if isinstance(node, tree.Assignment) else checker.text(node)
    if len(value) > 40 or "\n" in value or "sense" in value or isinstance(node, tree.Conditional):
        value = "..."
    bounds = [f">= {target.low}"] * (type_.low < target.low) + [f"<= {target.high}"] * (type_.high > target.high)
    test = " && ".join(f"{value} {bound}" for bound in bounds)
    clamped = f"({value})" if isinstance(node, (*_COMPOUND, tree.Assignment)) else value
    return f"Test `{test}` first, or clamp it: `{target} {clamped}`."


def _new_value(checker: Checker, update: tree.Assignment) -> str:
    """`n + 1` for `n += 1`."""
    operand = f"({checker.text(update.value)})" if isinstance(update.value, _COMPOUND) else checker.text(update.value)
    return f"{checker.text(update.target)} {update.operator.text[0]} {operand}"


def _cast_update(checker: Checker, update: tree.Assignment, target: types.Int) -> Fix | None:
    if any(isinstance(part, tree.Wildcard | tree.SenseCall) for part in tree.walk(update.target)):
        return None  # such a key cannot be read again
    edit = Edit(update.operator.start, update.end, f"= {target} ({_new_value(checker, update)})")
    return Fix(f"Cast to `{target}`", (edit,))


def _cast(node: tree.Expression, target: types.Int) -> Fix:
    opening, closing = ("(", ")") if isinstance(node, _COMPOUND) else ("", "")
    edits = (Edit(node.start, node.start, f"{target} {opening}"), Edit(node.end, node.end, closing))
    return Fix(f"Cast to `{target}`", edits if closing else edits[:1])
