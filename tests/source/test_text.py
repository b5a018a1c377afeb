from pathlib import Path

import pytest

from yagi_lang.source.text import SourceFile, Span
from yagi_lang.source.wording import abridged, counted, listed, nearest, one_edit_away


def test_lines_end_where_editors_end_them():
    source = SourceFile(Path("a.yagi"), "a\r\nb\rc\fd\u2028e\nf")
    assert [source.line(number) for number in range(4)] == ["a", "b", "c\fd\u2028e", "f"]
    assert str(Span(source, 7, 8)) == "a.yagi:3:3"


@pytest.mark.parametrize(
    ("word", "meant"), [("kitchen", "Kitchen"), ("Kitchn", "Kitchen"), ("og", "go"), ("elevator", None), ("go", None)]
)
def test_a_misspelling_finds_its_word(word, meant):
    assert nearest(word, ["Kitchen", "go", "Hall"]) == meant


def test_slips_of_the_finger():
    slips = set(one_edit_away("move"))
    assert {"mve", "moves", "mvoe", "mode"} <= slips
    assert "mv" not in slips


def test_phrases():
    assert [counted(1, "column"), counted(2000, "search")] == ["1 column", "2,000 searches"]
    assert [listed(list("abc"), "or"), listed(list("abc"), most=2)] == ["a, b or c", "a, b and 1 more"]
    assert abridged("one\n  two three", 10) == "one two..."
