"""Runs `yagi check` on files in a scratch folder."""

import io
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from yagi_lang.cli.main import main


class Output(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(name="yagi")
def yagi_check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    monkeypatch.setenv("YAGI_TRACEBACK", "1")

    def run(files, flags="", stdin=""):
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return Output(main(["check", *shlex.split(flags)]), *capsys.readouterr())

    return run
