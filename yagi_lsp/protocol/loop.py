"""The main loop: one message at a time, with diagnostics after each change and a look at the disk when idle."""

import gc
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any, cast

from lsprotocol import types as lsp
from pygls import io_

from yagi_lsp.protocol.areas import register_all
from yagi_lsp.protocol.diagnostics import Json
from yagi_lsp.protocol.server import Server

_IDLE_SECONDS = 0.5
_SCAN_SHARE = 0.02  # of the time, at most, goes to looking through the folders


class _Inbox:
    """Reads ahead on a thread, in the place of the protocol that pygls's reader expects."""

    def __init__(self) -> None:
        self.messages: SimpleQueue[Json] = SimpleQueue()
        Thread(target=self._read, daemon=True).start()

    def structure_message(self, data: Json) -> Json:
        return data

    def handle_message(self, message: object) -> None:
        if isinstance(message, dict):
            self.messages.put(message)

    def _read(self) -> None:
        try:
            # Not `sys.stdin`, whose lock Python needs in order to exit.
            with open(sys.stdin.fileno(), "rb", closefd=False) as stream:
                io_.run(Event(), stream, cast(Any, self))
        finally:
            self.messages.put({"method": lsp.EXIT})


class _Loop:
    def __init__(self, server: Server, inbox: _Inbox) -> None:
        self._server = server
        self._messages = inbox.messages
        self._next_scan = 0.0
        self._client_was_seen = False

    def run(self) -> None:
        while self._client_is_there():
            try:
                message = self._messages.get(timeout=_IDLE_SECONDS)
            except Empty:
                self._contained(self._poll)
            else:
                self._contained(self._handle, message)

    def _handle(self, message: Json) -> None:
        if "id" in message:
            self._contained(self._publish)  # no answer is newer than the diagnostics
        self._server.protocol.receive(message)
        # Edits that are already waiting are applied together. Nothing ever waits for more.
        if "id" not in message and (message.get("method") != lsp.TEXT_DOCUMENT_DID_CHANGE or self._messages.empty()):
            self._publish()
            gc.collect(1)  # now, while the user reads, rather than during the next keystroke

    def _poll(self) -> None:
        """Not every client watches files, and none watches those outside its folders."""
        start = time.monotonic()
        if start >= self._next_scan and self._server.client.open_files:
            self._server.project.disk_changed()
            self._next_scan = start + (time.monotonic() - start) / _SCAN_SHARE
        self._publish()

    def _publish(self) -> None:
        if self._server.protocol.is_active:
            self._server.publisher.publish()

    def _contained(self, action: Callable[..., None], *arguments: object) -> None:
        try:
            action(*arguments)
        except BrokenPipeError:
            raise
        except Exception as error:
            self._server.report_bug(error)

    def _client_is_there(self) -> bool:
        """The end of input usually tells, but another process may have inherited the pipe."""
        process = self._server.process_id
        if not process or process < 0 or os.name != "posix":  # on Windows, signal 0 is Ctrl+C
            return True
        try:
            with suppress(PermissionError):
                os.kill(process, 0)
        except ProcessLookupError:
            return not self._client_was_seen  # from inside a container, it never is
        self._client_was_seen = True
        return True


def serve(version: str) -> int:
    """Serve on standard input and output. `exit`, or the end of input, raises `SystemExit`."""
    server = Server(version)
    register_all(server)
    # Syntax trees are many long-lived objects. Looking through them for cycles would stall keystrokes.
    gc.freeze()
    gc.set_threshold(200_000, 20, 100)
    with suppress(BrokenPipeError), open(sys.stdout.fileno(), "wb", closefd=False) as output:
        sys.stdout = sys.stderr  # a stray `print` must not corrupt the protocol
        server.protocol.set_writer(io_.StdoutWriter(output))
        _Loop(server, _Inbox()).run()
    return 1
