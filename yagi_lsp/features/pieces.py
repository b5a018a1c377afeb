"""Answers about a whole file, kept for each chunk, so that an edit costs only the chunks that it changes."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from yagi_lang.semantics.facts import Facts
from yagi_lang.semantics.program import Item, Program
from yagi_lang.semantics.symbols import Symbol
from yagi_lang.source.text import SourceFile
from yagi_lang.syntax.parser import Chunk
from yagi_lsp.features.document import Document

T = TypeVar("T")

_MOST_FILES = 16


class Piece:
    """One checked chunk. What is made of it must not depend on where it stands: offsets are the chunk's own."""

    def __init__(self, program: Program, chunk: Chunk, items: list[Item]) -> None:
        self.program = program
        self.chunk = chunk
        self.items = items
        self.looked_up: dict[str, Symbol | None] = {}

    @cached_property
    def source(self) -> SourceFile:
        """A chunk starts a line, so its columns are those of its file."""
        return SourceFile(Path(), self.chunk.text)

    def symbol(self, name: str) -> Symbol | None:
        """The way to look up a name, since the answer is made again when the symbol changes."""
        symbol = self.looked_up[name] = self.program.names.symbols.get(name)
        return symbol


class _Kept(NamedTuple, Generic[T]):
    facts: list[Facts]
    names: tuple[str, ...]
    symbols: list[Symbol | None]
    answer: T


class PerPiece(Generic[T]):
    def __init__(self, make: Callable[[Piece], T]) -> None:
        self._make = make
        self._files: dict[Path, dict[Chunk, _Kept[T]]] = {}  # the latest last

    def __call__(self, document: Document, start: int = 0, end: int | None = None) -> list[tuple[int, T]]:
        """The first line and the answer of each chunk that touches the range."""
        file, program, chunks = document.file, document.program, document.parsed.chunks
        end = len(file.text) if end is None else end
        old = self._files.pop(file.path, {})
        kept = self._files[file.path] = {chunk: old[chunk] for _, chunk in chunks if chunk in old}
        if len(self._files) > _MOST_FILES:
            del self._files[next(iter(self._files))]
        items_at: dict[int, list[Item]] = {}
        for item in document.items:
            items_at.setdefault(item.base, []).append(item)
        symbol_of = program.names.symbols.get
        answers = []
        for base, chunk in chunks:
            if base > end or base + len(chunk.text) < start:
                continue
            items = items_at.get(base, [])
            facts = [item.facts for item in items]
            entry = kept.get(chunk)
            if entry is None or entry.facts != facts or entry.symbols != list(map(symbol_of, entry.names)):
                piece = Piece(program, chunk, items)
                answer = self._make(piece)
                entry = kept[chunk] = _Kept(facts, tuple(piece.looked_up), list(piece.looked_up.values()), answer)
            answers.append((file.position(base)[0], entry.answer))
        return answers
