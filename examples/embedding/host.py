"""A host for `yagi run --host stdio`. It needs only pipes and JSON, so it carries over to any language."""

import json
import subprocess
import sys
from pathlib import Path

YAGI = [sys.executable, "-m", "yagi_lang"]  # the same as `yagi`


def main() -> None:
    calls = ["Dune", "Crater"]
    command = [*YAGI, "run", str(Path(__file__).with_name("rover.yagi")), "--host", "stdio"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as rover:

        def send(**message: object) -> None:
            print(json.dumps(message), file=rover.stdin, flush=True)

        for line in rover.stdout or ():
            match json.loads(line):
                case {"type": "hello", "version": version} if version != 1:
                    send(type="cancel")
                case {"type": "waiting"} if calls:
                    send(type="event", name="found", args=[calls.pop(0)])
                case {"type": "waiting"}:
                    send(type="close")
                case {"type": "signal", "name": name}:
                    print("The rover signals", name)
                case {"type": "error", "message": message}:
                    sys.exit(message)
                case {"type": "end", "status": status, "fluents": fluents}:
                    print(status, fluents["samples"])


if __name__ == "__main__":
    main()
