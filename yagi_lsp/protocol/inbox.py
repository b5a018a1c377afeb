"""Reads ahead on a thread, so as to know whether more edits follow, and which requests are no longer wanted."""

from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO

from lsprotocol import types as lsp

from yagi_lsp.protocol.dispatch import is_id
from yagi_lsp.wire import read_messages


class Inbox:
    def __init__(self) -> None:
        self.messages: SimpleQueue[object] = SimpleQueue()
        self._cancelled: dict[int | str, bool] = {}  # for each request that waits

    def listen(self, stream: BinaryIO) -> None:
        Thread(target=self._read, args=(stream,), daemon=True).start()

    def put(self, message: object) -> None:
        match message:
            case {"method": lsp.CANCEL_REQUEST, "params": {"id": id_}} if is_id(id_) and id_ in self._cancelled:
                self._cancelled[id_] = True
            case {"method": method, "id": id_} if is_id(id_) and method not in (lsp.INITIALIZE, lsp.SHUTDOWN):
                self._cancelled[id_] = False
        self.messages.put(message)

    def was_cancelled(self, id_: object) -> bool:
        """Ask once, when the request's turn has come."""
        return isinstance(id_, int | str) and self._cancelled.pop(id_, False)

    def _read(self, stream: BinaryIO) -> None:
        try:
            for message in read_messages(stream):
                self.put(message)
        finally:
            self.put({"method": lsp.EXIT})
