"""What every feature starts from."""

from dataclasses import dataclass
from functools import cached_property

from yagi_lang.semantics.program import Item, Program
from yagi_lang.source.text import SourceFile
from yagi_lang.syntax.parser import ParsedFile


@dataclass(frozen=True)
class Document:
    """One file, as part of one checked program."""

    program: Program
    parsed: ParsedFile

    @property
    def file(self) -> SourceFile:
        return self.parsed.source

    @cached_property
    def items(self) -> list[Item]:
        """The file's own declarations, in order."""
        file = self.file
        return [item for item in self.program.items if item.file is file]

    def items_touching(self, start: int, end: int) -> list[Item]:
        return [
            item for item in self.items if item.base + item.node.start <= end and start <= item.base + item.node.end
        ]
