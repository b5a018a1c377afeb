import pytest

from tests.lsp.fixture import at_cursor
from yagi_lsp.features.hover import hover
from yagi_lsp.features.markup import Code, Quoted, render

WORLD = """
enum Room {
  # Smells of coffee.
  Kitchen,
  Hall
}
# Not this.

# Where the robot is.
# yagi: ignore[unused-declaration]
# One room.
fluent at[Room]
fluent lit[]
fact door[Room] { [Room.Hall] }
action go(Room $to) {
  poss {
    lit[];
    door[$to];
  }
  do { at = [$to]; }
}
action vanish() { do { at -= [_]; } }
situation S { lit += []; }
"""


def check(text, *expected):
    found = at_cursor(hover, text)
    assert (render(found.blocks, markdown=False).split("\n\n") if found else []) == list(expected)


@pytest.mark.parametrize("variable", ["$0$twice", "$tw$0ice", "$twice$0"])
def test_inferred_range(variable):
    check(f"proc p(int[2:4] $n) {{ {variable} = $n * 2; }}", "$twice: int[4:8]")


def test_narrowed_parameter():
    check("proc p(int[0:9] $n) { $n < 3; $m = $0$n; }", "$n: int[0:2]", "A parameter of `p`.")


def test_variable_declared_without_a_value():
    check("proc p(boolean $b) { $0$x; if ($b) { $x = 1; } else { $x = 5; } $x > 2; }", "$x: int[1:5]")


@pytest.mark.parametrize(("before", "verb"), [("", "binds"), ("$r;", "binds"), ("$r = Room.Hall;", "filters")])
def test_pattern_variable(before, verb):
    code, remark = at_cursor(hover, WORLD + f"proc p() {{ {before} pick [$0$r] in at; }}").blocks[:2]
    assert (code.text, remark.text.split()[1]) == ("$r: Room", verb)


def test_fluent():
    comment = "Where the robot is.\nOne room."
    check(WORLD + "proc p() { at$0[_]; }", "fluent at[Room]", comment, "Changed by `go` and `vanish`.")
    check(WORLD + "proc p() { $0lit[]; }", "fluent lit[]", "No action changes it.")


def test_action():
    poss = "poss {\n  lit[];\n  door[$to];\n}"
    check(WORLD + "proc p() { $0go(Room.Hall); }", "action go(Room $to)", poss, "Reads `lit`.", "Writes `at`.")
    check(WORLD + "proc p() { $0vanish(); }", "action vanish()", "It has no precondition.", "Writes `at`.")


def test_enum_and_member():
    check(WORLD + "proc p($0Room $r) {}", "enum Room { Kitchen, Hall }")
    check(
        WORLD + "proc p() { at[Room.$0Kitchen]; }", "Room.Kitchen", "Smells of coffee.", "A member of the enum `Room`."
    )


def test_builtin_type():
    check("fluent f[$0int[1:2 * 3]]", "int[1:6]", "A type with 6 values.")


def test_comment_belongs_to_the_first_declaration_of_its_line():
    check("# One.\nsignal a() signal $0b()", "signal b()")
    check("signal a() # One.\nsignal $0b()", "signal b()")


def test_beside_errors():
    check("proc p(int[2:4] $n) {\n  nope(;\n  $0$twice = $n * 2;\n", "$twice: int[4:8]")


@pytest.mark.parametrize("text", ["", "# a$0t\nfluent at[]", "proc p() { no$0pe(); }", "proc p() {  $0  }"])
def test_nothing(text):
    check(text)


def test_program_text_stays_text():
    blocks = [Quoted("# *a* [b](c) <d> _e_ f_g\n1. `h`\n---"), Code('poss ("```")')]
    quoted = "\\# \\*a\\* \\[b\\](c) \\<d> \\_e\\_ f_g  \n1\\. \\`h\\`  \n\\---"
    assert render(blocks, markdown=True) == f'{quoted}\n\n````yagi\nposs ("```")\n````'
