"""The modelling extensions, by example."""

import pytest

from yagi_lang import Agent, loads
from yagi_lang.runtime.session import Options, Session
from yagi_lang.source import limits

PRELUDE = """
const FLOORS = 6;
type Floor = int[1:FLOORS]
enum Lift { A, B }
fluent floor[Lift] -> Floor = 1;
fluent smoke -> boolean = false;
fluent heat -> float = 1;
fluent wide[int[0:4999]] -> int[0:1] = 0;
fluent stock[string] -> int = 0;
fluent calls[Floor]
situation S0 { floor[Lift.B] = 3; calls = {[2], [5]}; }
function above(Lift $l, Floor $n) -> boolean = floor[$l] > $n;
function sum(int $n) -> int = $n == 0 ? 0 : $n + sum($n - 1);
function even(int $n) -> boolean = $n == 0 || odd($n - 1);
function odd(int $n) -> boolean = $n != 0 && even($n - 1);
function endless(int $n) -> int = 1 + endless($n + 1);
action up(Lift $l) { poss (floor[$l] < FLOORS) do { floor[$l] += 1; } }
action reset() { do { floor[_] = 1; wide[_] += 1; } }
action burn() { do { smoke = true; heat *= 2.5; stock["ash"] += 2; } }
action say(int $n) {}
"""
PROGRAM = loads(PRELUDE)


def check(entry, *actions, status="success"):
    """The entry does the same in a search and online."""
    robot = Agent(PROGRAM, seed=0)
    for result in (robot.plan(entry), robot.run(entry)):
        assert result.status == status, str(result.reason)
        assert list(map(str, result.actions)) == list(actions)
    return result


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("FLOORS", 6),
        ("floor[Lift.A] + floor[Lift.B]", 4),
        ("above(Lift.B, 2) ? 7 : 1 / (floor[Lift.A] - 1)", 7),
        ("smoke ? 1 : smoke ? 2 : 3", 3),
        ("size(calls) + size(floor)", 4),
        ("abs(-4) + min(1, 2) + max(10, 20)", 25),
        ("size(calls + {[1], [2]}) * 10 + size(calls - {[2], [3]})", 31),
        ("size(select [$l, $n] in floor such $n > 1)", 1),
        ("(select [$l, _] in floor such above($l, 2)) == {[Lift.B]} ? 1 : 0", 1),
        ("sum(50000)", 1_250_025_000),
        ("even(50001) ? 1 : 0", 0),
    ],
)
def test_expressions(expression, value):
    check(f"say({expression})", f"say({value})")


def test_a_function_that_never_ends_hits_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "FUNCTION_DEPTH", 20_000)
    assert "nested more than 20,000 deep" in str(check("say(endless(0))", status="limit").reason)


def test_a_wildcard_writes_every_key():
    check("reset(); floor[Lift.B] == 1; size(select [$k, 1] in wide such true) == 5000", "reset()")


def test_a_guarded_counter_needs_no_cast():
    doubts = [found.span.text for found in PROGRAM._checked.diagnostics if found.code == "maybe-out-of-range"]
    assert doubts == ["wide[_] += 1"]


def test_a_functional_fluent_is_the_set_of_its_tuples():
    check("pick [$l, 3] in floor; up($l); for [_, $n] in floor such say($n)", "up(Lift.B)", "say(1)", "say(4)")


def test_json_has_a_row_for_each_key():
    fluents = check("burn()", "burn()").as_json()["fluents"]
    assert fluents["floor"] == [["Lift.A", 1], ["Lift.B", 3]]
    assert (fluents["smoke"], fluents["heat"], fluents["stock"]) == ([[True]], [[2.5]], [["ash", 2]])


def test_possible_changes_nothing():
    check("possible { burn(); smoke; }; !possible { up(Lift.A); smoke; }; !smoke")


def test_a_search_block_reads_the_variables_around_it():
    check("$n = 3; search { repeat { up(Lift.A); } floor[Lift.A] == $n; }", "up(Lift.A)", "up(Lift.A)")


def test_a_coin_decides_before_each_round_of_repeat():
    rounds = [len(Agent(PROGRAM, seed=seed).run("repeat { say(1); }").actions) for seed in range(60)]
    assert 18 <= rounds.count(0) <= 42 and max(rounds) >= 3


def test_try_keeps_what_it_did_online_but_not_in_a_search():
    entry, robot = "$n = 1; try { $n = 2; burn(); !smoke; } else { say($n); }", Agent(PROGRAM)
    assert list(map(str, robot.plan(entry).actions)) == ["say(1)"]
    assert list(map(str, robot.run(entry).actions)) == ["burn()", "say(1)"]


def test_what_fails_after_a_try_does_not_go_to_its_else():
    assert Agent(PROGRAM).plan("try { say(1); } else { burn(); } smoke").status == "failure"
    assert Agent(PROGRAM).run("try { say(1); } else { burn(); } smoke").status == "failure"


def test_a_search_goes_on_with_each_execution_of_a_try():
    result = Agent(PROGRAM).plan("try { choose { say(1); } or { burn(); } } else { say(2); } smoke")
    assert list(map(str, result.actions)) == ["burn()"]


def test_the_new_words_are_still_names():
    program = loads("fluent size[] action cost() { do { size += []; } } proc repeat() { cost(); size[]; }")
    assert Agent(program).run("repeat()")


@pytest.mark.parametrize(
    ("setting", "test"),
    [
        ("smoke = true", "smoke"),
        ("heat = 3", "heat / 2 == 1.5"),
        ("floor[Lift.A] = 5", "floor[Lift.A] == 5 && floor[Lift.B] == 3"),
        ("floor[_] = 2", "floor[Lift.A] == 2 && floor[Lift.B] == 2"),
        ('stock["ore"] = 4', 'stock["ore"] == 4 && stock["ash"] == 0'),
    ],
)
def test_settings(setting, test):
    assert Session(PROGRAM._checked, None, settings=[setting]).plan(test, Options()).report is None


@pytest.mark.parametrize("test", ["fresh($n)", "possible { $n == 1; }"])
def test_a_loop_that_fills_a_fluent_can_ask_about_it(test):
    program = loads(f"""
        fluent seen[int, int]
        function fresh(int $n) -> boolean = !seen[_, 0];
        action fill() {{ do {{ for [$n] in [int[1:3]] such {{ if ({test}) {{ seen += [$n, 0]; }} }} }} }}
    """)
    assert Agent(program).run("fill()").as_json()["fluents"]["seen"] == [[1, 0]]


def test_a_condition_does_not_shrink_the_domain_of_a_complement():
    text = "fluent s[int[0:3]] proc main() { !(select [$x] in s such $x < 2) == {[0], [2], [3]}; }"
    assert Agent(loads(text), settings=["s = {[1], [2]}"]).run()
