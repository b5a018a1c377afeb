"""Links from includes to their files."""

from collections.abc import Iterator
from pathlib import Path

from yagi_lang.source.text import Span
from yagi_lang.syntax import tree
from yagi_lsp.features.document import Document
from yagi_lsp.features.occurrences import IncludedFile, occurrences_in


def links(document: Document) -> Iterator[tuple[Span, Path]]:
    """The path between its quotes, for each file that could be read."""
    for item in document.items:
        for found in occurrences_in(item) if isinstance(item.node, tree.Include) else ():
            if isinstance(found.target, IncludedFile) and found.target.key in document.program.files:
                file, start, end = found.span
                yield Span(file, start + 1, end - 1), found.target.path
