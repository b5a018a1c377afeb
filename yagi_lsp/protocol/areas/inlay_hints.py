"""Inlay hints."""

from lsprotocol import types as lsp

from yagi_lsp.features.document import Document
from yagi_lsp.features.inlay_hints import HintKind, inlay_hints
from yagi_lsp.features.pieces import PerPiece, Piece
from yagi_lsp.protocol.diagnostics import Json
from yagi_lsp.protocol.server import Plain, Server

_LOOKS: dict[HintKind, Json] = {
    HintKind.TYPE: {"kind": lsp.InlayHintKind.Type.value},
    HintKind.PARAMETER: {"kind": lsp.InlayHintKind.Parameter.value, "paddingRight": True},
    HintKind.PATTERN: {"paddingRight": True},
}


def register(server: Server) -> None:
    client = server.client

    @PerPiece
    def unplaced(piece: Piece) -> list[tuple[int, int, Json]]:
        return [
            (*client.positions.position(piece.source, offset), {"label": label, **_LOOKS[kind]})
            for offset, label, kind in inlay_hints(piece)
        ]

    @server.on_document(lsp.TEXT_DOCUMENT_INLAY_HINT)
    def on_inlay_hints(document: Document, params: lsp.InlayHintParams) -> Plain:
        file, start, end = client.span(document.file, params.range)
        first, last = client.positions.position(file, start), client.positions.position(file, end)
        return Plain(
            [
                {"position": {"line": top + line, "character": column}, **hint}
                for top, hints in unplaced(document, start, end)
                for line, column, hint in hints
                if first <= (top + line, column) <= last
            ]
        )
