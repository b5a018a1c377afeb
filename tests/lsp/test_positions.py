import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.lsp.fixture import FOLDER
from yagi_lang.source.text import SourceFile
from yagi_lsp.positions import Positions
from yagi_lsp.uris import document_path, file_path


@given(st.text("aé€😀\n\f\u2028\ud800"), st.sampled_from(["utf-8", "utf-16", "utf-32"]))
def test_round_trip(text, encoding):
    file, positions = SourceFile(FOLDER, text), Positions(encoding)
    for offset in range(len(text) + 1):
        assert positions.offset(file, *positions.position(file, offset)) == offset


@pytest.mark.parametrize(("line", "column", "offset"), [(0, 1, 0), (0, 2, 1), (0, 99, 2), (1, 99, 5), (9, 0, 5)])
def test_clamping(line, column, offset):
    assert Positions().offset(SourceFile(FOLDER, "😀a\r\nb"), line, column) == offset


def test_uris():
    path = FOLDER / "ä b%20#;+.yagi"
    assert file_path(path.as_uri()) == path
    assert document_path("untitled:a/b", FOLDER).parent == FOLDER
