"""A fault in the layout must never reach a file."""

import pytest

from tests.formatting.layouts import formatted
from yagi_lang.syntax.formatting.page import Page

TEXT = "proc  a() { b(); -1 < 0; } # one\nproc b() {;}\n"


@pytest.mark.parametrize(("old", "new"), [("b();", "b()"), ("# one", ""), ("proc b", "procb"), ("{}", "{ a(); }")])
def test_a_layout_that_changes_the_program_is_refused(monkeypatch, old, new):
    lines = Page.lines
    monkeypatch.setattr(Page, "lines", lambda page: [line.replace(old, new) for line in lines(page)])
    with pytest.raises(RuntimeError, match="change the meaning"):
        formatted(TEXT)
