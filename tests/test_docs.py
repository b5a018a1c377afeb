"""The manual's examples. A block tagged `yagi` is a whole program; a fragment takes another tag."""

import re
import shlex
from pathlib import Path

import pytest

import yagi_lang
from yagi_lang.cli.main import main

ROOT = Path(__file__).parent.parent
TESTED_ELSEWHERE = ("diagnostics.md", "editors.md")
PAGES = sorted(path.name for path in (ROOT / "docs").glob("*.md") if path.name not in TESTED_ELSEWHERE)


def read(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, tag):
    return re.findall(rf"^```{tag}\n(.*?)^```$", read(page), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("text", [pytest.param(text, id=page) for page in PAGES for text in blocks(page, "yagi")])
def test_programs_are_clean(text):
    assert list(map(str, yagi_lang.loads(text).diagnostics)) == []


def test_python_examples_run():
    examples = blocks("python.md", "python")
    assert examples
    exec("\n".join(examples), {})


def test_every_export_is_documented():
    assert [name for name in yagi_lang.__all__ if f"`{name}`" not in read("python.md")] == []


@pytest.mark.parametrize("command", blocks("running.md", "sh")[0].splitlines())
def test_commands_succeed(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(command)[1:]) == 0


@pytest.mark.parametrize("transcript", blocks("running.md", "console"), ids=lambda text: text.split()[2])
def test_explanations_are_as_shown(transcript, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("door.yagi").write_text(blocks("running.md", "yagi")[0], encoding="utf-8")
    command, _, shown = transcript.partition("\n")
    assert main(shlex.split(command)[2:]) == 1
    assert "".join(capsys.readouterr()) == shown
