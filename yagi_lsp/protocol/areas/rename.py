"""Rename, and the question before it."""

from collections.abc import Iterator
from contextlib import contextmanager

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from yagi_lsp.features.document import Document
from yagi_lsp.features.rename import RenameError, prepare_rename, rename
from yagi_lsp.protocol.server import Server


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except RenameError as error:
        raise JsonRpcException(str(error), lsp.LSPErrorCodes.RequestFailed.value) from None


def register(server: Server) -> None:
    client = server.client

    @server.on_position(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
    def on_prepare(document: Document, offset: int, params: lsp.PrepareRenameParams) -> lsp.PrepareRenamePlaceholder:
        with _refusing():
            span = prepare_rename(document, offset).span
        return lsp.PrepareRenamePlaceholder(client.range(span), span.text)

    @server.on_position(lsp.TEXT_DOCUMENT_RENAME)
    def on_rename(document: Document, offset: int, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
        with _refusing():
            text, spans = rename(document, offset, params.new_name, server.project.documents)
        return client.workspace_edit((span, text) for span in spans)
