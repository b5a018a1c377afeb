import pytest

from tests.debug.client import Refused
from tests.debug.programs import ONLINE, SENSING, WORLD

MOVES = ["go(Room.Lab)  -> moved(Room.Lab)", "go(Room.Hall)  -> moved(Room.Hall)"]


def test_stepping_over(client):
    assert client.launch(ONLINE, stopOnEntry=True) == "first"
    assert client.stop["reason"] == "entry"
    assert client.walk("next", 9) == ["lab", "hall", "for", "add", "for", "add", "for", "last", 0]
    assert client.output("stdout") == MOVES


def test_stepping_in_and_out(client):
    client.launch(ONLINE, "lab")
    assert client.walk("stepIn", 6) == ["note", "visit", "from", "door", "effect", "signal"]
    assert [frame["name"] for frame in client.frames()] == ["go", "visit", "main"]
    assert client.output("stdout") == []
    assert client.go("stepOut") == "hall"
    assert client.output("stdout") == MOVES[:1]


def test_scopes_keep_variables_that_are_never_read_again(client):
    client.launch(ONLINE, ("effect", {"condition": "$to == Room.Hall"}))
    assert client.scope("Locals") == {"$to": "Room.Hall", "$from": "Room.Lab"}
    assert client.scope("Locals", 1) == {"$room": "Room.Hall", "$unused": '"note"'}
    assert client.scope("Fluents") == {"at": "{[Room.Lab]}"}
    assert client.scope("Actions") == {"1": "go(Room.Lab)"}
    assert list(client.scope("Facts")) == ["door"]


def test_expressions(client):
    client.launch(ONLINE, ("for", {"condition": "$n > 0"}))
    assert client.value("$n * 10") == "10"
    assert client.value("n", "hover") == "1"
    assert client.value("exists [$r] in at such door[$r, Room.Shop]") == "true"
    for wrong, complaint in [("$m", "Unknown variable"), ("1 / ($n - 1)", "zero"), ("at = {}", "cannot change")]:
        with pytest.raises(Refused, match=complaint):
            client.value(wrong)
    with pytest.raises(Refused):
        client.value("go(Room.Lab)", "repl")


def test_stepping_back_sends_no_signal_twice(client):
    client.launch(ONLINE, "for")
    assert client.walk("stepBack", 2) == ["hall", "lab"]
    assert client.scope("Fluents") == {"at": "{[Room.Hall]}"} and client.scope("Actions") == {}
    assert client.walk("stepIn", 2) == ["note", "visit"]
    client.break_at("effect")
    assert client.walk("continue", 2) == ["effect", "effect"]
    assert client.walk("reverseContinue", 2) == ["effect", "first"]
    client.break_at()
    assert client.go("continue") == 0
    assert client.output("stdout") == MOVES


def test_history_is_bounded(client):
    client.launch("proc main() {\n$i = 0;\nwhile ($i < 30000) { $i += 1; } #loop\n$i > 0; #end\n}", "end")
    assert client.go("reverseContinue") == "loop"
    assert 15_000 < int(client.value("$i")) < 25_000


def test_a_data_breakpoint(client):
    client.launch(ONLINE, "first")
    assert client.request("dataBreakpointInfo", name="door")["dataId"] is None
    point = {"dataId": client.request("dataBreakpointInfo", name="at")["dataId"], "condition": "at[Room.Hall]"}
    client.request("setDataBreakpoints", breakpoints=[point])
    assert client.go("continue") == "signal"
    assert client.stop["reason"] == "data breakpoint"
    assert "from {[Room.Lab]} to {[Room.Hall]}" in client.stop["description"]


@pytest.mark.parametrize("count", ["$i", "size({[$i], [1]})"])
def test_log_points(client, count):
    assert client.launch(ONLINE, ("add", {"logMessage": "{$n} + {" + count + "} in {at}"})) == 0
    assert client.output("console")[:2] == ["0 + 1 in {[Room.Hall]}", "1 + 2 in {[Room.Hall]}"]


def test_a_condition_with_a_mistake_stops_and_says_so(client):
    assert client.launch(ONLINE, ("add", {"condition": "$typo"})) == "add"
    assert "Unknown variable `$typo`" in client.stop["description"]


def test_a_failure_stops_with_its_explanation(client):
    assert client.launch(WORLD + "proc main() {\ngo(Room.Yard); #call\n}") == "door"
    info = client.request("exceptionInfo", threadId=1)
    assert info["description"] == "`go(Room.Yard)` is not possible: `door[$from, $to]` is false"
    assert "$from = Room.Hall" in info["details"]["stackTrace"]
    assert client.scope("Locals") == {"$to": "Room.Yard", "$from": "Room.Hall"}
    assert client.go("reverseContinue") == "call"
    assert client.walk("continue", 2) == ["door", 1]


def test_a_failure_without_the_filter(client):
    assert client.launch("proc main() { 1 > 2; }", filters=[]) == 1
    assert "`1 > 2` is false" in client.output("stderr")[0]


def test_a_sense_is_asked_once(client):
    assert client.launch(SENSING, "last", sense=["level=4"]) == "sense"
    assert client.value("seen", "repl") == "{[4]}"
    with pytest.raises(Refused, match="not a value of type"):
        client.value("seven", "repl")
    with pytest.raises(Refused, match="not a value of type"):
        client.value("1.5", "repl")
    assert client.go("continue") == "sense"
    assert client.value("7", "repl") == "7"
    assert client.settle() == "last"
    assert client.walk("stepBack", 2) == ["second", "first"]
    assert client.walk("continue", 2) == ["last", 0]
    assert client.output("stdout") == ["look()  -> told(4)", "look()  -> told(7)"]


def test_a_step_goes_on_after_an_answer(client):
    client.launch(SENSING, stopOnEntry=True)
    assert client.go("next") == "sense"
    client.value("1", "repl")
    assert client.settle() == "second"


def test_deep_recursion_is_paged(client):
    client.launch("proc down(int $n) {\nif ($n > 0) { down($n - 1); }\n$n >= 0; #end\n}", "end", entry="down(5000)")
    page = client.request("stackTrace", threadId=1, startFrame=4990, levels=20)
    assert (len(page["stackFrames"]), page["totalFrames"]) == (11, 5001)


def test_a_precondition_that_backtracks_asks_each_question_once(client):
    text = """sense boolean free(int[1:3] $slot)
action park() { poss {
  pick [$slot] in [int[1:3]];
  sense free($slot); #ask
} do { true; } #park
}"""
    assert client.launch(text, "ask", "park", entry="park()", sense=["free=false,true"]) == "ask"
    refused = client.value("$slot")
    assert client.walk("continue", 2) == ["ask", "park"]
    assert client.value("$slot") != refused
    assert client.go("continue") == 0
