import threading

import pytest

from tests.concurrency.world import agent_for, check, text


@pytest.mark.parametrize(
    ("body", "events", "expected"),
    [
        ("off(1);", ["0:raise(1)"], "raise(1) off(1)"),
        ("say(1); say(2);", ["1:raise(2)", "0:raise(3)", "1:raise(1)"], "raise(3) say(1) raise(2) raise(1) say(2)"),
        ("say(1);", ["5:raise(1)"], "say(1)"),
        ("prioritized { off(1); } then { say(1); say(2); }", ["1:raise(1)"], "say(1) raise(1) off(1) say(2)"),
        ("concurrent { say(1); off(1); off(2); } and {}", ["9:raise(1)", "9:raise(2)"],
         "say(1) raise(1) off(1) raise(2) off(2)"),
        ("whenever (flag[1]) { off(1); } say(0);", ["7:raise(1)", "8:raise(1)"],
         "raise(1) off(1) raise(1) off(1) say(0)"),
        ("concurrent { search { off(1); } } and {}", ["9:raise(1)"], "raise(1) off(1)"),
    ],
)  # fmt: skip
def test_when_scripted_events_come(body, events, expected):
    check(body, expected, *events)


WAITING = [
    "while (!flag[1]) {}",
    "while (!flag[1]) { count(3); }",
    "while (!flag[1]) { count(700); }",
    "while (!flag[1]) { try { off(2); } else {} }",
    "while (!flag[1]) { search { at == 1; } }",
    "linger();",
    "concurrent { while (!flag[1]) { at == 1; } } and { while (!flag[1]) { at < 3; at < 4; } }",
]
HELPERS = """proc count(int $n) { $i = 0; while ($i < $n) { $i += 1; } }
proc linger() { if (!flag[1]) { linger(); } }"""


@pytest.mark.parametrize("loop", WAITING)
def test_a_loop_that_changes_nothing_waits_for_an_event(loop):
    check(f"{loop} say(1);", "raise(3) raise(1) say(1)", "5:raise(3)", "6:raise(1)", more=HELPERS)
    assert "goes on for ever" in check(loop, "", status="limit", more=HELPERS).reason.message


def test_an_impossible_event_is_dropped_with_a_warning(capsys):
    check("on(1); say(1);", "on(1) raise(2) say(1)", "1:raise(1)", "1:raise(2)")
    assert "Dropped an event: `raise(1)` is not possible: `flag[$x]` is true" in capsys.readouterr().err


@pytest.mark.parametrize("body", ["whenever (flag[1]) { off(1); }", "while (!flag[1]) {} off(1);"])
def test_a_run_waits_for_another_thread(body):
    agent = agent_for(body)

    def host():
        agent.post("raise", 1)
        agent.close_events()

    agent.open_events()
    threading.Timer(0.1, host).start()
    assert text(agent.run(timeout=20).actions) == "raise(1) off(1)"


def test_an_event_that_comes_during_a_search_applies_before_its_first_action():
    agent = agent_for("search travel(5);")
    execution = agent._session.execution
    search = execution.search

    def disturbed(*arguments):
        agent.post("push", 4)
        return search(*arguments)

    execution.search = disturbed
    assert text(agent.run().actions) == "push(4) go(5)"


def test_a_loop_that_acts_now_and_then_is_not_waiting():
    run = agent_for("while (at == 1) { count(700); say(1); }", more=HELPERS).start()
    assert all(run.step() for _ in range(40))


def test_an_event_whose_turn_never_comes_is_warned_of(capsys):
    check("say(1);", "say(1) raise(1)", "1:raise(1)", "4:raise(2)")
    (warning,) = capsys.readouterr().err.splitlines()
    assert warning.endswith("The event `4:raise(2)` never came: the run ended after 1 action")
