"""The server that each area of the protocol registers its handlers with."""

import json
import traceback
from collections.abc import Callable
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInternalError, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from yagi_lsp.features.document import Document
from yagi_lsp.protocol.client import Client
from yagi_lsp.protocol.diagnostics import Json, Publisher
from yagi_lsp.protocol.plain import Plain
from yagi_lsp.workspace.workspace import Workspace

P = TypeVar("P")

_NOT_INITIALIZED = lsp.ResponseError(lsp.ErrorCodes.ServerNotInitialized, "The first request must be `initialize`")
_SHUT_DOWN = lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "The server has been shut down")


class _Protocol(LanguageServerProtocol):
    """Answers every request, also those that pygls would drop."""

    @property
    def is_active(self) -> bool:
        return self._workspace is not None and not self._shutdown

    def receive(self, data: Json) -> None:
        method = data.get("method")
        if not self.is_active and method not in (lsp.INITIALIZE, lsp.EXIT):
            self._refuse(data, _SHUT_DOWN if self._shutdown else _NOT_INITIALIZED)
        elif method and self.get_message_type(method) is None and method not in self.fm.features:
            self._refuse(data, lsp.ResponseError(lsp.ErrorCodes.MethodNotFound, f"Unknown method `{method}`"))
        elif method != lsp.CANCEL_REQUEST or data["params"]["id"] in self._request_futures:
            try:
                message = self.structure_message({**data, "jsonrpc": self.VERSION})
            except JsonRpcException:
                self._refuse(data, JsonRpcInvalidParams(f"Invalid parameters for `{method}`").to_response_error())
            else:
                self.handle_message(message)

    def publish(self, params: Json) -> None:
        self._send_data({"jsonrpc": self.VERSION, "method": lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, "params": params})

    def _send_response(self, msg_id: int | str, result: Any = None, error: lsp.ResponseError | None = None) -> None:
        if isinstance(result, Plain) and self.writer:
            self._result_types.pop(msg_id, None)
            body = f'{{"jsonrpc": "{self.VERSION}", "id": {json.dumps(msg_id)}, "result": {result.text}}}'.encode()
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        else:
            super()._send_response(msg_id, result, error)

    def _refuse(self, data: Json, error: lsp.ResponseError) -> None:
        if "id" in data and "method" in data:
            self._send_response(data["id"], error=error)


class Server(LanguageServer):
    """Handlers run one at a time, and none may be `async`. pygls's own `workspace` holds no documents."""

    protocol: _Protocol

    def __init__(self, version: str) -> None:
        super().__init__("yagi-lsp", version, protocol_cls=_Protocol)
        self.client = Client()
        self.project = Workspace(self.report_bug)
        self.publisher = Publisher(self.client, self.project, self.protocol.publish)
        self._has_shown_bug = False
        # pygls ends lines where editors do not, so it must not apply edits.
        for method in (lsp.TEXT_DOCUMENT_DID_OPEN, lsp.TEXT_DOCUMENT_DID_CHANGE, lsp.TEXT_DOCUMENT_DID_CLOSE):
            del self.protocol.fm.builtin_features[method]

    def document(self, uri: str) -> Document | None:
        return self.project.document(self.client.path(uri))

    def on_document(self, method: str, options: object = None) -> Callable[[Callable[[Document, P], object]], None]:
        """Register `handler(document, params)`. For a file that cannot be read, the answer is null."""

        def register(handler: Callable[[Document, P], object]) -> None:
            @self.feature(method, options)
            def handle(params: Any) -> object:
                document = self.document(params.text_document.uri)
                return handler(document, params) if document else None

        return register

    def on_position(
        self, method: str, options: object = None
    ) -> Callable[[Callable[[Document, int, P], object]], None]:
        """Register `handler(document, offset, params)`."""

        def register(handler: Callable[[Document, int, P], object]) -> None:
            @self.on_document(method, options)
            def handle(document: Document, params: Any) -> object:
                return handler(document, self.client.offset(document.file, params.position), params)

        return register

    def report_server_error(self, error: Exception, source: object) -> None:
        """A handler refuses by raising a `JsonRpcException`. Anything else is a bug."""
        if isinstance(error, JsonRpcInternalError) or not isinstance(error, JsonRpcException):
            self.report_bug(error)

    def report_bug(self, error: Exception) -> None:
        """Logged as an error each time, which fails any test, but shown to the user only once."""
        trace = traceback.format_exc()
        self.window_log_message(lsp.LogMessageParams(lsp.MessageType.Error, f"Internal error: {error}\n{trace}"))
        if not self._has_shown_bug:
            self._has_shown_bug = True
            message = "yagi-lsp met an internal error and carries on. Its log has the details for a bug report."
            self.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Error, message))
