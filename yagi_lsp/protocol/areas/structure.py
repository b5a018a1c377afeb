"""Folding, selection ranges and links."""

from lsprotocol import types as lsp

from yagi_lsp.features.document import Document
from yagi_lsp.features.folding import Folder
from yagi_lsp.features.links import links
from yagi_lsp.features.selection import selection_ranges
from yagi_lsp.protocol.diagnostics import Json
from yagi_lsp.protocol.server import Plain, Server


def register(server: Server) -> None:
    client, folder = server.client, Folder()

    @server.on_document(lsp.TEXT_DOCUMENT_FOLDING_RANGE)
    def on_folding(document: Document, params: lsp.FoldingRangeParams) -> Plain:
        folds = folder.folds(document)
        limit = client.capability("text_document.folding_range.range_limit")
        if limit and len(folds) > limit:
            folds = sorted(sorted(folds, key=lambda fold: fold.first - fold.last)[:limit])
        kinds = client.capability("text_document.folding_range.folding_range_kind.value_set")
        ranges: list[Json] = []
        for first, last, kind in folds:
            ranges.append({"startLine": first, "endLine": last})
            if kind and (kinds is None or kind in kinds):
                ranges[-1]["kind"] = kind
        return Plain(ranges)

    @server.on_document(lsp.TEXT_DOCUMENT_SELECTION_RANGE)
    def on_selection(document: Document, params: lsp.SelectionRangeParams) -> list[lsp.SelectionRange | None]:
        answers = []
        for position in params.positions:
            answer = None
            for span in reversed(selection_ranges(document, client.offset(document.file, position))):
                answer = lsp.SelectionRange(client.range(span), answer)
            answers.append(answer)
        return answers

    @server.on_document(lsp.TEXT_DOCUMENT_DOCUMENT_LINK)
    def on_links(document: Document, params: lsp.DocumentLinkParams) -> list[lsp.DocumentLink]:
        return [lsp.DocumentLink(client.range(span), client.uri(path)) for span, path in links(document)]
