import pytest

from tests.debug.client import Refused
from tests.legacy_robot import ROBOT, TOUR

QUIET = {"name": "robot.y", "events": [], "sense": ["look=cat"]}


def names(client):
    return [frame["name"] for frame in client.frames()]


def test_stepping_through_top_level_statements(client):
    assert client.launch(TOUR, stopOnEntry=True, filters=(), **QUIET) == "first"
    assert client.walk("stepIn", 4) == ["poss", "signal", "effect", "home"]
    assert client.walk("next", 4) == ["fails", "looks", "search", "show"]
    assert client.scope("Locals") == {"$home": '"hall"'}
    assert client.scope("Fluents") == {"at": '{<"dock">}', "seen": '{<"cat">, <"lab">}', "calls": "{}"}
    assert list(client.scope("Facts")) == ["door"]
    assert client.go("stepBack") == "search"
    assert client.go("continue") == 1
    said = ['go("lab")  -> signal("to lab")', 'look()  -> signal("look")', 'go("dock")  -> signal("to dock")']
    assert client.output("stdout") == [*said, 'at = {<"dock">}']


def test_a_failing_statement_stops_once_and_the_next_runs(client):
    assert client.launch(TOUR, "show", **QUIET) == "poss"
    assert (client.stop["reason"], names(client)) == ("exception", ["go", "<top level>"])
    assert client.value("$home", frame=1) == '"hall"'
    assert client.walk("continue", 2) == ["show", 1]


def test_breakpoints_and_watches_in_a_search(client):
    assert client.launch(TOUR, ("go", {"condition": '$to == "dock"'}), filters=(), **QUIET) == "go"
    assert names(client) == ["roam", "<top level>", "<top level> (searching)"]
    assert client.scope("Locals") == {"$from": '"lab"', "$to": '"dock"'}
    watches = ["<$from, $to> in door", 'at + {<"hall">}', '$to + "!"', "exists <$x> in calls"]
    assert list(map(client.value, watches)) == ["true", '{<"hall">, <"lab">}', '"dock!"', "false"]
    with pytest.raises(Refused, match="cannot change"):
        client.value("at = {}")
    assert client.go("continue") == 1


def test_external_values_are_asked_for_after_the_signal(client):
    client.launch(ROBOT + "look();", "see", name="robot.y")
    assert (client.stop["reason"], client.output("stdout")) == ("sense", ['look()  -> signal("look")'])
    client.value("cat", "repl")
    assert client.settle() == "see"
    assert client.value("$thing") == '"cat"'


def test_an_event_keeps_what_a_procedure_has_assigned(client):
    text = ROBOT + 'proc p()\nseen += {<"x">}; //#a\nwait(); //#b\nend proc //#c\np();'
    assert client.launch(text, "a", "event", "c", name="robot.y") == "a"
    assert client.go("continue") != "c"
    assert client.stop["reason"] == "event"
    assert client.value('call("ann")', "repl") == 'Posted call("ann")'
    assert client.settle() == "event"
    assert client.go("continue") == "c"
    assert client.value("seen + calls") == '{<"ann">, <"x">}'


@pytest.mark.parametrize(
    ("answers", "code", "last"), [("a, <b, c>", 0, 'seen = {<"a">, <"c">}'), ("a, b", 1, 'look("up")')]
)
def test_actions_of_one_name_share_their_answers(client, answers, code, last):
    text = """fluent seen[String];
        action look() external ($x) effect: seen += {<$x>}; end action
        action look($at) external ($x, $y) effect: seen += {<$y>}; end action
        proc both() look(); look("up"); seen; end proc
        both();"""
    assert client.launch(text, name="twins.y", filters=(), sense=[f"look={answers}"]) == code
    assert client.output("stdout")[-1] == last
    assert ["wrong answer for `look`" in text for text in client.output("stderr")] == [True] * code


def test_the_first_situation_takes_no_breakpoint(client):
    client.launch('fluent at[{"a"}];\nat = {<"a">};\nat;', name="robot.y", stopOnEntry=True)
    source = {"path": client.frames()[0]["source"]["path"]}
    answer = client.request("setBreakpoints", source=source, breakpoints=[{"line": 2}, {"line": 3}])
    assert [point["verified"] for point in answer["breakpoints"]] == [False, True]
