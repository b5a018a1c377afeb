"""A small client for the debug adapter, which runs as a process."""

import json
import queue
import re
import subprocess
import sys
import threading

_SECONDS = 60


class Refused(Exception):
    pass


class Client:
    """Lines are named by the `#marks` that end them."""

    def __init__(self, folder):
        self.folder = folder
        self.process = subprocess.Popen(
            [sys.executable, "-m", "yagi_lsp.debug", "--stdio"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.events = []
        self.printed = []
        self.stop = {}
        self._messages = queue.Queue()
        self._seq = 0
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        with self.process.stdout as stream:
            while header := stream.readline():
                stream.readline()
                self._messages.put(json.loads(stream.read(int(header.split(b":")[1]))))
        self._messages.put(None)

    def _receive(self):
        message = self._messages.get(timeout=_SECONDS)
        assert message is not None, "the adapter has gone"
        if message.get("event") == "output":
            self.printed.append((message["body"]["category"], message["body"]["output"].rstrip("\n")))
        elif message["type"] == "event":
            self.events.append(message)
        return message

    def write(self, data):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(data), data))
        self.process.stdin.flush()

    def request(self, command, **arguments):
        self._seq += 1
        self.write(
            json.dumps({"seq": self._seq, "type": "request", "command": command, "arguments": arguments}).encode()
        )
        while (message := self._receive()).get("request_seq") != self._seq:
            pass
        if not message["success"]:
            error = message["body"]["error"]
            raise Refused(re.sub(r"\{(\w+)\}", lambda found: error["variables"][found[1]], error["format"]))
        return message["body"]

    def event(self, *names):
        while not (found := [event for event in self.events if event["event"] in names]):
            self._receive()
        self.events.remove(found[0])
        return found[0]["body"]

    def close(self):
        self.process.stdin.close()
        assert self.process.wait(_SECONDS) == 0

    def launch(self, text, *marks, filters=("failure",), **arguments):
        """Gives the first stop. A mark may come with the fields of its breakpoint."""
        self.load(text, **arguments)
        self.break_at(*marks)
        self.request("setExceptionBreakpoints", filters=filters)
        return self.go("configurationDone")

    def load(self, text, name="program.yagi", **arguments):
        self.lines, self.path = text.split("\n"), self.folder / name
        self.path.write_text(text, encoding="utf-8")
        if not self._seq:
            self.request("initialize", adapterID="yagi", supportsVariableType=True)
        self.request("launch", program=str(self.path), **arguments)

    def break_at(self, *marks):
        points = [mark if isinstance(mark, tuple) else (mark, {}) for mark in marks]
        points = [{"line": self.line(mark), **more} for mark, more in points]
        return self.request("setBreakpoints", source={"path": str(self.path)}, breakpoints=points)["breakpoints"]

    def line(self, mark):
        return next(number for number, text in enumerate(self.lines, 1) if text.endswith(f"#{mark}"))

    def go(self, command):
        self.request(command, threadId=self.stop.get("threadId", 1))
        return self.settle()

    def settle(self):
        """The mark of the next stop, or the exit code."""
        self.stop = self.event("stopped", "exited")
        if "exitCode" in self.stop:
            return self.stop["exitCode"]
        return self.lines[self.frames()[0]["line"] - 1].rpartition("#")[2]

    def walk(self, command, count):
        return [self.go(command) for _ in range(count)]

    def frames(self):
        return self.request("stackTrace", threadId=self.stop.get("threadId", 1))["stackFrames"]

    def scope(self, name, frame=0):
        scopes = self.request("scopes", frameId=self.frames()[frame]["id"])["scopes"]
        (reference,) = [scope["variablesReference"] for scope in scopes if scope["name"] == name]
        return {v["name"]: v["value"] for v in self.request("variables", variablesReference=reference)["variables"]}

    def value(self, expression, context="watch", frame=0):
        frame_id = self.frames()[frame]["id"]
        return self.request("evaluate", expression=expression, context=context, frameId=frame_id)["result"]

    def output(self, category):
        return [text for kind, text in self.printed if kind == category]
