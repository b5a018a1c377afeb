import pytest

from yagi_lang.syntax import table_cache
from yagi_lang.syntax.builder import Builder
from yagi_lang.syntax.grammar import Grammar


@pytest.fixture
def accepts(tmp_path, monkeypatch):
    monkeypatch.setattr(table_cache, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    (tmp_path / "one.lark").write_text("%declare WORD\nstart: WORD\n")

    def accepts_():
        grammar = Grammar(tmp_path / "one.lark", Builder())
        return grammar.advance(grammar.start, "WORD") is not None

    return accepts_


@pytest.mark.parametrize("damage", [lambda data: data[:100], lambda data: data.replace(b"WORD", b"WORM")])
def test_damaged_tables_are_built_again(accepts, tmp_path, damage):
    assert accepts()
    [tables] = (tmp_path / "cache").glob("*.lark-cache")
    tables.write_bytes(damage(tables.read_bytes()))
    assert accepts()
    written = tables.stat().st_mtime_ns
    assert accepts() and tables.stat().st_mtime_ns == written


def test_a_cache_that_cannot_be_written_is_done_without(accepts, tmp_path):
    (tmp_path / "cache").write_text("a file, not a folder")
    assert accepts()
