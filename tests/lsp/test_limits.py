"""Every feature answers on programs of the largest stated sizes, and on files that cannot be read."""

import os

import pytest

from tests.lsp.direct import Direct, range_in
from yagi_lang.source import limits

BODIES = {
    "chain": " + ".join(["$x"] * 5_000) + " > 0;",
    "arms": " else ".join(f"if ($x == {n}) {{}}" for n in range(1_000)),
    "nested": "if ($x > 1) {" * 100 + "}" * 100,
    "too deep": "(" * 2 * limits.NESTING + "$x" + ")" * 2 * limits.NESTING + ";",
}


def check(folder, text, offset=0):
    """Gives the diagnostics' codes by file name, and the answers."""
    editor, uri = Direct(folder, {}), (folder / "main.yagi").as_uri()
    editor.open(uri, text)
    answers = editor.ask_all(uri, range_in(text, offset, offset))
    codes = {uri.rpartition("/")[2]: [one["code"] for one in found] for uri, found in editor.diagnostics.items()}
    return codes, answers


@pytest.mark.parametrize("name", BODIES)
def test_large_programs(tmp_path, name):
    text = f"proc main(int $x) {{ {BODIES[name]} }}"
    codes, answers = check(tmp_path, text, text.rindex("$x"))
    assert bool(codes["main.yagi"]) == (name == "too deep")
    (selection,), steps = answers["selectionRange"], 0
    while selection := selection.get("parent"):
        steps += 1
    assert 0 < steps < 100


def test_includes_and_settings_that_are_not_plain_text(tmp_path):
    (tmp_path / "wide.yagi").write_text("proc é() {}", encoding="utf-16")
    (tmp_path / "old.yagi").write_text("proc ü() {}", encoding="cp1252")
    (tmp_path / "folder.yagi").mkdir()
    (tmp_path / "yagi.toml").write_bytes(b"[\xff")
    includes = "".join(f'include "{name}"\n' for name in ("wide.yagi", "old.yagi", "folder.yagi", os.devnull))
    text = includes + "proc main() { é(); ü(); }"
    codes, answers = check(tmp_path, text, text.index("é"))
    assert codes["main.yagi"] == ["unreadable-include"] * 2
    assert codes["old.yagi"] and codes["yagi.toml"]
    assert answers["definition"][0]["uri"].endswith("wide.yagi")


def test_a_buffer_past_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 20)
    editor, uri, text = Direct(tmp_path, {}), "untitled:1", "proc main() { a(); }"
    editor.open(uri, text)
    for _ in range(2):
        editor.edit(uri, range_in(text, 0, 0), " ")
    (shown,) = [message["params"] for message in editor.received if message["method"] == "window/showMessage"]
    assert "larger than the limit" in shown["message"]
    assert (editor.diagnostics[uri], editor.ask("documentSymbol", uri, range_in(text, 0, 0))) == ([], None)
    editor.edit(uri, range_in(text, 0, 2), "")
    assert editor.diagnostics[uri]
