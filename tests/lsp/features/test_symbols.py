from tests.lsp.fixture import fixture
from yagi_lsp.features.symbols import all_entries, matching


def entries(text):
    return all_entries(fixture(text).document.parsed)


def test_outline_with_a_half_typed_declaration():
    text = """
        enum Room { Hall }
        fluent at[Room,
                  boolean]
        sense boolean open(Room $r)
        proc half(Room $r) { pick [
        situation S {}
        proc
        """
    assert [(entry.container, entry.name, entry.detail) for entry in entries(text)] == [
        ("", "Room", "enum"),
        ("Room", "Hall", ""),
        ("", "at", "fluent [Room, boolean]"),
        ("", "open", "sense boolean (Room $r)"),
        ("", "half", "procedure (Room $r)"),
        ("", "S", "situation"),
    ]


def test_a_declaration_that_recovery_skipped():
    (entry,) = entries("proc half ) ) ] , , (")
    assert (entry.name_span.text, entry.detail) == ("half", "declaration")


def test_search_puts_the_best_first():
    found = entries("proc getOut() {}\nproc ago() {}\nproc gone() {}\nenum E { Go, dog }\nproc go() {}")
    assert [entry.name for entry in matching(found, "go")] == ["go", "Go", "gone", "ago", "getOut"]
    assert [entry.name for entry in matching(found, "e.d")] == ["dog"]
    assert matching(found, "") == found
