import os
import re
import select
import signal
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty")

ENDLESS = """fluent n[int]
situation S0 { n = [0]; }
action up() { do { pick [$x] in n; for [$i] in [int[1:200]] such $i != -$x; n = [$x + 1]; } }
proc climb() { while (true) { up(); } }
proc main() { search climb(); }
"""


def read_until(terminal, ending):
    shown = b""
    while ending not in shown:
        assert select.select([terminal], [], [], 60)[0], shown
        shown += os.read(terminal, 4096)
    return shown


@pytest.mark.parametrize("command", ["run", "plan"])
def test_a_terminal_shows_progress_and_ctrl_c_wipes_it(tmp_path, command):
    path = tmp_path / "endless.yagi"
    path.write_text(ENDLESS)
    terminal, device = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "yagi_lang", command, path],
        stderr=device,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as process:
        try:
            assert re.match(rb"\rSearching: [\d,]+ states in [\d.]+ s", read_until(terminal, b"(Ctrl-C stops)"))
            read_until(terminal, b"(Ctrl-C stops)")  # the line is kept up to date
            process.send_signal(signal.SIGINT)
            assert re.search(rb"\r +\rinterrupted", read_until(terminal, b"interrupted"))
            assert process.wait(60) == 130
        finally:
            process.kill()
            os.close(terminal)
            os.close(device)
