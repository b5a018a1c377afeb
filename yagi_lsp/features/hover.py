"""Hover: what a name is, its type at this point, and its comment."""

from collections.abc import Iterator
from textwrap import dedent
from typing import NamedTuple

from yagi_lang.semantics import types
from yagi_lang.semantics.facts import Role
from yagi_lang.semantics.program import Item, Program
from yagi_lang.semantics.symbols import Kind, Symbol
from yagi_lang.source.text import LINE_BREAK, Span
from yagi_lang.source.wording import abridged, counted, listed
from yagi_lang.syntax import tree
from yagi_lsp.features.comments import comment_above
from yagi_lsp.features.document import Document
from yagi_lsp.features.inferred import type_of
from yagi_lsp.features.markup import Block, Code, Quoted, Remark
from yagi_lsp.features.occurrences import (
    BuiltinType,
    EnumMember,
    GlobalName,
    IncludedFile,
    LocalVariable,
    Occurrence,
    declaration_of,
    occurrence_at,
)

_MOST_NAMES = 20
_MOST_LINES = 15
_WRITES = (Role.WRITE, Role.UPDATE)
_IN_PATTERN = {
    Role.BIND: "This binds `{}`: it has no value yet, so it takes one from the matching tuple.",
    Role.FILTER: "This filters by `{}`: it has a value already, so only tuples with that value match.",
}


class Hover(NamedTuple):
    span: Span
    blocks: list[Block]


def hover(document: Document, offset: int) -> Hover | None:
    found = occurrence_at(document, offset)
    blocks = list(_describe(document.program, found)) if found else []
    return Hover(found.span, blocks) if found and blocks else None


def describe_declaration(program: Program, item: Item) -> Iterator[Block]:
    symbol = program.names.symbols[item.name]
    yield Code(_heading(symbol, item))
    yield Quoted(comment_above(item.span(item.node)))
    if isinstance(item.node, tree.Action):
        yield from _action(program, item, item.node)
    elif isinstance(item.node, tree.Fluent):
        writers = [
            other.name
            for other in program.items
            if item.name in other.facts.used_names
            and isinstance(other.node, tree.Action)
            and item.name in _names_used(other, _WRITES)
        ]
        yield Remark(f"Changed by {_quoted(writers)}." if writers else "No action changes it.")


def _describe(program: Program, found: Occurrence) -> Iterator[Block]:
    declared = declaration_of(program, found.target)
    match found.target:
        case GlobalName() if declared:
            yield from describe_declaration(program, declared.item)
        case EnumMember(enum, name) if declared:
            yield Code(f"{enum}.{name}")
            yield Quoted(comment_above(declared.span))
            yield Remark(f"A member of the enum `{enum}`.")
        case LocalVariable(item, local):
            yield Code(f"{local.name}: {type_of(program, found)}")
            if found.role in _IN_PATTERN:
                yield Remark(_IN_PATTERN[found.role].format(local.name))
            if local.is_parameter:
                yield Remark(f"A parameter of `{item.name}`." if item.name else "A parameter.")
            else:
                yield Quoted(comment_above(item.span(local.declaration)))
        case BuiltinType(type_) if type_ is not types.UNKNOWN:
            yield Code(str(type_))
            if types.is_column(type_) and not types.is_open(type_):
                yield Remark(f"A type with {counted(types.value_count(type_), 'value')}.")
        case IncludedFile(key, path) if key in program.files:
            yield Quoted(str(path))


def _heading(symbol: Symbol, item: Item) -> str:
    if symbol.kind is Kind.BROKEN:
        return abridged(LINE_BREAK.split(item.span(item.node).text, 1)[0].removesuffix("{"), 120)
    if isinstance(symbol.type, types.Enum) and symbol.kind is Kind.ENUM:
        members = symbol.type.members
        shown = [*members[:_MOST_NAMES], "..."] if len(members) > _MOST_NAMES else members
        return f"{symbol} {{ {', '.join(shown)} }}"
    return str(symbol)


def _action(program: Program, item: Item, node: tree.Action) -> Iterator[Block]:
    yield Code(_excerpt(item.span(node.poss))) if node.poss else Remark("It has no precondition.")
    symbols = program.names.symbols
    for verb, roles in (("Reads", (Role.READ,)), ("Writes", _WRITES)):
        fluents = [name for name in _names_used(item, roles) if name in symbols and symbols[name].kind is Kind.FLUENT]
        if fluents:
            yield Remark(f"{verb} {_quoted(fluents)}.")


def _names_used(item: Item, roles: tuple[Role, ...]) -> list[str]:
    return list(dict.fromkeys(name.text for name, role in item.facts.references.items() if role in roles))


def _quoted(names: list[str]) -> str:
    return listed([f"`{name}`" for name in names], most=_MOST_NAMES)


def _excerpt(span: Span) -> str:
    first, *rest = (line[:300] for line in LINE_BREAK.split(span.text))
    lines = [first, *dedent("\n".join(rest)).split("\n")] if rest else [first]
    if rest and not rest[-1].lstrip().startswith(("}", ")")):  # no closing bracket shows where the margin is
        lines[1:] = [f"  {line}" for line in lines[1:]]
    return "\n".join(lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 2], "  ...", lines[-1]])
