from pathlib import Path

import pytest

from yagi_lang.source.text import SourceFile
from yagi_lang.syntax import tree
from yagi_lang.syntax.parser import parse_file, parse_statements


def expression(text):
    chunk = parse_statements(text)
    assert not chunk.findings
    return chunk.declarations[0].body.statements[0].expression


def bracketed(text, node):
    """The source, with each operation in angle brackets."""
    pieces, position = [], node.start
    for child in sorted(tree.children(node), key=lambda child: child.start):
        pieces += [text[position : child.start], bracketed(text, child)]
        position = child.end
    inner = "".join(pieces) + text[position : node.end]
    operations = (tree.Arithmetic, tree.Logic, tree.Comparison, tree.Assignment, tree.Unary, tree.Cast, tree.Quantifier)
    return f"«{inner}»" if isinstance(node, operations) else inner


@pytest.mark.parametrize(
    "expected",
    [
        "«1 - 2 - «3 * 4»»",
        "««$a -1» < 2»",
        "«$b = «a -> «b || «c && «!d»»»»»",
        "««int[0:2] $x» + «-1»»",
        "«a && «exists [$x] in f such «b || c»»»",
        "«!«for [$x] in f such «a -> b»»»",
    ],
)
def test_precedence_and_spans(expected):
    text = expected.replace("«", "").replace("»", "")
    assert bracketed(text, expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "value"),
    [("42", 42), ("0x2a", 42), ("0b101", 5), ("017", 15), (".5", 0.5), (r'"a\n\u00e9\101#"', "a\néA#")],
)
def test_literals(text, value):
    assert expression(text).value == value


@pytest.mark.parametrize("name", ["x", "Küche", "部屋", "कमरा", "new", "List", "from"])
def test_names_in_any_script(name):
    assert expression(f"{name}[]").target.text == name


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_each_declaration_is_a_chunk_that_keeps_its_comments(newline):
    text = newline.join(["fluent f[] # one", "action a() {", "signal s()", "}", "proc p() {}"])
    chunks = [chunk for _, chunk in parse_file(SourceFile(Path(), text)).chunks]
    assert [[node.name.text for node in chunk.declarations] for chunk in chunks] == [["f"], ["a"], ["p"]]
    assert [comment.text for comment in chunks[0].comments] == ["# one"]
    assert not any(chunk.findings for chunk in chunks)
