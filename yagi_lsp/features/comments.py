"""The comment that documents a declaration."""

import re

from yagi_lang.source.dialects import is_legacy
from yagi_lang.source.text import Span
from yagi_lsp.features.legacy.comments import comment_of

_DIRECTIVE = re.compile(r"#\s*yagi:")


def comment_above(span: Span) -> str:
    """The comment lines directly above the span, if it is the first thing on its line."""
    file = span.file
    if is_legacy(file.path):
        return comment_of(span).text
    number, column = file.position(span.start)
    if file.line(number)[:column].strip():
        return ""
    lines = []
    while number > 0 and (line := file.line(number - 1).strip()).startswith("#"):
        number -= 1
        if not _DIRECTIVE.match(line):
            lines.append(line.lstrip("#").removeprefix(" "))
    return "\n".join(reversed(lines)).strip()
