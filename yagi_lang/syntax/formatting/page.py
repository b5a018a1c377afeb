"""Fits tokens to lines in linear time, after Oppen: a group breaks at all of its gaps or at none.

There is one gap between any two tokens, and comments live in the gaps, so no construct has to think of them.
"""

from dataclasses import dataclass
from enum import Enum, auto

from yagi_lang.syntax.formatting.trivia import Between, Comment, Trivia
from yagi_lang.syntax.tokens import Token

WIDTH = 100
_INDENT = "  "
_LEAST_ROOM = 40  # so that deep nesting does not leave one token a line


class Break(Enum):
    FOR_COMMENT = auto()
    WITH_GROUP = auto()
    ALWAYS = auto()


@dataclass(frozen=True, slots=True)
class Gap:
    """`flat` is its text within a line. Once broken, it starts a line `indent` levels from the current depth."""

    flat: str
    breaks: Break
    indent: int = 0
    opens: bool = False  # it follows an opening bracket
    closes: bool = False  # it comes before a closing one
    comma: bool = False  # broken, it ends the line with a comma
    forces: bool = False  # it breaks its group


LINE = Gap(" ", Break.ALWAYS)


@dataclass(slots=True)
class _Group:
    parent: "_Group | None"
    end: int = 0  # the number of words up to its last
    broken: bool | None = None

    def force(self) -> None:
        group: _Group | None = self
        while group and not group.broken:
            group.broken = True
            group = group.parent


@dataclass(slots=True)
class _Word:
    """A token, and the gap before it."""

    text: str
    gap: Gap
    group: _Group
    depth: int
    between: Between


class Page:
    """Call `gap` between any two `word`s, from within the innermost group that holds both."""

    def __init__(self, trivia: Trivia) -> None:
        self.depth = 0
        self._trivia = trivia
        self._words: list[_Word] = []
        self._group = _Group(None, broken=True)
        self._gap = Gap("", Break.ALWAYS, opens=True), self._group, 0
        self._previous: Token | None = None
        self._overtaken: tuple[Comment, ...] = ()
        self._leads_line = False

    def open_group(self) -> None:
        self._group = _Group(self._group)

    def close_group(self) -> None:
        self._group.end = len(self._words)
        assert self._group.parent
        self._group = self._group.parent

    def gap(self, gap: Gap) -> None:
        self._gap = gap, self._group, self.depth

    def word(self, token: Token, *, ends_line: bool = False) -> None:
        """A token that `ends_line`, as a comma does, never starts one: it moves ahead of any comments."""
        gap, group, depth = self._gap
        between = self._trivia.before(token)
        if self._overtaken or self._leads_line:
            between = Between(self._overtaken + between.comments, between.ends_blank)
            self._overtaken, self._leads_line = (), False
        if ends_line and self._previous:
            self._leads_line = not self._trivia.on_one_line(self._previous, token)
            self._overtaken, between = between.comments, Between()
        if between.pinned and self._words:
            gap = Gap(gap.flat, Break.FOR_COMMENT)
        elif between.comments or gap.forces or gap.breaks is Break.ALWAYS:
            group.force()
        self._words.append(_Word(token.text, gap, group, depth, between))
        self._previous = token

    def lines(self) -> list[str]:
        """The finished page. Its last line is empty, so that joining them ends the text with a line break."""
        words = self._words
        end = Between(self._overtaken + self._trivia.rest().comments)
        words.append(_Word("", LINE if words else self._gap[0], self._group, 0, end))
        widths, stops = self._measure()
        lines: list[str] = []
        line: list[str] = []
        column = limit = 0
        for index, word in enumerate(words):
            gap, group = word.gap, word.group
            if gap.breaks is Break.WITH_GROUP and group.broken is None:
                group.broken = False
                if column + widths[stops[group.end]] - widths[index] > limit:
                    group.force()
            if word.between.comments or (group.broken and gap.breaks is not Break.FOR_COMMENT):
                lines += _end_line("".join(line), word)
                line = [_INDENT * (word.depth + gap.indent)]
                column = len(line[0])
                limit = max(WIDTH, column + _LEAST_ROOM)
            else:
                line.append(gap.flat)
                column += len(gap.flat)
            line.append(word.text)
            column += len(word.text)
        return [*lines[1:], ""]

    def _measure(self) -> tuple[list[int], list[int]]:
        """For each word, the flat width of all before its gap, and the first gap from there on that can break."""
        words = self._words
        widths = [0]
        for word in words:
            widths.append(widths[-1] + len(word.gap.flat) + len(word.text))
        stops = list(range(len(words)))
        for index in reversed(range(len(words) - 1)):
            if words[index].gap.breaks is Break.FOR_COMMENT and not words[index].between.comments:
                stops[index] = stops[index + 1]
        return widths, stops


def _end_line(line: str, word: _Word) -> list[str]:
    """The line that ends before the word, and the comments and blank lines that come between the two."""
    gap = word.gap
    lines = [line + "," if gap.comma else line]
    indent = _INDENT * (word.depth + gap.indent + gap.closes)
    for index, comment in enumerate(word.between.comments):
        if index == 0 and comment.after_code:
            lines[0] += "  " + comment.text
            continue
        if comment.after_blank and not (gap.opens and len(lines) == 1):
            lines.append("")
        lines.append(indent + comment.text)
    if word.between.ends_blank and not gap.closes and not (gap.opens and len(lines) == 1):
        lines.append("")
    return lines
