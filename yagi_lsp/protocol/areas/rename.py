"""Rename, and the question before it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
        edits: dict[Path, list[lsp.TextEdit]] = {}
        for span in spans:
            edits.setdefault(span.file.path, []).append(lsp.TextEdit(client.range(span), text))
        if not client.capability("workspace.workspace_edit.document_changes"):
            return lsp.WorkspaceEdit(changes={client.uri(path): found for path, found in edits.items()})
        changes = [lsp.TextDocumentEdit(versioned(path), found) for path, found in edits.items()]
        return lsp.WorkspaceEdit(document_changes=changes)

    def versioned(path: Path) -> lsp.OptionalVersionedTextDocumentIdentifier:
        opened = client.open_file(path)
        return lsp.OptionalVersionedTextDocumentIdentifier(client.uri(path), opened.version if opened else None)
