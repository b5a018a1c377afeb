"""Formatting of a document or a range. There is one style, so the editor's options are not read."""

from lsprotocol import types as lsp

from yagi_lang.source.diagnostics import Edit
from yagi_lang.source.text import Span
from yagi_lsp.features.document import Document
from yagi_lsp.features.formatting import format_document, format_range
from yagi_lsp.protocol.server import Server


def register(server: Server) -> None:
    client = server.client

    def text_edits(document: Document, edits: list[Edit]) -> list[lsp.TextEdit]:
        return [lsp.TextEdit(client.range(Span(document.file, start, end)), text) for start, end, text in edits]

    @server.on_document(lsp.TEXT_DOCUMENT_FORMATTING)
    def on_formatting(document: Document, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
        return text_edits(document, format_document(document.parsed))

    @server.on_document(lsp.TEXT_DOCUMENT_RANGE_FORMATTING)
    def on_range_formatting(document: Document, params: lsp.DocumentRangeFormattingParams) -> list[lsp.TextEdit]:
        span = client.span(document.file, params.range)
        return text_edits(document, format_range(document.parsed, span.start, span.end))
