"""Parses a file one chunk at a time, so that an edit costs one chunk and a mistake spoils no other."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from yagi_lang.source import limits
from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Finding
from yagi_lang.source.text import SourceFile
from yagi_lang.syntax import tree
from yagi_lang.syntax.grammar import grammar
from yagi_lang.syntax.recovery import recover
from yagi_lang.syntax.tokens import DECLARATION_KEYWORDS, MOST_FINDINGS, Scan, Token, scan

# `signal` and `sense` also occur inside actions. No string or comment spans lines, so this needs no tokens.
# A keyword before `,`, `(` or `[` is being misused as a name, inside some declaration.
_STARTERS = "|".join(sorted(DECLARATION_KEYWORDS - {"signal", "sense", "ignoreunused"}))
_DEFINITIONS = r"(?:const|type)[ \t]+\w+[ \t]*=|function[ \t]+\w+[ \t]*\(|exogenous[ \t]+action\b"
_CHUNK_START = re.compile(
    rf"[\r\n](?:(?:{_STARTERS}|ignoreunused)\b|{_DEFINITIONS}|[ \t]++(?:{_STARTERS})[ \t]+[\w\"])"
)
_SPLIT_EVENT = re.compile(r"exogenous(?:\s|#[^\r\n]*+)*?[\r\n](?=[ \t]*action\b)")
_MOST_FILE_FINDINGS = 500  # recovery is slow next to parsing, and so many mean that this is hardly YAGI


@dataclass(slots=True, eq=False)
class Chunk:
    """The text from a line that starts a declaration up to the next such line: usually one declaration.

    `damaged` holds the statements, clauses and declarations whose own text, apart from nested blocks, was
    guessed by recovery. What is wrong with them has been said.
    """

    text: str
    declarations: list[tree.Declaration]
    comments: list[Token]
    findings: list[Finding]
    damaged: set[tree.Node] = field(default_factory=set)


@dataclass(slots=True, eq=False)
class ParsedFile:
    source: SourceFile
    chunks: list[tuple[int, Chunk]]  # each with the offset at which it starts


def parse_chunk(text: str) -> Chunk:
    return _parse(text, scan(text))


def parse_file(source: SourceFile, parse: Callable[[str], Chunk] = parse_chunk) -> ParsedFile:
    """`parse` lets a caller answer from a cache."""
    text = source.text
    starts = [0, *[match.start() + 1 for match in _CHUNK_START.finditer(text)], len(text)]
    if joined := {match.end() for match in _SPLIT_EVENT.finditer(text)}:
        starts = [start for start in starts if start not in joined]
    chunks: list[tuple[int, Chunk]] = []
    findings = 0
    for start, end in pairwise(starts):
        if findings >= _MOST_FILE_FINDINGS:
            return ParsedFile(source, [*chunks, (start, _unread(text[start:]))])
        chunks.append((start, chunk := parse(text[start:end])))
        findings += len(chunk.findings)
    return ParsedFile(source, chunks)


def _unread(text: str) -> Chunk:
    node = tree.BrokenDeclaration(0, len(text), tree.Name(0, 0, ""))
    message = "There are too many syntax errors to check the rest of this file"
    return Chunk(text, [node], [], [Finding(Code.TOO_MANY_ERRORS, message, 0, 0, hint="Mend those above first.")])


def parse_statements(text: str) -> Chunk:
    """Statements as in a procedure's body, with the last `;` optional, as a chunk of one nameless procedure."""
    scanned = scan(text)
    last = scanned.tokens[-1].end
    scanned.tokens[:0] = [Token(kind, "", 0, 0) for kind in ("proc", "NAME", "(", ")", "{")]
    scanned.tokens[-1:-1] = [Token(kind, "", last, last) for kind in (";", "}")]
    chunk = _parse(text, scanned)
    if len(chunk.declarations) > 1 and not chunk.findings:
        extra = chunk.declarations[1]
        message = "Expected statements, found a declaration"
        chunk.findings.append(Finding(Code.UNEXPECTED_TOKEN, message, extra.start, extra.end))
    return chunk


def _parse(text: str, scanned: Scan) -> Chunk:
    parsed = grammar().parse(scanned.tokens)
    if parsed is None:
        recover(text, scanned)
        parsed = grammar().parse(scanned.tokens)
        assert parsed is not None, "recovery leaves tokens that parse"
    chunk = Chunk(text, parsed.declarations, scanned.comments, scanned.findings)
    # Each level of nesting takes a stack entry or an operator of its own.
    if parsed.deepest_stack > limits.NESTING // 8 or text.count("=") + text.count("?") > limits.NESTING // 8:
        chunk.declarations = [_within_nesting_limit(declaration, chunk) for declaration in chunk.declarations]
    for offset in scanned.damage:
        _mark_damage(chunk, offset)
    for finding in parsed.findings[:MOST_FINDINGS]:
        if _owner(chunk, finding.start) not in chunk.damaged:
            chunk.findings.append(finding)
            _mark_damage(chunk, finding.start)
    return chunk


def _owner(chunk: Chunk, offset: int) -> tree.Node | None:
    declarations = [d for d in chunk.declarations if d.start <= offset <= d.end]
    if not declarations:
        return None
    owners = (tree.Statement, tree.Clause, tree.Declaration)
    return [node for node in tree.path_to(declarations[-1], offset) if isinstance(node, owners)][-1]


def _mark_damage(chunk: Chunk, offset: int) -> None:
    if owner := _owner(chunk, offset):
        chunk.damaged.add(owner)


def _within_nesting_limit(declaration: tree.Declaration, chunk: Chunk) -> tree.Declaration:
    """Later stages recurse over the tree, so they never get one that is too deep."""
    pending: list[tuple[tree.Node, int]] = [(declaration, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > limits.NESTING:
            message = f"This is nested more than {limits.NESTING} levels deep"
            hint = "Move the inner part to a procedure or a variable of its own."
            chunk.findings.append(Finding(Code.TOO_DEEP, message, node.start, node.start + 1, hint=hint))
            name = getattr(declaration, "name", tree.Name(declaration.start, declaration.start, ""))
            return tree.BrokenDeclaration(declaration.start, declaration.end, name)
        counts = not isinstance(node, tree.Statement | tree.Arm | tree.Clause | tree.Declaration)
        pending.extend((child, depth + counts) for child in tree.children(node))
    return declaration
