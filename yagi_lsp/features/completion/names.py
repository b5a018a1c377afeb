"""Variables, declarations and enum members."""

from collections.abc import Iterator

from yagi_lang.semantics import types
from yagi_lang.semantics.facts import Gap, Place, Role
from yagi_lang.semantics.flow import Assigned
from yagi_lang.semantics.symbols import CALLABLES, RELATIONS, VALUES, Kind, Symbol
from yagi_lang.syntax import tree
from yagi_lsp.features.completion.context import Context
from yagi_lsp.features.completion.items import Category, Completion, Rank


def variables(context: Context) -> Iterator[Completion]:
    gap = context.gap
    if gap is None or not _wants_value(context, gap):
        return
    may_be_unset = context.in_pattern or context.probe.starts_statement
    for name, (_, type_, assigned) in reversed(gap.bindings.items()):
        if name and (assigned is Assigned.YES or may_be_unset):
            rank = Rank.FITTING_VARIABLE if context.fits(type_) else Rank.LIKELY
            rank = rank if context.may_start(type_) or assigned is Assigned.NO else Rank.UNLIKELY
            # Typed without its `$`, a variable is still found.
            bare = name[1:] if context.probe.typed[:1].isalpha() else ""
            yield Completion(name, Category.VARIABLE, rank, "" if type_ is types.UNKNOWN else str(type_), "", bare)


def members(context: Context) -> Iterator[Completion]:
    """Those after `Enum.`, or those of the wanted enum, qualified."""
    parent, expected, typed = context.parent, context.expected, context.probe.typed.casefold()
    if isinstance(parent, tree.Assignment) and isinstance(parent.target, tree.Variable) and context.gap:
        binding = context.gap.bindings.get(parent.target.text)  # it may change its type, but seldom does
        expected = expected or (binding.type if binding else None)
    if isinstance(parent, tree.Member) and context.blank is parent.member:
        symbol = context.probe.document.program.names.symbols.get(parent.enum.text)
        if symbol and symbol.kind is Kind.ENUM and isinstance(symbol.type, types.Enum):
            yield from (Completion(name, Category.MEMBER, Rank.FITTING, symbol.name) for name in symbol.type.members)
    elif isinstance(expected, types.Enum) and context.gap and _wants_value(context, context.gap):
        for name in expected.members:
            bare = name if typed and name.casefold().startswith(typed) else ""
            yield Completion(f"{expected}.{name}", Category.MEMBER, Rank.FITTING, expected.name, "", bare)


def declarations(context: Context) -> Iterator[Completion]:
    """Without details and snippets, which `described` adds to the few that are sent."""
    ranks = _ranks(context)
    own = context.ancestors[-1] if context.ancestors else None
    listed = {name.text for name in own.names} if isinstance(own, tree.IgnoreUnused) else ()
    # A pattern's source is any set, which says nothing for one relation over another.
    is_choosy = isinstance(context.expected, types.Set | types.Enum) and context.expected != types.Set(None)
    for name, symbol in context.probe.document.program.names.symbols.items() if ranks else ():
        if (rank := ranks.get(symbol.kind)) and name not in listed:
            if is_choosy and symbol.type is not types.UNKNOWN and not context.fits(symbol.type):
                rank = Rank.UNLIKELY
            yield Completion(name, symbol.kind, rank)


def described(context: Context, item: Completion, symbol: Symbol) -> Completion:
    return item._replace(detail=str(symbol), snippet=_snippet(context, symbol) if context.word_is_last else "")


def _wants_value(context: Context, gap: Gap) -> bool:
    return gap.kinds in (RELATIONS, VALUES) and context.role is not Role.CALL


def _ranks(context: Context) -> dict[Kind, Rank]:
    """The kinds of declaration that can stand here."""
    gap = context.gap
    if context.role is Role.MENTION:
        return dict.fromkeys(Kind, Rank.LIKELY)
    if gap is None:
        return {}
    if not _wants_value(context, gap):
        is_misplaced = gap.kinds == CALLABLES and (gap.place is not Place.PROCEDURE or gap.in_condition)
        return {} if is_misplaced else dict.fromkeys(gap.kinds, Rank.LIKELY)
    if context.role in (Role.WRITE, Role.UPDATE):
        return {Kind.FLUENT: Rank.LIKELY} if context.can_change_fluents else {}
    ranks: dict[Kind, Rank] = {}
    wants_set = isinstance(context.expected, types.Set)
    if gap.place is not Place.CONSTANT and (wants_set or context.may_start(types.BOOLEAN)):
        ranks |= dict.fromkeys(RELATIONS, Rank.FITTING if wants_set else Rank.LIKELY)
    if isinstance(context.expected, types.Enum):
        ranks[Kind.ENUM] = Rank.LIKELY
    elif context.may_start(types.BOOLEAN):
        ranks[Kind.ENUM] = Rank.UNLIKELY
    if context.can_change_fluents:
        ranks[Kind.FLUENT] = Rank.FITTING
    if context.can_act:
        ranks |= dict.fromkeys(CALLABLES, Rank.FITTING)
    return ranks


def _snippet(context: Context, symbol: Symbol) -> str:
    if context.role is Role.MENTION or symbol.kind is Kind.ENUM:
        return ""
    if symbol.kind in RELATIONS:
        is_assigned = symbol.kind is Kind.FLUENT and context.can_change_fluents
        is_tested = context.expected is types.BOOLEAN and not is_assigned
        return f"{symbol.name}[{_stops(['_'] * len(symbol.columns))}]" if is_tested else ""
    end = ";" if symbol.kind in CALLABLES and not context.probe.next_on_line else ""
    return f"{symbol.name}({_stops([parameter.name[1:] for parameter in symbol.parameters])}){end}"


def _stops(placeholders: list[str]) -> str:
    return ", ".join(f"${{{number}:{text}}}" for number, text in enumerate(placeholders, 1))
