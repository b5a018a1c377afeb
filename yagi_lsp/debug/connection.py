"""Messages on a pair of streams. A thread reads, so that requests arrive while the program runs."""

import json
import os
import sys
import threading
import time
from collections import deque
from typing import Any, BinaryIO, NamedTuple, NoReturn, TypeVar

Json = dict[str, Any]
T = TypeVar("T")

_MOST_BYTES = 256 * 2**20
_SECONDS_TO_LEAVE = 2.0
_JSON_NAMES = {str: "a string", int: "an integer", bool: "true or false", list: "a list", dict: "an object"}


class Refusal(Exception):
    """A request cannot be met. The message is for the person."""


class Request(NamedTuple):
    """`seq` is None for the `disconnect` that stands for the end of the input."""

    seq: int | None
    command: str
    arguments: Any


def field(arguments: Any, name: str, kind: type[T], default: T | None = None) -> T:
    """An argument, which is required unless it has a default."""
    value = arguments.get(name) if isinstance(arguments, dict) else None
    if value is None and default is not None:
        return default
    if type(value) is not kind:
        raise Refusal(f"`{name}` must be {_JSON_NAMES[kind]}")
    return value


class Connection:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self.pending: deque[Request] = deque()
        self._incoming = incoming
        self._outgoing = outgoing
        self._arrived = threading.Condition()
        self._writing = threading.RLock()
        self._seq = 0
        threading.Thread(target=self._listen, daemon=True).start()

    def receive(self) -> Request:
        with self._arrived:
            self._arrived.wait_for(lambda: self.pending)
            return self.pending.popleft()

    def take_early(self, command: str, seconds: float) -> Request | None:
        """A request of this kind ahead of its turn, if one comes soon."""
        with self._arrived:
            request = self._arrived.wait_for(
                lambda: next((request for request in self.pending if request.command == command), None), seconds
            )
            if request:
                self.pending.remove(request)
            return request

    def respond(self, request: Request, body: Json | None = None, *, error: str | None = None) -> None:
        if request.seq is None:
            return
        response = {"type": "response", "request_seq": request.seq, "command": request.command, "success": not error}
        self._send(response | ({"message": error} if error else {}) | {"body": body or {}})

    def event(self, name: str, **body: Any) -> None:
        self._send({"type": "event", "event": name, "body": body})

    def close(self, code: int = 0, answering: Request | None = None) -> NoReturn:
        """Leaves at once: freeing a large search would take seconds, and the reader cannot be joined."""
        with self._writing:
            if answering:
                self.respond(answering)
            os._exit(code)

    def _send(self, message: Json) -> None:
        with self._writing:
            self._seq += 1
            data = json.dumps({"seq": self._seq, **message}).encode()
            try:
                self._outgoing.write(b"Content-Length: %d\r\n\r\n%b" % (len(data), data))
                self._outgoing.flush()
            except OSError:
                self.close()

    def _listen(self) -> None:
        while True:
            request = self._read()
            with self._arrived:
                self.pending.append(request)
                self._arrived.notify()
            if request.command == "disconnect":
                time.sleep(_SECONDS_TO_LEAVE)  # one long statement may keep the program from seeing it
                self.close(answering=request)

    def _read(self) -> Request:
        length = None
        while line := self._incoming.readline(1024):
            name, _, value = line.partition(b":")
            if name.lower() == b"content-length" and value.strip().isdigit() and int(value) <= _MOST_BYTES:
                length = int(value)
            elif not line.strip() and length is not None:
                try:
                    message, length = json.loads(self._incoming.read(length)), None
                    if field(message, "type", str) == "request":
                        return Request(
                            field(message, "seq", int), field(message, "command", str), message.get("arguments")
                        )
                except (ValueError, RecursionError, Refusal) as error:
                    length = None
                    print(f"yagi-dap: ignored a malformed message: {error}", file=sys.stderr, flush=True)
        return Request(None, "disconnect", None)
