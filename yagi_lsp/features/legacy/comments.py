"""The `//` or `/* */` comment that documents a legacy declaration."""

import re
from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from yagi_lang.source.text import LINE_BREAK, SourceFile, Span
from yagi_lang.syntax.legacy.tokens import scan
from yagi_lang.syntax.tokens import Token

_LICENCE = re.compile(r"copyright|©|\blicen[cs]e|\bwarrant(?:y|ies)\b|rights reserved|public domain", re.IGNORECASE)
_DIRECTIVE = re.compile(r"//\s*yagi:")
_MARGIN = re.compile(r"^\s*(?:/{2,}|\*+(?!\S))? ?")


class Comment(NamedTuple):
    start: int  # that of what it documents, if there is none
    text: str


@lru_cache(maxsize=4)  # completion asks for every name
def _comments(text: str) -> tuple[list[Token], int]:
    """With the offset at which the code starts."""
    scanned = scan(text)
    return scanned.comments, scanned.tokens[0].start


def comment_of(span: Span) -> Comment:
    """One block comment or a run of line comments, directly above the span. A file's licence documents nothing."""
    file, start = span.file, span.start
    comments, code_start = _comments(file.text)
    run: list[Token] = []
    for index in reversed(range(bisect_right(comments, start, key=lambda comment: comment.end))):
        comment = comments[index]
        gap = file.text[comment.end : start]
        if gap.strip() or len(LINE_BREAK.findall(gap)) > 1 or not _starts_line(file, comment.start):
            break
        if run and "/*" in (comment.text[:2], run[-1].text[:2]):
            break
        run.append(comment)
        start = comment.start
    text = "\n".join(_prose(comment.text) for comment in reversed(run) if not _DIRECTIVE.match(comment.text)).strip()
    return Comment(span.start, "") if start < code_start and _LICENCE.search(text) else Comment(start, text)


def _starts_line(file: SourceFile, offset: int) -> bool:
    number, column = file.position(offset)
    return not file.line(number)[:column].strip()


def _prose(comment: str) -> str:
    inner = comment[2:-2].strip("*") if comment.startswith("/*") else comment
    return "\n".join(_MARGIN.sub("", line).rstrip() for line in LINE_BREAK.split(inner))
