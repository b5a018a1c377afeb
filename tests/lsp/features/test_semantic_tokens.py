from tests.lsp.fixture import FOLDER, fixture
from yagi_lang.source.text import SourceFile
from yagi_lsp.features.pieces import PerPiece
from yagi_lsp.features.semantic_tokens import colours


def described(piece):
    text = piece.chunk.text
    return [f"{text[start:end]} {'.'.join((style.type, *style.modifiers))}" for start, end, style in colours(piece)]


def check(text, *expected):
    """The colours of the last declaration."""
    assert PerPiece(described)(fixture(text).document)[-1][1] == list(expected)


def test_binding_and_filtering_differ_in_type_and_so_do_fluents_and_facts():
    check(
        "fluent f[boolean]\nfact g[boolean] {}\nproc p() { pick [$x] in f such exists [$x] in g; }",
        *("proc keyword", "p function.declaration", "pick keyword", "$x variable.declaration.definition"),
        *("in keyword", "f property", "such keyword", "exists keyword", "$x enumMember.readonly"),
        *("in keyword", "g struct.readonly"),
    )


def test_writes_literals_and_comments():
    check(
        'enum E { A }\nfluent f[E]\naction a(int $n) { do { f += [E.A]; $n += 1; "s"; nope; } } # c',
        *("action keyword", "a method.declaration", "int type.defaultLibrary", "$n parameter.declaration"),
        *("do keyword", "f property.modification", "E enum", "A enumMember", "$n parameter.modification"),
        *("1 number", '"s" string', "# c comment"),
    )


def test_text_that_recovery_skipped():
    check(
        "fluent f[]\nproc p() { ) f ] $y ( ; }", "proc keyword", "p function.declaration", "f property", "$y variable"
    )


def test_only_what_an_edit_changes_is_made_again():
    made = []
    answers = PerPiece(lambda piece: made.append(piece.chunk.text) or described(piece))
    text = "fluent f[]\nproc p() { true; }\nignoreunused(f)"
    workspace, path = fixture(text).workspace, FOLDER / "main.yagi"
    answers(workspace.document(path))
    for old, new, expected in [
        ("true;", "\ntrue;", ["proc p() { \ntrue; }\n"]),
        ("fluent f[]", "fact f[] {}", ["fact f[] {}\n", "ignoreunused(f)"]),
    ]:
        made.clear()
        text = text.replace(old, new)
        workspace.set_text(SourceFile(path, text))
        assert answers(workspace.document(path)) == PerPiece(described)(fixture(text).document)
        assert made == expected
