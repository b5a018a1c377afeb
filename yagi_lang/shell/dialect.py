"""All that the shell needs to know of a syntax. Everything else works on the tree."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, Protocol

from yagi_lang.runtime.values import Value
from yagi_lang.semantics.types import Type
from yagi_lang.source.text import SourceFile
from yagi_lang.syntax.chunks import Chunk
from yagi_lang.syntax.parser import ParsedFile

Colour = Literal["keyword", "variable", "number", "string", "comment"]


class Declarations(NamedTuple):
    source: SourceFile


class Statements(NamedTuple):
    """The chunk holds one nameless procedure."""

    source: SourceFile
    chunk: Chunk


class Lines(Protocol):
    def peek(self) -> str | None:
        """The next line without its ending, or None if there is none."""

    def pop(self) -> str: ...


class Dialect(Protocol):
    keywords: frozenset[str]

    def is_complete(self, text: str) -> bool:
        """False if more lines could mend it. A mistake is complete."""

    def take_input(self, lines: Lines) -> str:
        """The next line, and those that belong with it."""

    def parse_input(self, source: SourceFile) -> list[Declarations | Statements]: ...

    def parse_file(self, source: SourceFile) -> ParsedFile: ...

    def value_text(self, value: Value, type_: Type, most_rows: int | None = None) -> str: ...

    def colours(self, line: str) -> Iterable[tuple[int, int, Colour]]:
        """The start and end of each coloured part, in order."""
