import json

from yagi_lsp.protocol.plain import Movable, array


def test_lines_move_and_text_that_looks_like_one_does_not():
    items = Movable([{"line": 1, "detail": '"line": 1 %d é'}, {"startLine": 0, "endLine": 2}])
    moved = [{"line": 11, "detail": '"line": 1 %d é'}, {"startLine": 10, "endLine": 12}]
    assert json.loads(array([(0, Movable([])), (10, items)]).text) == moved
