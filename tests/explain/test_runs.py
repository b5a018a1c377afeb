import pytest

from tests.explain.house import agent, check_text, reason
from yagi_lang.runtime.explain import causes


def check(entry):
    return reason(agent().run(entry))


def test_text_of_a_failed_run():
    check_text(
        agent().run("go(R.Lab); go(R.Vault)"),
        """
        failure: `go(R.Vault)` is not possible: `door[$from, $to]` is false
           --> house.yagi:13:5
            |
         13 |     door[$from, $to];
            |     ^^^^^^^^^^^^^^^^
          $from = R.Lab
          $to = R.Vault
          door = {[R.Hall, R.Lab], [R.Lab, R.Hall], [R.Lab, R.Office]}
          at = {[R.Lab]}

          Call stack:
            go at house.yagi:13:5

          Actions so far:
            go(R.Lab)

          seed: 1 (`--seed 1` repeats this run)
        """,
    )


def test_json_of_a_failed_run():
    place = {"file": "house.yagi", "line": 13, "column": 5}
    assert check("go(R.Lab); go(R.Vault)") == {
        "message": "`go(R.Vault)` is not possible: `door[$from, $to]` is false",
        **place,
        "condition": "door[$from, $to]",
        "variables": {"$from": "R.Lab", "$to": "R.Vault"},
        "tuples": {"door": [["R.Hall", "R.Lab"], ["R.Lab", "R.Hall"], ["R.Lab", "R.Office"]], "at": [["R.Lab"]]},
        "stack": [{"name": "go", **place, "times": 1}],
        "seed": 1,
    }


@pytest.mark.parametrize(
    ("entry", "message", "variables"),
    [
        ("open()", "`open()` is not possible: `at[R.Office]` is false", {}),
        ("go(R.Lab); go(R.Office); open()", "`open()` is not possible: `key[]` is false", {}),
        ("fill()", "`fill()` failed: `$x + 1` is 4, outside `int[0:3]`", {"$x": 3}),
        ("report()", "`report()` failed: `$x` is 3, outside `int[0:2]`", {"$x": 3}),
        ("fumble()", "`fumble()` failed: `key[]` is true", {}),
        ("look()", "`look()` is not possible: `sense clear(2)` is false", {}),
        ("at[R.Lab] || key[]", "`at[R.Lab] || key[]` is false", {}),
        ("at[R.Hall] -> key[]", "`key[]` is false", {}),
        ("pick [$a, 2000] in big", "Nothing matches `pick [$a, 2000] in big`", {}),
        ("exists [$a, $b] in big such $a > $b", "`exists [$a, $b] in big such $a > $b` is false", {}),
        ("for [$a, _] in big such $a < 700", "`$a < 700` is false", {"$a": 700}),
        ("for [$a, $a] in big such $a < 700", "`$a < 700` is false", {"$a": 700}),
        ("!(exists [$a, _] in big such $a > 900)", "`$a > 900` is true", {"$a": 901}),
    ],
)
def test_the_smallest_false_part_is_named(entry, message, variables):
    found = check(entry)
    assert (found["message"], found["variables"]) == (message, variables)


def test_a_picked_value_comes_with_its_relation():
    found = check("go(R.Lab); go(R.Hall); go(R.Lab); go(R.Hall)")
    assert (found["condition"], found["variables"], found["tuples"]) == ("$x > 0", {"$x": 0}, {"fuel": [[0]]})


def test_a_large_relation_shows_its_closest_tuples():
    result = agent().run("big[500, 900]")
    rows = reason(result)["tuples"]["big"]
    assert len(rows) == 12 and [500, 500] in rows and [900, 900] in rows
    assert "... 988 more}" in str(result.reason)


def test_a_huge_relation_shows_tuples_that_agree(monkeypatch):
    monkeypatch.setattr(causes, "_MOST_RANKED", 100)
    assert check("big[500, 900]")["tuples"]["big"] == [[500, 500], [900, 900]]
    assert len(check("big[-1, -1]")["tuples"]["big"]) == 12


def test_of_many_ways_through_poss_the_furthest_is_shown():
    found = check("leave()")
    assert found["condition"] == "key[]" and found["hint"].startswith("Every way through the picks in `poss` fails")


def test_a_recursion_is_folded():
    result = agent().run("deep(0)")
    assert [call["times"] for call in reason(result)["stack"]] == [1, 50]
    assert "(50 times)" in str(result.reason)


def test_a_long_stack_says_what_it_leaves_out():
    result = agent().run("ping(0)")
    assert (len(reason(result)["stack"]), reason(result)["outer_calls"]) == (20, 81)
    assert "... 81 more calls" in str(result.reason)


def test_only_the_last_actions_are_shown():
    assert "(80 earlier) rest(); " in str(agent().run("for [$i] in [int[1:100]] such { rest(); } key[]").reason)


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        ("reach(R.Vault)", "`search reach(...);`"),
        ("choose { rest(); } or { rest(); rest(); } key[]", "The `choose` at <entry>:1:1"),
        ("pick [$r] in [R] such door[R.Lab, $r]; key[]", "The `pick` at <entry>:1:1"),
    ],
)
def test_a_blind_guess_suggests_search(entry, advice):
    assert advice in check(entry)["hint"]


@pytest.mark.parametrize("entry", ["key[]", "pick [$r] in at; key[]", "pick [$r] in [R] such door[R.Hall, $r]; key[]"])
def test_no_search_is_suggested_without_a_choice(entry):
    assert "hint" not in check(entry)
