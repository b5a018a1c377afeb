"""The comment that documents a declaration."""

import re

from yagi_lang.source.dialects import is_legacy
from yagi_lang.source.text import LINE_BREAK, Span
from yagi_lsp.features.legacy.comments import comment_of

_DIRECTIVE = re.compile(r"#\s*yagi:")


def comment_above(span: Span) -> str:
    """The comment lines directly above the span, if it is the first thing on its line."""
    file = span.file
    if is_legacy(file.path):
        return comment_of(span).text
    above = file.text[start_with_comment(span) : span.start]
    lines = (line.strip() for line in LINE_BREAK.split(above))
    return "\n".join(line.lstrip("#").removeprefix(" ") for line in lines if not _DIRECTIVE.match(line)).strip()


def start_with_comment(span: Span) -> int:
    """The start of the comment lines directly above the span, or of its line, if it is the first thing there."""
    file = span.file
    if is_legacy(file.path):
        return comment_of(span).start
    number, column = file.position(span.start)
    if file.line(number)[:column].strip():
        return span.start
    while number > 0 and file.line(number - 1).lstrip().startswith("#"):
        number -= 1
    return file.line_starts[number]
