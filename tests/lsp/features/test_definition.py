from tests.lsp.fixture import at_cursor, marked
from yagi_lsp.features.definition import definition, type_definition

LIBRARY = "\n#- lib/world.yagi\nenum Room { Hall }\nenum Cup { Mug }\nfluent at[Cup, Room, Room]\n"
INCLUDE = 'include "lib/world.yagi"\n'


def check(text, *expected, feature=definition):
    assert [marked(link.name) for link in at_cursor(feature, text)] == list(expected)


def test_across_includes():
    check(INCLUDE + "proc p() { $0at[_, _, _]; }" + LIBRARY, "lib/world.yagi: fluent «at»[Cup, Room, Room]")
    check(INCLUDE + "proc p() { $r = Room.Ha$0ll; }" + LIBRARY, "lib/world.yagi: enum Room { «Hall» }")
    check('include "lib/wo$0rld.yagi"' + LIBRARY, "lib/world.yagi: «»enum Room { Hall }")


def test_from_an_included_file_to_its_includer():
    check('include "a.yagi"\nproc q() {}\n#- a.yagi\nproc p() { $0q(); }', "proc «q»() {}")


def test_locals_of_one_name():
    check("proc p() {\nif (true) { $x = 1; }\n$x = 2;\n$x = 3;\n$0$x > 1;\n}", "«$x» = 2;")


def test_half_typed_code():
    check("fluent at[int[0:1]]\nproc p() {\n  $0at[\n}", "fluent «at»[int[0:1]]")
    check("proc p(int $n) {\n  ) ) = = $0$n ] ] in in;\n}", "proc p(int «$n») {")


def test_nowhere():
    check('include "go$0ne.yagi"')
    check("proc p() { no$0pe(); }")
    check("enum E { A }\nproc p() { $x = E.$0B; }")


def test_type_definition():
    room, cup = "lib/world.yagi: enum «Room» { Hall }", "lib/world.yagi: enum «Cup» { Mug }"
    check(INCLUDE + "proc p() { pick [_, $0$r, _] in at; }" + LIBRARY, room, feature=type_definition)
    check(INCLUDE + "proc p() { $0at[_, _, _]; }" + LIBRARY, cup, room, feature=type_definition)
    check("proc p(int $0$n) {}", feature=type_definition)
