"""Hover."""

from lsprotocol import types as lsp

from yagi_lsp.features.document import Document
from yagi_lsp.features.hover import hover
from yagi_lsp.protocol.server import Server


def register(server: Server) -> None:
    client = server.client

    @server.on_position(lsp.TEXT_DOCUMENT_HOVER)
    def on_hover(document: Document, offset: int, params: lsp.HoverParams) -> lsp.Hover | None:
        found = hover(document, offset)
        if found is None:
            return None
        formats = client.capability("text_document.hover.content_format")
        return lsp.Hover(client.markup(found.blocks, formats), client.range(found.span))
