import json
import threading
from pathlib import Path

import pytest

from yagi_lang import Agent, loads

TEXT = """
enum Room { Hall, Lab }
fact near[Room, Room] { [Room.Lab, Room.Hall] }
fluent at -> Room = Room.Hall;
fluent dirt[Room] -> int[0:3] = 1;
fluent open[Room, boolean] -> boolean = false;
fluent calls[Room]
fluent notes[string, int, boolean]
signal went(Room $to)
exogenous action call(Room $from) { poss (!calls[$from]) do { calls += [$from]; } }
action go(Room $to) { do { at = $to; calls -= [$to]; } signal went($to) }
proc main() { whenever (calls[_]) { pick [$to] in calls; go($to); } }
"""
PROGRAM = loads(TEXT)
SAMPLE = Path(__file__).with_name("situation-v1.json").read_text(encoding="utf-8")
WAITS = ["concurrent { calls[_]; } and { true; }", "while (!calls[_]) {}"]


@pytest.fixture
def agent():
    return Agent(PROGRAM, seed=1)


def test_events_are_told_apart_and_a_dropped_one_is_reported(agent):
    warnings = []
    agent.on_warning(warnings.append)
    agent.post("call", "Lab")
    agent.post("call", "Lab")
    assert [(a.name, a.is_event) for a in agent.run().actions] == [("call", True), ("go", False)]
    assert len(warnings) == 1 and "call(Room.Lab)" in warnings[0]


@pytest.mark.parametrize(
    ("call", "error"),
    [(["call"], TypeError), (["call", 1], TypeError), (["call", "Attic"], ValueError), (["go", "Lab"], LookupError)],
)
def test_a_wrong_event_is_refused(agent, call, error):
    with pytest.raises(error):
        agent.post(*call)
    assert agent.run().actions == []


def test_by_default_a_blocked_program_reports_its_deadlock(agent):
    assert "Deadlock" in agent.run(WAITS[0]).reason.message


@pytest.mark.parametrize("entry", WAITS)
@pytest.mark.parametrize(
    ("stir", "statuses"),
    [
        (lambda agent: agent.post("call", "Lab"), {"success"}),
        (lambda agent: agent.__setitem__("calls", ["Lab"]), {"success"}),
        (Agent.cancel, {"cancelled"}),
        (Agent.close_events, {"failure", "limit"}),
    ],
)
def test_what_ends_a_wait(agent, entry, stir, statuses):
    agent.open_events()
    run = agent.start(entry, timeout=20)
    assert (run.step(0), run.step(0.001), run.result) == (None, None, None)
    stir(agent)
    assert run.finish().status in statuses
    assert "time limit" not in str(run.result.reason)


def test_other_threads_post_and_cancel_but_do_not_set(agent):
    went = threading.Event()
    agent.on_signal("went", lambda _: went.set())
    agent.open_events()
    run = agent.start(timeout=20)
    thread = threading.Thread(target=run.finish)
    thread.start()
    agent.post("call", "Lab")
    assert went.wait(20)
    with pytest.raises(RuntimeError, match="Another thread"):
        agent["at"] = "Hall"
    agent.cancel()
    thread.join()
    assert (run.result.status, agent["at"]) == ("cancelled", "Room.Lab")


def test_a_waiting_run_keeps_its_time_limit(agent):
    agent.open_events()
    assert agent.run(timeout=0.05).status == "limit"


def test_a_run_that_is_cancelled_before_its_first_step_takes_none(agent):
    run = agent.start("go(Room.Lab)")
    agent.cancel()
    assert (run.finish().status, agent["at"]) == ("cancelled", "Room.Hall")


def test_functional_fluents_are_values_and_dicts(agent):
    agent["at"], agent["dirt"], agent["open"] = "Lab", {"Lab": 3}, {("Lab", True): True}
    assert agent["at"] is PROGRAM.enum("Room").Lab
    assert agent["dirt"] == {"Room.Hall": 1, "Room.Lab": 3}
    assert [key for key, value in agent["open"].items() if value] == [("Room.Lab", True)]
    for wrong in ({"Lab": 4}, {"Lab": 1, "Room.Lab": 2}):
        with pytest.raises(ValueError, match="dirt"):
            agent["dirt"] = wrong


def test_the_stored_sample_of_version_1_is_read_and_written(agent):
    agent.restore(SAMPLE)
    assert json.loads(agent.save()) == json.loads(SAMPLE)
    reordered = Agent(loads(TEXT.replace("{ Hall, Lab }", "{ Lab, Hall }")))
    reordered.restore(SAMPLE)
    assert (reordered["at"], reordered["dirt"]) == ("Room.Lab", {"Room.Hall": 3, "Room.Lab": 0})


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 2', "version 2"),
        ('"version": 1', '"version": true', "no valid"),
        ("yagi-situation", "other", "not a saved situation"),
        ('"facts"', "facts", "not JSON"),
        ('"notes"', '"memos"', "`memos`, which the program lacks"),
        ('"calls": [["Room.Hall"]],', "", "lacks the program's fluent `calls`"),
        ("15", '"x"', "`notes`"),
        ('"at": [["Room.Lab"]]', '"at": []', "exactly one"),
    ],
)
def test_a_situation_that_does_not_fit_changes_nothing(agent, old, new, words):
    before = agent.save()
    with pytest.raises(ValueError, match=words):
        agent.restore(SAMPLE.replace(old, new))
    assert agent.save() == before
