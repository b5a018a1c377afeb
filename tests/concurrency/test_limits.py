from itertools import islice

import pytest

from tests.concurrency.world import agent_for, check, plans, text


@pytest.mark.parametrize(
    "body",
    [
        "whenever (at == 1) { say(1); }",
        "concurrent repeat { say(1); off(1); }",
        "concurrent repeat { at == 1; off(1); }",
        "concurrent { $i = 0; while (at == 1) { $i += 1; $i > 0; } } and {}",
        "$i = 0; while (at == 1) { $i += 1; try { off(1); } else { $i > 0; } }",
    ],
)
def test_a_timeout_ends_an_endless_run(body):
    assert "time limit" in agent_for(body).run(timeout=0.05).reason.message


@pytest.mark.parametrize("strategy", ["shortest", "first"])
def test_a_search_among_ever_more_instances_stops_at_its_limit(strategy):
    agent = agent_for("concurrent repeat { say(1); off(1); } at == 2;")
    assert "limit of 200 states" in agent.plan(strategy=strategy, max_states=200).reason.message


def test_instances_that_start_with_a_test_do_not_keep_a_search_from_its_plan():
    result = agent_for("concurrent repeat { at == 1; on(1); } flag[1];").plan()
    assert (text(result.actions), result.optimal) == ("on(1)", False)


def test_a_block_that_starts_itself_before_a_step():
    more = "proc again() { choose { concurrent { again(); } and { again(); } } or { say(1); } }"
    assert (
        "starts itself again" in check("concurrent { again(); } and {}", "", status="limit", more=more).reason.message
    )
    assert text(agent_for("again();", more=more).plan().actions) == "say(1)"


def test_blocks_nested_without_end():
    more = "proc deeper(int $n) { concurrent { deeper($n + 1); } and { say($n); } }"
    assert "nested in itself" in check("deeper(0);", "", status="limit", more=more).reason.message


def test_a_server_that_starts_its_own_successor_does_not_nest_for_ever():
    more = "proc serve() { say(1); prioritized { say(2); } then { serve(); } }"
    assert len(list(islice(agent_for("serve();", more=more).start(), 1500))) == 1500


def test_all_plans_are_complete_when_instances_start_with_a_test():
    # Each instance must pass its test before the first one switches the flag on.
    body = "concurrent repeat { !flag[1]; choose { say(1); } or { flag[1]; say(2); } or { on(1); } or {} }"
    found = plans(body, most=4)
    assert "on(1) say(2) say(1) say(2)" in found
    assert len(found) == 5 + sum(2**after for size in range(4) for after in range(size + 1))
