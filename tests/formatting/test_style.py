from textwrap import dedent, indent

import pytest

from tests.formatting.layouts import formatted
from yagi_lang.syntax.formatting import style
from yagi_lang.syntax.formatting.formatter import UnformattableError

A, B, C = "a" * 40, "b" * 40, "c" * 40


def check(text, expected):
    expected = dedent(expected).strip("\n") + "\n"
    assert formatted(text) == expected
    assert formatted(expected) == expected


def check_body(text, expected):
    check(f"proc p() {{\n{text}\n}}", "proc p() {\n" + indent(dedent(expected).strip("\n"), "  ") + "\n}")


def test_spacing_of_declarations():
    check(
        'include"a.yagi";enum E{A,B};fluent f [ E,int [0 : 2] ] fact g[E]{[E . A]}sense{[E]}look ( E$e );',
        """
        include "a.yagi"
        enum E { A, B }
        fluent f[E, int[0:2]]
        fact g[E] { [E.A] }
        sense {[E]} look(E $e)
        """,
    )


def test_spacing_of_statements():
    check_body(
        "if(! f [_]){$x=- 1+int[0:2]($y);;}else{f={ [1] };}for[$x]in f such{};",
        """
        if (!f[_]) {
          $x = -1 + int[0:2] ($y);
        } else {
          f = {[1]};
        }
        for [$x] in f such {}
        """,
    )


def test_a_line_holds_100_characters():
    name = "n" * 94
    check_body(f"f(\n{name});", f"f({name});")
    check_body(f"f({name}n);", f"f(\n  {name}n,\n);")


def test_a_trailing_comma_keeps_one_item_a_line():
    check_body("f = {[1], [2],};", "f = {\n  [1],\n  [2],\n};")
    check_body("f = {\n[1],\n[2]\n};", "f = {[1], [2]};")


def test_long_conditions_break_at_their_weakest_operator():
    check_body(f"while ({A} && {B} || {C}) {{}}", f"while (\n  {A} && {B} ||\n  {C}\n) {{}}")
    check_body(f"pick [$x] in f such {A} && {B};", f"pick [$x] in f such\n  {A} && {B};")
    check_body(f"$x = {A} + {B} * 2 - {C};", f"$x = {A} +\n  {B} * 2 -\n  {C};")


def test_single_blank_lines_are_kept_between_things():
    check_body("\n\na();\n\n\n\nb();\nc();\n\n", "a();\n\nb();\nc();")


def test_comments_stay_beside_their_code():
    check_body(
        "# above\nif (a # why\n&& b) { # start\nc( 1 # one\n, 2);\n\n# end\n}",
        """
        # above
        if (
          a &&  # why
          b
        ) {  # start
          c(
            1,  # one
            2,
          );

          # end
        }
        """,
    )


def test_a_line_with_an_ignore_comment_is_not_split():
    line = f"$x = 1; f({A}, {B}, {C});  # yagi: ignore[unused-variable]"
    check_body(line.replace(" = ", "="), line)


@pytest.mark.parametrize(("text", "expected"), [("", ""), (" \n;\n", ""), ("\n\n # a \n\n\n#b", "# a\n\n#b\n")])
def test_files_without_code(text, expected):
    assert formatted(text) == expected


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_line_endings_are_kept(ending):
    expected = "# a\nproc p() {\n  a();\n\n  b();\n}\n".replace("\n", ending)
    assert formatted("# a\nproc p(){a();\n\nb();}".replace("\n", ending)) == expected


@pytest.mark.parametrize("text", ["proc p() { a() }", "fluent f[", "// no\n", "fluent\u00a0f[]", "proc p() { 1<2<3; }"])
def test_syntax_errors_are_refused(text):
    with pytest.raises(UnformattableError):
        formatted(text)


def test_a_layout_that_changes_the_meaning_is_refused(monkeypatch):
    monkeypatch.setattr(style, "_SPACE", style._TIGHT)
    with pytest.raises(RuntimeError, match="would change the meaning"):
        formatted("proc p() { search q(); }")


@pytest.mark.parametrize(
    ("body", "lines"),
    [
        (" || ".join(["a[]"] * 5000) + ";", 5000),
        (" else ".join(["if ($x < 1) { a(); }"] * 1000), 2001),
        ("if ($x < 1) {" * 100 + "a(1, 2);" + "}" * 100, 201),
        ("!" * 280 + "a[];", 1),
    ],
    ids=["chain", "arms", "blocks", "operators"],
)
def test_large_programs(body, lines):
    assert formatted(f"proc p() {{ {body} }}").count("\n") == lines + 2
