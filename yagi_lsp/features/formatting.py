"""Formatting as the smallest edits, so that cursors, marks and undo history stay where they are."""

import re
from collections.abc import Iterator
from itertools import pairwise

from yagi_lang.source.diagnostics import Edit
from yagi_lang.source.dialects import is_legacy
from yagi_lang.syntax.formatting.formatter import UnformattableError, format_file
from yagi_lang.syntax.formatting.style import may_move
from yagi_lang.syntax.parser import ParsedFile
from yagi_lang.syntax.tokens import scan

_VISIBLE = re.compile(r"#(?:[^\r\n]*[^ \t\f\r\n])?|[^ \t\f\r\n]")


def format_document(parsed: ParsedFile) -> list[Edit]:
    """In order. A legacy or broken file gets none. Each edit keeps the meaning, whichever others are applied."""
    if is_legacy(parsed.source.path):
        return []
    old = parsed.source.text
    try:
        new = format_file(parsed)
    except UnformattableError:
        return []
    if new == old:
        return []
    edits: list[Edit] = []
    for (start, end), (new_start, new_end) in zip(_stretches(old), _stretches(new), strict=True):
        if old[start:end] != new[new_start:new_end]:
            edits += _edits(start, old[start:end], new[new_start:new_end])
    return edits


def format_range(parsed: ParsedFile, start: int, end: int) -> list[Edit]:
    """The edits on the lines that the range touches. A range that ends where a line starts leaves that line out."""
    file = parsed.source
    first = file.position(start)[0]
    last = file.position(max(start, end - 1))[0]
    return [
        edit
        for edit in format_document(parsed)
        if file.position(edit.start)[0] <= last and first <= file.position(edit.end)[0]
    ]


def _stretches(text: str) -> Iterator[tuple[int, int]]:
    """What lies around the tokens that formatting never adds, drops or moves."""
    start = 0
    for token in scan(text).tokens[:-1]:
        if not may_move(token):
            yield start, token.start
            start = token.end
    yield start, len(text)


def _edits(base: int, old: str, new: str) -> Iterator[Edit]:
    """Where only spacing differs, an edit for each run of it. Otherwise one, so that no part can be left out."""
    if _VISIBLE.findall(old) != _VISIBLE.findall(new):
        yield _trimmed(base, old, new)
        return
    for (start, end), (new_start, new_end) in zip(_spacing(old), _spacing(new), strict=True):
        if old[start:end] != new[new_start:new_end]:
            yield _trimmed(base + start, old[start:end], new[new_start:new_end])


def _spacing(text: str) -> list[tuple[int, int]]:
    visible = [(0, 0), *(match.span() for match in _VISIBLE.finditer(text)), (len(text), 0)]
    return [(before[1], after[0]) for before, after in pairwise(visible)]


def _trimmed(base: int, old: str, new: str) -> Edit:
    """No position lies between the two characters of a CRLF."""
    head = _shared_start(old, new)
    head -= old[:head].endswith("\r")
    old, new = old[head:], new[head:]
    tail = _shared_start(old[::-1], new[::-1])
    tail -= tail > 0 and old[:-tail].endswith("\r")
    return Edit(base + head, base + head + len(old) - tail, new[: len(new) - tail])


def _shared_start(old: str, new: str) -> int:
    shorter = min(len(old), len(new))
    return next((index for index in range(shorter) if old[index] != new[index]), shorter)
