"""Go to definition and to type definition."""

from lsprotocol import types as lsp

from yagi_lsp.features.definition import Link, definition, type_definition
from yagi_lsp.features.document import Document
from yagi_lsp.protocol.server import Server

Places = list[lsp.Location] | list[lsp.LocationLink] | None


def register(server: Server) -> None:
    client = server.client

    def places(links: list[Link], feature: str) -> Places:
        if not client.capability(f"text_document.{feature}.link_support"):
            return [client.location(link.name) for link in links] or None
        return [
            lsp.LocationLink(client.uri(name.file.path), client.range(whole), client.range(name), client.range(origin))
            for origin, name, whole in links
        ] or None

    @server.on_position(lsp.TEXT_DOCUMENT_DEFINITION)
    def on_definition(document: Document, offset: int, params: lsp.DefinitionParams) -> Places:
        return places(definition(document, offset), "definition")

    @server.on_position(lsp.TEXT_DOCUMENT_TYPE_DEFINITION)
    def on_type_definition(document: Document, offset: int, params: lsp.TypeDefinitionParams) -> Places:
        return places(type_definition(document, offset), "type_definition")
