from collections import Counter
from itertools import islice

import pytest

from tests.concurrency.world import agent_for, check, plans, text


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        # Each process has its own locals
        ("$n = 7; prioritized { $m = $n + 1; say($m); } then { $m = $n; say($m); } say($n);", "say(8) say(7) say(7)"),
        ("prioritized { for [$x] in every such { flag[$x]; say($x); } } then { on(2); on(1); on(3); }",
         "on(2) on(1) say(1) say(2) on(3) say(3)"),
        # Conditions, picks and calls go with the step that they lead to
        ("prioritized { if (flag[1]) { say(1); } else { off(2); } } then { on(1); }", "on(1) say(1)"),
        ("prioritized { pick [$x] in every; off($x); } then { on(3); }", "on(3) off(3)"),
        ("prioritized { choose { off(1); } or { off(2); } } then { on(2); }", "on(2) off(2)"),
        ("prioritized { $here = at; flag[1]; say($here); } then { go(2); on(1); }", "go(2) on(1) say(2)"),
        ("prioritized { while (!flag[1]) {} say(1); } then { on(1); say(2); }", "on(1) say(1) say(2)"),
        ("prioritized { try { off(1); } else { say(1); } } then { on(1); }", "say(1) on(1)"),
        # Interrupts
        ("prioritized { whenever (flag[1]) { off(1); } } then { on(1); on(1); } say(0);",
         "on(1) off(1) on(1) off(1) say(0)"),
        ("whenever (flag[1]) { off(1); } on(1); whenever (flag[1]) { off(1); } say(0);", "on(1) off(1) say(0)"),
        ("prioritized { whenever (flag[1]) { say(1); } on(1); } then { flag[1]; say(2); }", "on(1) say(2)"),
        ("on(1); concurrent { whenever (flag[1]) { off(1); flag[2]; say(1); } }"
         " and { whenever (flag[3]) { off(3); } on(2); }", "on(1) off(1) on(2) say(1)"),
        ("on(1); whenever (flag[1]) { off(1); whenever (flag[2]) { off(2); } say(1); }", "on(1) off(1) say(1)"),
        ("on(1); whenever (flag[1]) { whenever (flag[2]) { off(2); } say(1); } say(2);", "on(1) say(2)"),
        # Searches in processes
        ("prioritized { flag[1]; say(1); } then { search { go(2); on(1); go(3); } }", "go(2) on(1) say(1) go(3)"),
        ("prioritized { search { go(2); off(1); } } then { on(1); }", "on(1) go(2) off(1)"),
        ("prioritized { at == 2; on(1); } then { search { go(2); choose { on(1); } or { say(1); say(2); } } }",
         "go(2) on(1) say(1) say(2)"),
    ],
)  # fmt: skip
def test_the_only_execution_online_and_under_search(body, expected):
    check(body, expected)
    assert plans(body) == {expected}
    assert text(agent_for(body).plan(strategy="first").actions) == expected


def test_a_search_may_end_a_block_that_online_goes_on():
    body = "concurrent repeat { pick [$x] in every such $x < 3; on($x); }"
    assert plans(body) == {"", "on(1)", "on(2)", "on(1) on(2)", "on(2) on(1)"}
    assert {text(agent_for(body, seed=seed).run().actions) for seed in range(8)} == {"on(1) on(2)", "on(2) on(1)"}


@pytest.mark.parametrize(
    "process",
    [
        "choose { whenever (flag[1]) {} say(1); } or { whenever (flag[2]) {} say(2); }",
        "pick [$x] in every such $x < 3; whenever (flag[$x]) {} say($x);",
    ],
)
def test_each_way_into_an_interrupt_is_a_way_out_of_it(process):
    body = f"concurrent {{ {process} }} and {{}}"
    agent = agent_for(body)
    assert plans(body) == {text(agent.run().actions) for _ in range(20)} == {"say(1)", "say(2)"}


def test_steps_are_uniform_and_a_seed_repeats_them():
    body = "concurrent { repeat { say(1); } } and { repeat { say(2); } } and { repeat { say(3); } }"
    first, again, other = (list(map(str, islice(agent_for(body, seed=s).start(), 900))) for s in (1, 1, 2))
    assert first == again != other
    assert all(250 < count < 350 for count in Counter(first).values())


@pytest.mark.parametrize(
    ("body", "answers", "expected"),
    [
        ("prioritized { feel(); } then { say(1); say(2); }", [False, True], "say(1) feel() say(2)"),
        ("prioritized { feel(); } then { look(); }", [False, True, True], "look() feel()"),
        ("prioritized { look(); flag[1]; } then { say(1); }", [True], "look() say(1)"),
        ("prioritized { concurrent { repeat { feel(); } } and {} say(1); } then {}", [True, False], "feel() say(1)"),
        (
            "prioritized { feel(); on(1); } then { while (!flag[1]) { at == 1; } }",
            [False] * 300 + [True],
            "feel() on(1)",
        ),
        ("while (!flag[1]) { try { feel(); on(1); } else {} }", [False] * 300 + [True], "feel() on(1)"),
    ],
)
def test_a_sensing_action_that_is_not_possible_only_blocks_its_process(body, answers, expected):
    check(body, expected, answers=answers)


def test_a_search_cannot_sense_in_a_process():
    result = agent_for("concurrent { feel(); } and { say(1); }").plan()
    assert result.status == "error"
    assert "sense" in result.reason.message
