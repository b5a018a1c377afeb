"""Calls of actions, procedures, signals and senses, and where each may stand."""

from yagi_lang.semantics import expressions, storing, types
from yagi_lang.semantics.checker import Checker
from yagi_lang.semantics.facts import Place, Role
from yagi_lang.semantics.symbols import CALLABLES, Kind, Symbol
from yagi_lang.semantics.types import UNKNOWN, Type
from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Note
from yagi_lang.source.wording import counted
from yagi_lang.syntax import tree


def call(checker: Checker, node: tree.Call, kinds: tuple[Kind, ...]) -> Symbol | None:
    symbol = checker.resolve(node.name, kinds, Role.CALL)
    wanted = [parameter.type for parameter in symbol.parameters] if symbol else []
    note = Note("declared here", declaration=node.name.text)
    if symbol and len(wanted) == len(node.arguments):
        for argument, type_ in zip(node.arguments, wanted, strict=True):
            storing.store(checker, argument, type_, note)
        return symbol
    if symbol:
        given = len(node.arguments)
        message = f"`{symbol.name}` takes {counted(len(wanted), 'argument')}, but gets {given or 'none'}"
        checker.report(Code.WRONG_ARGUMENT_COUNT, node, message, hint=f"It is declared as `{symbol}`.", note=note)
    for index, argument in enumerate(node.arguments):
        hint = wanted[index] if index < len(wanted) else UNKNOWN
        expressions.infer(checker, argument, UNKNOWN if isinstance(hint, types.Set) else hint)
    return symbol


def call_statement(checker: Checker, node: tree.Call | tree.Search) -> None:
    if checker.outside_condition is not None or checker.place is not Place.PROCEDURE:
        call_as_value(checker, node)
        return
    if isinstance(node, tree.Search) and node not in checker.facts.searches:
        checker.facts.searches.append(node)
    call(checker, node.call if isinstance(node, tree.Search) else node, CALLABLES)


def call_as_value(checker: Checker, node: tree.Call | tree.Search) -> None:
    """A call anywhere but as a statement of a procedure."""
    inner = node.call if isinstance(node, tree.Search) else node
    symbol = checker.lookup(inner.name.text)
    if symbol and symbol.kind in CALLABLES:
        what = "`search`" if isinstance(node, tree.Search) else f"A call of the {symbol.kind} `{symbol.name}`"
        if checker.place is not Place.PROCEDURE:
            code = Code.MISPLACED_CHOICE if isinstance(node, tree.Search) else Code.MISPLACED_CALL
            message = f"{what} cannot stand in {checker.place.value}"
            checker.report(code, node, message, hint="Only procedures call actions and procedures.")
        elif checker.outside_condition is not None:
            message, hint = (
                f"{what} cannot stand in a condition",
                "A condition has no side effects. Call it beforehand.",
            )
            checker.report(Code.SIDE_EFFECT_IN_CONDITION, node, message, hint=hint)
        else:
            hint = "Actions and procedures only succeed or fail. Make the call a statement of its own."
            checker.report(Code.MISPLACED_CALL, node, f"{what} has no value", hint=hint)
    with checker.muting(checker.muted or bool(symbol and symbol.kind in CALLABLES)):
        call(checker, inner, CALLABLES)


def sense(checker: Checker, node: tree.SenseCall) -> Type:
    if checker.place not in (Place.POSS, Place.EFFECT, Place.SIGNAL):
        hint = "Sense in an action, and keep the answer in a fluent."
        checker.report(Code.MISPLACED_SENSE, node, f"`sense` cannot stand in {checker.place.value}", hint=hint)
    symbol = call(checker, node.call, (Kind.SENSE,))
    return symbol.type if symbol else UNKNOWN
