import pytest

from tests.concurrency.world import agent_for, check, text

DETOUR = "go(2) close(3, 5) go(4) go(5)"
# A plan is followed by other code in a process than in a sequential program.
placed = pytest.mark.parametrize("place", ["{}", "concurrent {{ {} }} and {{}}"])


@placed
@pytest.mark.parametrize(
    ("body", "events", "expected"),
    [
        ("search travel(5);", ["1:close(3, 5)"], DETOUR),
        ("search travel(5);", ["1:open(2, 5)"], "go(2) open(2, 5) go(3) go(5)"),
        ("search travel(5);", ["1:push(5)"], "go(2) push(5)"),
        ("search travel(5);", ["2:push(1)"], "go(2) go(3) push(1) go(2) go(3) go(5)"),
        ("search travel(5);", ["1:close(3, 5)", "1:open(3, 5)"], "go(2) close(3, 5) open(3, 5) go(3) go(5)"),
        ("search { say(1); travel(5); say(2); }", ["2:close(3, 5)"], f"say(1) {DETOUR} say(2)"),
        ("search { search travel(5); say(1); }", ["1:close(3, 5)"], f"{DETOUR} say(1)"),
        ("search { search travel(2); search travel(5); }", ["1:close(3, 5)"], DETOUR),
        ("search { concurrent { travel(5); } and { at == 5; say(1); } }", ["1:close(3, 5)"], f"{DETOUR} say(1)"),
        ("achieve(at == 5) with (actions: [go]);", ["1:close(3, 5)"], DETOUR),
        ("search travel(5) with (estimate: 5 - at, strategy: greedy);", ["1:close(4, 5)"],
         "go(2) close(4, 5) go(3) go(5)"),
        ("search travel(5) with (require: always(at != 3));", ["1:close(4, 5)", "1:open(4, 1)", "1:open(1, 5)"],
         "go(2) close(4, 5) open(4, 1) open(1, 5) go(4) go(1) go(5)"),
        ("search travel(5) with (require: eventually(at == 2));", ["2:close(3, 5)", "2:open(3, 4)"],
         "go(2) go(3) close(3, 5) open(3, 4) go(4) go(5)"),
        ("search travel(5) with (prefer: always(at != 4));", ["1:close(3, 5)"], DETOUR),
        ("search travel(5) with (require: always(flag[1] -> at != 3));", ["1:raise(1)"], "go(2) raise(1) go(4) go(5)"),
    ],
)  # fmt: skip
def test_a_plan_is_kept_while_it_works_and_mended_when_not(place, body, events, expected):
    check(place.format(body), expected, *events)


@placed
def test_what_was_picked_before_the_event_stays_picked(place):
    body = "search { pick [$x] in every; say($x); on($x); }"
    check(place.format(body), "say(1) raise(1)", "1:raise(1)", status="failure")


@placed
def test_no_plan_any_more(place):
    events, done = ["1:close(3, 5)", "1:close(4, 5)"], "go(2) close(3, 5) close(4, 5)"
    body = place.format("search travel(5);")
    assert "no plan" in str(check(body, done, *events, status="failure").reason)
    check(f"try {{ {body} }} else {{ say(0); }}", f"{done} say(0)", *events)


def test_an_event_that_undoes_the_goal_after_the_last_action():
    check("achieve(flag[1]);", "on(1) lower(1) on(1)", "1:lower(1)")


@placed
def test_the_host_changes_a_fact_under_a_plan(place):
    body = place.format("search { say(1); choose { dry[1]; say(2); } or { say(3); say(4); } }")
    agent = agent_for(body, more="fact dry[int[1:1]] {}")
    agent["dry"] = {(1,)}
    run = agent.start()
    run.step()
    agent["dry"] = set()
    assert text(run) == "say(3) say(4)"
