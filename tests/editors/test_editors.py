"""The snippets of docs/editors.md, as the whole configuration of the real editors."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

HERE = Path(__file__).parent
MANUAL = (HERE.parents[1] / "docs" / "editors.md").read_text(encoding="utf-8")
PATH = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
# The emoji puts the mistake at a different column in each position encoding.
MAIN = 'include "moves.yagi"\n\nproc main() { wave(); "é🙂" != ""; wvae(); }\n'


def snippets(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.S)


def missing(reason):
    (pytest.fail if os.environ.get("YAGI_REQUIRE_EDITORS") else pytest.skip)(reason)


def check(command, configuration, home):
    """The editor mends a misspelt call, looks the action up, completes it, renames it, and opens `.y` files."""
    project = home / "project"
    project.mkdir()
    (project / "main.yagi").write_text(MAIN, encoding="utf-8")
    (project / "moves.yagi").write_text("action wave() {}\n")
    (project / "old.y").write_text("/*\n" + " * A long licence.\n" * 300 + " */\nfluent at[String];")
    (project / "yacc.y").write_text("%token A\n%%\naction : A ; /*\nfluent at */\n")
    (home / configuration[0]).write_text(configuration[1], encoding="utf-8")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment |= {"PATH": PATH, "HOME": str(home), "LC_ALL": "C.UTF-8"}
    run = subprocess.run(
        command, cwd=project, env=environment, input="y\n", capture_output=True, encoding="utf-8", timeout=300
    )
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout[run.stdout.index("{") :])
    assert seen["underlined"] == "wvae"
    assert seen["defined_in"] == "moves.yagi"
    assert seen["claimed"] == ["old.y"]
    assert "wave" in seen["completions"]
    assert (project / "main.yagi").read_text(encoding="utf-8") == re.sub("wave|wvae", "greet", MAIN)
    assert (project / "moves.yagi").read_text() == "action greet() {}\n"


def neovim(oldest):
    """The last one on PATH that is new enough, so that the system's is tried beside that of the environment."""
    for folder in reversed(PATH.split(os.pathsep)):
        if program := shutil.which("nvim", path=folder):
            banner = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
            if tuple(map(int, re.findall(r"\d+", banner)[:2])) >= oldest:
                return program
    return missing("Neovim {}.{} or newer is not installed".format(*oldest))


@pytest.mark.parametrize(("snippet", "oldest"), [(1, (0, 11)), (2, (0, 7))], ids=["current", "older"])
def test_neovim(snippet, oldest, tmp_path):
    start = [neovim(oldest), "--headless", "-n", "-i", "NONE", "-u", tmp_path / "init.lua", "main.yagi"]
    check([*start, "-S", HERE / "neovim.lua"], ("init.lua", snippets("lua")[0] + snippets("lua")[snippet]), tmp_path)


def test_emacs(tmp_path):
    start = ["emacs", "--batch", "-f", "package-initialize"]
    if not shutil.which("emacs") or subprocess.run([*start, "-l", "eglot"], capture_output=True).returncode:
        missing("Emacs with Eglot is not installed")
    check([*start, "-l", tmp_path / "init.el", "-l", HERE / "emacs.el"], ("init.el", *snippets("elisp")), tmp_path)
