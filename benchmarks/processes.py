"""Timing whole processes. It needs a POSIX system."""

import compileall
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from threading import Timer
from time import perf_counter
from typing import NamedTuple

_PACKAGE = Path(__file__).resolve().parents[1] / "yagi_lang"
YAGI = [sys.executable, "-m", "yagi_lang"]


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(command: Sequence[str | Path], timeout: float, repeats: int = 1, folder: Path | None = None) -> Timed | None:
    """The median of some runs, or None if one takes longer than `timeout`."""
    compileall.compile_dir(_PACKAGE, quiet=1)  # as `pip install` does
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            started = perf_counter()
            process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder, start_new_session=True)
            alarm = Timer(timeout, os.killpg, (process.pid, signal.SIGKILL))
            alarm.start()
            _, status, usage = os.wait4(process.pid, 0)
            seconds, process.returncode = perf_counter() - started, status
            alarm.cancel()
            if seconds >= timeout:
                return None
            output.seek(0)
            runs.append(Timed(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read()))
    return sorted(runs)[repeats // 2]
