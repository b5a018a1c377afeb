"""Concurrent blocks and events."""

import pytest

from tests.debug.client import Refused
from tests.debug.test_agreement import agrees
from yagi_lang import loads

SHOP = """
fluent open -> boolean = false;
fluent asked[int[1:3]]
fluent road[int[1:4], int[1:4]]
fluent at -> int[1:4] = 1;
sense boolean ready()
situation S0 { road = {[1, 2], [2, 4], [2, 3], [3, 4]}; }
action unlock() { do { open = true; } }
action enter() { poss (open) }
action say(int $n) {}
action look() { poss (sense ready()) }
action serve(int[1:3] $n) { do { asked -= [$n]; } }
action go(int[1:4] $to) { poss (road[at, $to]) do { at = $to; } }
exogenous action ask(int[1:3] $n) {
  poss (!asked[$n])
  do { asked += [$n]; } #asked
}
exogenous action block() { do { road -= [2, 4]; } }
proc visit(int $who) {
  enter(); #enter
  say($who); #greet
}
proc pair() {
  $shared = 7;
  prioritized { #fork
    $guest = 1; #guest
    visit($guest); #visit
    say(2); #bye
  } then {
    $key = 5; #key
    unlock(); #unlock
    say(3); #last
  }
  true; #joined
}
proc counter() {
  whenever (asked[_]) { #whenever
    pick [$n] in asked; #pick
    serve($n);
  }
}
proc stuck() {
  concurrent { #stuck
    enter(); #first
  } and {
    say(1);
    at == 2; #second
  }
}
proc travel() { search { while (at != 4) { pick [at, $to] in road; go($to); } } }
proc broken(int $zero) {
  concurrent { say(1); } and {
    say(1 / $zero); #broken
  }
}
"""


def threads(client):
    """The mark at which each stands."""
    found = {}
    for thread in client.request("threads")["threads"]:
        line = client.request("stackTrace", threadId=thread["id"])["stackFrames"][0]["line"]
        found[thread["name"]] = client.lines[line - 1].rpartition("#")[2]
    return found


def test_each_process_is_a_thread_with_its_own_variables(client):
    assert client.launch(SHOP, "greet", entry="pair()") == "greet"
    assert threads(client) == {"program": "fork", "process 1": "greet", "process 2": "last"}
    assert [frame["name"] for frame in client.frames()] == ["visit", "pair"]
    assert client.scope("Locals", 1) == {"$shared": "7", "$guest": "1"}
    client.stop["threadId"] = client.request("threads")["threads"][2]["id"]
    assert client.scope("Locals") == {"$shared": "7", "$key": "5"}


def test_stepping_stays_with_a_process_until_it_ends(client):
    assert client.launch(SHOP, "key", entry="pair()") == "key"
    assert client.walk("next", 3) == ["unlock", "last", "joined"]
    assert client.output("stdout") == ["unlock()", "enter()", "say(1)", "say(2)", "say(3)"]
    assert list(threads(client)) == ["program"]
    assert client.go("stepBack") == "last"


def test_processes_under_search(client):
    assert client.launch(SHOP, "bye", entry="search pair()") == "bye"
    assert threads(client)["process 2"] == "last"
    assert list(client.scope("Actions").values()) == ["unlock()", "enter()", "say(1)"]
    assert client.output("stdout") == []
    assert client.walk("next", 2) == ["last", "joined"]


def test_an_event_from_the_console_wakes_the_program(client):
    client.launch(SHOP, "asked", "pick", entry="counter()")
    assert client.stop["reason"] == "event"
    with pytest.raises(Refused, match="not a value of type"):
        client.value("ask(9)", "repl")
    assert client.value("ask(2)", "repl") == "Posted ask(2)"
    assert client.settle() == "asked"
    assert (threads(client)["event"], client.scope("Locals")) == ("asked", {"$n": "2"})
    assert client.go("continue") == "pick"
    client.go("continue")
    assert client.stop["reason"] == "event"
    assert client.go("continue") == 0
    assert client.output("stdout") == ["ask(2)  (event)", "serve(2)"]


def test_scripted_events_and_a_dropped_one(client):
    assert client.launch(SHOP, entry="counter()", events=["0:ask(1)", "0:ask(1)"]) == 0
    assert client.output("stdout") == ["ask(1)  (event)", "serve(1)"]
    assert "Dropped an event" in client.output("stderr")[0]


def test_a_wrong_event_script_is_refused(client):
    with pytest.raises(Refused, match="`events` takes N:call"):
        client.load(SHOP, entry="counter()", events=["ask(1)"])


def test_a_deadlock_shows_where_each_process_waits(client):
    assert client.launch(SHOP, entry="stuck()", events=[]) == "stuck"
    assert client.stop["description"].startswith("Deadlock")
    assert threads(client) == {"program": "stuck", "process 1": "first", "process 2": "second"}


def test_an_error_stops_in_its_process(client):
    assert client.launch(SHOP, entry="broken(0)") == "broken"
    assert threads(client)["process 2"] == "broken"


def test_replanning_is_told(client):
    assert client.launch(SHOP, entry="travel()", events=["1:block()"]) == 0
    assert "Replanned: `go(3); go(4)` in place of `go(4)`" in client.output("console")


@pytest.mark.parametrize(
    "entry",
    [
        "concurrent { pair(); } and { travel(); } and { counter(); }",
        "search { concurrent { visit(1); } and { unlock(); travel(); } }",
        "concurrent repeat { pick [$n] in asked; serve($n); say($n); } travel();",
        "try { stuck(); } else { concurrent { look(); } and { for [$i] in [int[1:3]] such say($i); } }",
        "while (!asked[3]) {} concurrent { repeat { say(1); } } and { try { enter(); } else { achieve(at == 4); } }",
    ],
)
def test_a_debugged_run_is_the_ordinary_one(entry):
    program = loads(SHOP)._checked
    assert all(agrees(program, seed, entry, ["0:ask(1)", "1:ask(2)", "1:block()", "9:ask(3)"]) for seed in range(2))
