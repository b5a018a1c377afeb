"""How the client counts lines and columns, and how it writes paths."""

import os
from pathlib import Path
from typing import Any

from yagi_lang.source.text import SourceFile, Span
from yagi_lsp.debug.connection import Refusal, field
from yagi_lsp.positions import Positions
from yagi_lsp.uris import file_path
from yagi_lsp.wire import Json


class Client:
    """Made from the arguments of `initialize`. Columns always count UTF-16 code units."""

    def __init__(self, arguments: Any = None) -> None:
        self.first_line = int(field(arguments, "linesStartAt1", bool, True))
        self.first_column = int(field(arguments, "columnsStartAt1", bool, True))
        self.shows_types = field(arguments, "supportsVariableType", bool, False)
        self.pages_variables = field(arguments, "supportsVariablePaging", bool, False)
        self._uses_uris = field(arguments, "pathFormat", str, "path") == "uri"
        self._positions = Positions("utf-16")
        self._texts: list[SourceFile] = []  # that are in no file, such as the entry

    def path(self, written: str, folder: str = "") -> Path:
        return file_path(written) or Path(os.path.abspath(os.path.join(file_path(folder) or folder, written)))

    def offset(self, file: SourceFile, line: int, column: int | None) -> int:
        """Without a column, that of the line's first word."""
        line = max(line - self.first_line, 0)
        if column is None and line < len(file.line_starts):
            text = file.line(line)
            return file.line_starts[line] + len(text) - len(text.lstrip())
        return self._positions.offset(file, line, max((column or 0) - self.first_column, 0))

    def place(self, span: Span) -> Json:
        line, column = self._positions.position(span.file, span.start)
        return {"source": self._source(span.file), "line": line + self.first_line, "column": column + self.first_column}

    def range(self, span: Span) -> Json:
        """Ends with its first line, so that a compound statement is not lit up as a whole."""
        file = span.file
        line = file.position(span.start)[0]
        column = self._positions.position(file, min(span.end, file.line_starts[line] + len(file.line(line))))[1]
        return self.place(span) | {"endLine": line + self.first_line, "endColumn": column + self.first_column}

    def text(self, reference: int) -> str:
        if not 0 < reference <= len(self._texts):
            raise Refusal("There is no such source")
        return self._texts[reference - 1].text

    def _source(self, file: SourceFile) -> Json:
        if file.path.is_absolute():
            return {"name": file.path.name, "path": file.path.as_uri() if self._uses_uris else str(file.path)}
        if file not in self._texts:
            self._texts.append(file)
        return {"name": file.path.name, "sourceReference": self._texts.index(file) + 1}
