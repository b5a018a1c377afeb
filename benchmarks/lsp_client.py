"""The least of an editor, so that what is timed is the server and the protocol."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any


class Client:
    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-m", "yagi_lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        assert self._process.stdin and self._process.stdout
        self._to_server, self._from_server = self._process.stdin, self._process.stdout
        self._last_id = 0
        capabilities = {"textDocument": {"publishDiagnostics": {"versionSupport": True}}}
        self.request("initialize", {"capabilities": capabilities, "rootUri": folder.as_uri()})
        self.notify("initialized", {})

    def notify(self, method: str, params: object) -> None:
        self._send({"method": method, "params": params})

    def request(self, method: str, params: object) -> Any:
        self._last_id += 1
        self._send({"id": self._last_id, "method": method, "params": params})
        while (message := self._receive()).get("id") != self._last_id or "method" in message:
            pass
        return message["result"]

    def diagnostics(self, version: int) -> list[object]:
        """Waits for those of this version of the text."""
        while True:
            message = self._receive()
            if message.get("method") == "textDocument/publishDiagnostics" and message["params"]["version"] == version:
                return list(message["params"]["diagnostics"])

    def megabytes(self) -> float:
        """Resident memory. It needs a POSIX system."""
        status = Path(f"/proc/{self._process.pid}/status")
        if status.exists():
            return int(status.read_text().partition("VmRSS:")[2].split()[0]) / 1024
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._process.pid)])) / 1024

    def close(self) -> None:
        self._to_server.close()
        self._process.wait()

    def _send(self, message: dict[str, object]) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._to_server.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._to_server.flush()

    def _receive(self) -> Any:
        headers = {}
        while line := self._from_server.readline().strip():
            name, _, value = line.partition(b":")
            headers[name.lower()] = value
        if not headers:
            raise EOFError("the server has ended")
        return json.loads(self._from_server.read(int(headers[b"content-length"])))
