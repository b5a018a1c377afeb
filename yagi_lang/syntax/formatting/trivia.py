"""What the source has between its tokens that formatting keeps: comments and blank lines."""

import re
from typing import NamedTuple

from yagi_lang.source.suppression import MARKER
from yagi_lang.source.text import SourceFile
from yagi_lang.syntax.tokens import Token

_BLANK_LINE = re.compile(r"(?>\r\n?|\n)[ \t\f]*[\r\n]")


class Comment(NamedTuple):
    text: str
    after_code: bool
    after_blank: bool


class Between(NamedTuple):
    """`pinned` tokens share a line with a `# yagi:` comment, which speaks of that line, so they stay together."""

    comments: tuple[Comment, ...] = ()
    ends_blank: bool = False
    pinned: bool = False


_NOTHING = Between()


class Trivia:
    def __init__(self, source: SourceFile, comments: list[Token]) -> None:
        self._source = source
        self._pending = comments[::-1]
        self._pinned_lines = {self._line(comment.start) for comment in comments if MARKER in comment.text}
        self._offset = 0

    def before(self, token: Token) -> Between:
        """What lies between the token that was last asked about and this one."""
        between = self._until(token.start)
        self._offset = token.end
        return between

    def rest(self) -> Between:
        return self._until(len(self._source.text))

    def _until(self, end: int) -> Between:
        start, pending = self._offset, self._pending
        comments = []
        while pending and pending[-1].start < end:
            comment = pending.pop()
            after_code = start > 0 and self._line(start) == self._line(comment.start)
            comments.append(Comment(comment.text, after_code, self._has_blank_line(start, comment.start)))
            start = comment.end
        if self._pinned_lines and self._line(end) in self._pinned_lines and self._line(start) == self._line(end):
            return Between(tuple(comments), pinned=not comments)
        blank = end - start > 1 and self._has_blank_line(start, end)
        return Between(tuple(comments), blank) if comments or blank else _NOTHING

    def on_one_line(self, first: Token, second: Token) -> bool:
        return self._line(first.start) == self._line(second.start)

    def _line(self, offset: int) -> int:
        return self._source.position(offset)[0]

    def _has_blank_line(self, start: int, end: int) -> bool:
        return _BLANK_LINE.search(self._source.text, start, end) is not None
