"""Hands out the comments and blank lines of a legacy file as its code is written."""

import re
import textwrap
from bisect import bisect_left

from yagi_lang.source.text import LINE_BREAK
from yagi_lang.syntax.chunks import Chunk
from yagi_lang.syntax.tokens import Token

_SAME_LINE = re.compile(r"[ \t;]*")


def as_comment(text: str) -> list[str]:
    return [f"# {line}".rstrip() for line in LINE_BREAK.split(text)]


def _converted(comment: Token) -> list[str]:
    if comment.text.startswith("//"):
        text = comment.text.lstrip("/")
        marks = "#" * (len(comment.text) - len(text) - 1)
        return [f"{marks} {text.removeprefix(' ')}".rstrip()]
    first, *rest = LINE_BREAK.split(comment.text[2:-2])
    if all(line.lstrip().startswith("*") for line in rest if line.strip()):
        rest = [re.sub(r"^\s*\*(?: |(?!\*))|^\s+", "", line) for line in rest]
    else:
        rest = textwrap.dedent("\n".join(rest)).split("\n")
    first = "" if first.strip() == "*" else first.strip()
    return as_comment("\n".join([first, *rest]).rstrip().lstrip("\n"))


class Comments:
    """Those from `start` on. Each is given once."""

    def __init__(self, chunk: Chunk, start: int) -> None:
        self._text, self._all = chunk.text, chunk.comments
        self._go_to(start)

    def _go_to(self, offset: int) -> None:
        self._next, self.position = bisect_left(self._all, offset, key=lambda comment: comment.start), offset

    def resume_after(self, end: int) -> None:
        """Passes over the code that ends here, and the comment beside it."""
        self._go_to(end)
        self.beside([], end)

    def before(self, offset: int) -> list[str]:
        lines = []
        while self._next < len(self._all) and (comment := self._all[self._next]).start < offset:
            lines += self.gap(comment.start) + _converted(comment)
            self._next, self.position = self._next + 1, max(self.position, comment.end)
        return lines

    def above(self, offset: int) -> list[str]:
        """What stands before the code that starts here."""
        return self.before(offset) + self.gap(offset)

    def gap(self, offset: int) -> list[str]:
        """A blank line, if there is one just before the offset."""
        start = offset
        while start and self._text[start - 1].isspace():
            start -= 1
        return [""] if len(LINE_BREAK.findall(self._text[start:offset])) > 1 else []

    def beside(self, lines: list[str], end: int) -> list[str]:
        """The lines of the code that ends here, with the comment that follows it on its line."""
        self.position = max(self.position, end)
        comment = self._all[self._next] if self._next < len(self._all) else None
        if comment is None or comment.start < end or not _SAME_LINE.fullmatch(self._text, end, comment.start):
            return lines
        if len(converted := _converted(comment)) > 1:
            return lines
        self._next, self.position = self._next + 1, comment.end
        return [*lines[:-1], f"{lines[-1]}  {converted[0]}"] if lines else converted
