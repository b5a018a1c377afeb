"""Parses a legacy file as one chunk: its comments span lines, and its top-level statements share variables."""

from functools import cache, partial
from pathlib import Path

from yagi_lang.syntax import tree
from yagi_lang.syntax.chunks import Chunk, build_chunk
from yagi_lang.syntax.grammar import Grammar
from yagi_lang.syntax.legacy import tree as legacy
from yagi_lang.syntax.legacy.builder import Builder
from yagi_lang.syntax.legacy.recovery import recover
from yagi_lang.syntax.legacy.tokens import scan
from yagi_lang.syntax.tokens import Scan

_MOST_UNMENTIONED = 50  # variables that a statement does not mention serve only suggestions


@cache
def grammar() -> Grammar:
    return Grammar(Path(__file__).with_name("legacy.lark"), Builder())


def _parse(text: str, scanned: Scan) -> Chunk:
    chunk = build_chunk(text, scanned, grammar(), partial(recover, grammar()))
    chunk.is_legacy = True
    return chunk


def parse_chunk(text: str) -> Chunk:
    chunk = _parse(text, scan(text))
    assigned: dict[str, bool] = {}
    for script in (node for node in chunk.declarations if isinstance(node, legacy.Script)):
        statement = script.body.statements[0]
        parts = list(tree.walk(statement))
        chunk.inherited[script] = _handed_to(parts, assigned)
        for part in parts:
            if isinstance(part, tree.Assignment) and isinstance(part.target, tree.Variable):
                assigned[part.target.text] = assigned.get(part.target.text) or part in tree.children(statement)
    return chunk


def _handed_to(parts: list[tree.Node], assigned: dict[str, bool]) -> dict[str, bool]:
    """A copy of all variables for each statement would take quadratic room."""
    if len(assigned) <= _MOST_UNMENTIONED:
        return dict(assigned)
    return {part.text: assigned[part.text] for part in parts if type(part) is tree.Variable and part.text in assigned}


def parse_statements(text: str) -> Chunk:
    """Statements as in a procedure's body, with the last `;` optional, as a chunk of one nameless procedure."""
    scanned = scan(text)
    scanned.wrap(("proc", "NAME", "(", ")"), (";", "end proc"))
    return _parse(text, scanned)
