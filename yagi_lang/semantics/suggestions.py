"""What to say about a name that is unknown, or used as what it is not."""

from yagi_lang.semantics.symbols import Globals, Kind, Symbol
from yagi_lang.source.wording import nearest, one_edit_away

_MANY_NAMES = 300  # past this, only near misses are looked for, so that a flood of errors stays quick
_TYPE_WORDS = ("int", "float", "string", "boolean")
_FOREIGN_TYPES = {"bool": "boolean", "integer": "int", "str": "string", "double": "float"}
_FOREIGN_FUNCTIONS = dict.fromkeys(("len", "length", "count", "card"), "size")
FOREIGN_STATEMENTS = {
    "return": "YAGI has no `return`. A procedure succeeds at its end, and fails at a false statement.",
    "break": "YAGI has no `break`. Make the loop's condition false instead.",
    "continue": "YAGI has no `continue`. Put the rest of the body in an `if`.",
    "possible": "It takes a block: `possible { ... }`.",
    "pass": "YAGI needs no `pass`: a block may be empty.",
    **dict.fromkeys(("print", "printf", "println"), "To show a value, send it with a `signal` from an action."),
}


def similar_name(word: str, names: Globals, kinds: tuple[Kind, ...]) -> str | None:
    symbols = names.symbols
    pool = symbols if len(symbols) <= _MANY_NAMES else [name for name in one_edit_away(word) if name in symbols]
    return nearest(str(word), [str(name) for name in pool if symbols[name].kind in kinds])


def similar_call(word: str, names: Globals, kinds: tuple[Kind, ...], *, in_option: bool) -> str | None:
    """The function or built-in that a call may mean. As a statement, it may be a test."""
    if Kind.PROCEDURE in kinds:
        return nearest(word, ["achieve"]) or similar_name(word, names, (Kind.FUNCTION,))
    # Late, because builtins.py imports the checker, which imports this module.
    from yagi_lang.semantics.builtins import BUILTINS, FUNCTIONS

    known = BUILTINS if in_option else FUNCTIONS
    return _FOREIGN_FUNCTIONS.get(word) or nearest(word, known) if Kind.FUNCTION in kinds else None


def legacy_namesake(word: str, names: Globals) -> str:
    """Routines and fluents have separate names there, so one used as the other is simply unknown."""
    symbol = names.find(word, Kind.ACTION, Kind.PROCEDURE, Kind.FLUENT, Kind.FACT)
    if symbol is None:
        return ""
    if symbol.kind in (Kind.FLUENT, Kind.FACT):
        return f"There is a {symbol.kind} of this name. Test it with `<...> in {word}`."
    return f"To call the {symbol.kind}, write `{word}({'...' * bool(symbol.parameters)});`."


def similar_type(word: str) -> str | None:
    return _FOREIGN_TYPES.get(word.lower()) or nearest(word, _TYPE_WORDS)


def how_to_use(symbol: Symbol) -> str:
    name = symbol.name
    match symbol.kind:
        case Kind.FLUENT | Kind.CONSTANT if symbol.kind is Kind.CONSTANT or (symbol.result and not symbol.keys):
            return f"Read it by its name alone: `{name}`."
        case Kind.FUNCTION:
            return f"Use its value in a condition or an expression: `{name}(...)`."
        case Kind.EVENT:
            return "Only the host causes an exogenous action. Remove `exogenous` if the program is to call it."
        case Kind.TYPE:
            return f"Its domain is written `[{name}]`. A cast spells its range out: `int[...] $x`."
        case Kind.FLUENT | Kind.FACT:
            return f"Test it with square brackets: `{name}[...]`."
        case Kind.ACTION | Kind.PROCEDURE:
            return f"Call it from a procedure: `{name}(...);`."
        case Kind.SIGNAL:
            return f"Send it at the end of an action: `signal {name}(...)`."
        case Kind.SENSE:
            return f"Ask for it in an action: `$value = sense {name}(...);`."
        case Kind.ENUM:
            return f"Its values are written `{name}.Member`, and its domain `[{name}]`."
    return ""
