"""Answers as JSON text. For a whole file, building objects and encoding them would cost more than the analysis."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_LINE = re.compile(r'("(?:line|startLine|endLine)": )(\d+)')  # inside a string, a quote has a backslash


@dataclass(frozen=True, slots=True)
class Plain:
    text: str


def plain(value: object) -> Plain:
    return Plain(json.dumps(value))


class Movable:
    """Items of an array, encoded once, whose lines count from the start of a chunk."""

    __slots__ = ("_lines", "_template", "count")

    def __init__(self, items: Sequence[object]) -> None:
        text = json.dumps(items)[1:-1].replace("%", "%%")
        self.count = len(items)
        self._lines = [int(line) for _, line in _LINE.findall(text)]
        self._template = _LINE.sub(r"\1%d", text)

    def at(self, first_line: int) -> str:
        return self._template % tuple([first_line + line for line in self._lines])


def array(chunks: Iterable[tuple[int, Movable]]) -> Plain:
    return Plain(f"[{', '.join([items.at(line) for line, items in chunks if items.count])}]")
