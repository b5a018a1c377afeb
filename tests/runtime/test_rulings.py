"""The rulings on the base language, by example."""

import pytest

from yagi_lang import Agent, loads

PRELUDE = """
enum E { A, B }
fluent n[int[0:3]]
fluent lit[]
fluent marks[E, boolean]
fluent names[string, int]
signal said(string $text)
sense boolean near()
situation S0 { n = {[1], [2], [3]}; }
action say(string $text) { signal said($text) }
action take(int[0:3] $x) { poss (n[$x]) do { n -= [$x]; } }
"""


def agent(declarations="", seed=0):
    return Agent(loads(PRELUDE + declarations), seed=seed)


def check(entry, *actions, declarations="", status="success"):
    """The entry does the same online and in a search."""
    robot = agent(declarations)
    for result in (robot.plan(entry), robot.run(entry)):
        assert result.status == status, str(result.reason)
        assert list(map(str, result.actions)) == list(actions)
    return robot


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("0x10 + 0b11 + 010", "27"),
        ("10 - 3 -2", "5"),
        ("false -> true -> false", "true"),
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("7 % -2", "1"),
        ("7 / 2.0", "3.5"),
        ("-7.5 % 2", "-1.5"),
        ("int[-5:5] -2.9", "-2"),
        ("int[0:5] 9.5", "5"),
        ('1 + 2 + "x" + 1 + 2', "3x12"),
        ("E.B", "E.B"),
        ("[1, E.A] != [1, E.B]", "true"),
        ("n == {[3], [2], [1]}", "true"),
        ("!n == {[0]}", "true"),
        ("for [$x] in n such $x > 0 && $x < 4", "true"),
        ("exists [$x, $x] in {[1, 2], [3, 3]} such $x == 1", "false"),
    ],
)
def test_values(expression, text):
    check(f'say("" + ({expression}))', f'say("{text}")')


@pytest.mark.parametrize(
    ("expression", "message"),
    [("1 / $x", "Division by zero"), ("1.5 % $x", "Division by zero"), ("$x - 9223372036854775807 - 2", "overflow")],
)
def test_arithmetic_errors(expression, message):
    result = agent(f'proc f(int $x) {{ say("" + ({expression})); }}').run("f(0)")
    assert result.status == "error"
    assert message in result.reason.message


def test_an_integer_that_has_become_a_float_behaves_as_one():
    show = 'proc f(float $x) { say($x + " " + $x / 2 + " " + -($x - $x)); }'
    check("f(3)", 'say("3.0 1.5 -0.0")', declarations=show)
    same = "proc f(float $x, float $y) { $x == $y; }"
    check("f(9007199254740993, 9007199254740992)", declarations=same)


def test_sets_are_values():
    check("$a = n; $b = $a; $b -= [1]; $a[1]; !$b[1]; take(2); $a[2]", "take(2)")


def test_columns_of_every_kind():
    fill = 'action fill() { do { lit += []; marks = [E.A, _]; names = {["a", -9], ["b", 1]}; names -= [_, 1]; } }'
    robot = check("fill(); lit[]", "fill()", declarations=fill)
    assert robot["marks"] == {("E.A", False), ("E.A", True)}
    assert robot["names"] == {("a", -9)}


def test_a_variable_with_a_value_filters_and_one_without_binds():
    check("$x = 2; pick [$x] in n; take($x)", "take(2)")
    check("$x; pick [$x] in n such $x > 2; take($x)", "take(3)")
    check("$x = false; $x", status="failure")


def test_storing_out_of_range_fails_but_testing_and_removing_do_not():
    actions = "action add(int $x) { do { n += [$x]; } } action drop(int $x) { poss (!n[$x]) do { n -= [$x]; } }"
    check("add(4)", declarations=actions, status="failure")
    check("drop(4); drop(-1)", "drop(4)", "drop(-1)", declarations=actions)


def test_a_failed_action_changes_nothing_and_sends_nothing():
    robot, heard = agent('action spoil() { do { n = {}; n[1]; } signal said("no") }'), []
    robot.on_signal("said", heard.append)
    assert robot.run("spoil()").status == "failure"
    assert (robot["n"], heard) == ({(1,), (2,), (3,)}, [])


def test_poss_backtracks_online_and_the_signal_comes_last():
    action = 'action a() { poss { pick [$x] in n; $x == 3; } do { n = [0]; $y = 1; } signal said("" + $x + $y + n[0]) }'
    for seed in range(10):
        assert agent(action, seed).run("a()").actions[0].signal.args == ("31true",)


@pytest.mark.parametrize("entry", ["pick [$x] in n; $x == 1", "choose { true; } or { lit[]; } or { lit[]; }"])
def test_online_choices_are_uniform_and_commit(entry):
    robot = agent()
    assert 70 < sum(bool(robot.run(entry)) for _ in range(300)) < 130


def test_the_same_seed_gives_the_same_run():
    def run(seed):
        return (
            agent(seed=seed).run('for [_] in [int[1:20]] such { pick [$x] in n; say("" + $x); }').as_json()["actions"]
        )

    assert run(5) == run(5) != run(6)


def test_for_walks_a_snapshot_upwards_and_stops_at_a_false_body():
    check("for [$x] in n such { take(4 - $x); }", "take(3)", "take(2)", "take(1)")
    assert agent().run("for [$x] in n such { take($x); $x < 2; }").as_json()["actions"] == ["take(1)", "take(2)"]


def test_a_search_finds_the_fewest_actions():
    either = "proc f() { choose { take(1); take(2); } or { take(3); } }"
    check("search f()", "take(3)", declarations=either)
    check("search f(); n[3]", "take(1)", "take(2)", declarations=either.replace("take(3);", "lit[];"))


def test_a_nested_search_commits_to_its_best_result():
    robot = agent("proc f() { choose { take(1); take(2); } or { take(3); } }")
    assert robot.plan("f(); n[3]")
    assert robot.plan("search f(); n[3]").status == "failure"


def test_a_pick_in_an_action_is_a_branch():
    action = "action a() { do { pick [$x] in n; n = [$x]; } } proc f() { a(); n[3]; }"
    check("search f()", "a()", declarations=action)


def test_a_search_over_finitely_many_configurations_ends_and_changes_nothing():
    endless = "action flip() { do { lit = !lit; } } proc f() { flip(); f(); }"
    assert not check("search f()", declarations=endless, status="failure")["lit"]


def test_sensing_in_a_search_is_an_error():
    check("search look()", declarations="action look() { poss (sense near()) }", status="error")


@pytest.mark.parametrize(
    "dead",
    [
        "!$x",
        "$x[1, _]",
        "-$x < $x % 2",
        "int[0:1] $x == 1",
        '$x + "a" == "a" + $x',
        "n[$x]",
        "$x == n",
        "n == !$x",
        "exists [$y, 1] in $x",
        "exists [$y] in !$x such $y",
        "{ $y = $x; $y += [1, _]; $y -= [_]; $y |= $x; [$a, $b] = $y; }",
        "{ $y = {$x, [1]}; $y += $x; $y = {[int[0:1]] | $x}; }",
    ],
)
def test_code_behind_a_match_in_the_empty_set_is_harmless(dead):
    check(f"!(exists [$x] in {{}} such {dead})")
    check(f"pick [$x] in {{}} such {dead};", status="failure")
    check(f"pick [$x] in {{}}; {dead.removeprefix('{').removesuffix('}')};", status="failure")


@pytest.mark.parametrize("dead", ["n = $x", "n += $x", "n -= [$x]", "n &= !$x", "names += {$x}", "marks = [$x, _]"])
def test_effects_behind_a_match_in_the_empty_set_are_harmless(dead):
    check("a()", "a()", declarations=f"action a() {{ do {{ for [$x] in {{}} such {{ {dead}; }} }} }}")


def test_a_set_of_integers_is_not_taken_for_an_equal_looking_set_of_booleans():
    check('pick [$x] in {[true]}; pick [$y] in {[1]}; say("" + $x + $y)', 'say("true1")')


def test_a_loop_in_a_condition_within_a_condition():
    check("exists [$x] in n such exists [$y] in n such { $i = 0; while ($i < $y) { $i += 1; } $i == $x + 2; };")


def test_a_late_filter_that_is_out_of_range_does_not_match():
    check("pick [$x, {[int[2:2]] | [$x]} != n] in {[1, true], [2, true]}; take($x)", "take(2)")
