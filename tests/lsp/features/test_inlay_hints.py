import re

import pytest

from tests.lsp.fixture import fixture
from yagi_lsp.features.inlay_hints import inlay_hints
from yagi_lsp.features.pieces import PerPiece

LIBRARY = "#- lib.yagi\nenum Room { Hall }\nfluent at[Room, int[0:3]]\naction go(Room $to, int $speed) {}"


def annotated(piece):
    text = piece.chunk.text
    for offset, label, _ in reversed(inlay_hints(piece)):
        text = f"{text[:offset]}«{label}»{text[offset:]}"
    return text


@pytest.mark.parametrize(
    "body",
    [
        "pick [«binds»$r«: Room», «filters»$n] in at;",
        "pick [«binds»$a«: boolean», «filters»$a] in [boolean, boolean];",
        "$r«: Room»; pick [«binds»$r«: Room», _] in at;",
        '[$a«: float», $b«: string»] = [1.5, ""]; $a = 2.5;',
        "$to«: Room» = Room.Hall; go($to, «speed:»$n);",
        "$a = nope; nope(1);",
        "go(«to:»Room.Hall, \n",
        "pick [«binds»$r, «filters»$n] in \n",
    ],
)
def test_hints(body):
    text = f'include "lib.yagi"\nproc p(int $n) {{\n{body}}}\n'
    document = fixture(re.sub("«.*?»", "", text) + LIBRARY).document
    assert "".join(answer for _, answer in PerPiece(annotated)(document)) == text
