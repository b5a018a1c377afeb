import os
import shutil
import subprocess

import pytest

from yagi_lang.cli.main import main

IN_BASH = 'source ./script; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _shtab_yagi; printf "%s\\n" "${COMPREPLY[@]}"'


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("yagi ch", ["check"]),
        ("yagi plan --max", ["--max-actions", "--max-states"]),
        ("yagi check --format s", ["sarif"]),
        ("yagi explain unknown-na", ["unknown-name"]),
        ("yagi run --json ro", ["robot.y", "robot.yagi", "rooms"]),
        ("yagi migrate rob", ["robot.y"]),
        ("yagi init ro", ["rooms"]),
    ],
)
def test_bash_completes(line, offered, tmp_path, capsys):
    assert main(["completions", "bash"]) == 0
    (tmp_path / "script").write_text(capsys.readouterr().out, encoding="utf-8")
    (tmp_path / "rooms").mkdir()
    for name in ("robot.yagi", "robot.y", "robot.txt"):
        (tmp_path / name).touch()
    command = ["bash", "-c", IN_BASH, "bash", *line.split()]
    assert sorted(subprocess.check_output(command, cwd=tmp_path, text=True).split()) == offered


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_other_scripts_have_the_words(shell, capsys):
    assert main(["completions", shell]) == 0
    script = capsys.readouterr().out
    assert all(word in script for word in ("migrate", "max-states", "sarif", "unknown-name", "*.yagi"))
