import json
import sys

import pytest

import yagi_lang
from tests.legacy_robot import ROBOT, TOUR
from tests.view.test_page import Page
from yagi_lang.cli.main import main


def agent_for(text):
    return yagi_lang.Agent(yagi_lang.loads(text, "robot.y"))


@pytest.fixture
def tour(tmp_path):
    (tmp_path / "tour.y").write_text(TOUR, encoding="utf-8")
    return str(tmp_path / "tour.y")


def test_handlers_go_by_plain_names_and_the_signal_comes_first():
    agent, seen = agent_for(ROBOT + 'action look($at) external ($a) signal: $at; end action look(); look("up");'), []
    agent.on_signal("signal", seen.append)
    agent.on_sense("look", lambda: seen.append("?") or "cat")
    agent.post("call", "ann")
    result = agent.run()
    assert (result.status, seen) == ("success", ["look", "?", "up", "?"])
    assert [action.name for action in result.actions] == ["call", "look", "look"]
    assert (agent["seen"], agent["calls"]) == ({("cat",)}, {("ann",)})
    assert "/" not in json.dumps(result.as_json())


def test_a_saved_situation_has_fluents_and_facts_but_no_variables():
    agent, other = agent_for(TOUR), agent_for(ROBOT)
    agent.on_sense("look", lambda: "cat")
    assert agent.run().status == "failure"
    saved = json.loads(agent.save())
    assert (list(saved["facts"]), list(saved["fluents"])) == (["door"], ["at", "calls", "seen"])
    other.restore(agent.save())
    assert other["at"] == {("dock",)}


def test_a_host_has_the_signal_before_it_is_asked(tour, tmp_path, monkeypatch, capsys):
    step, answer = {"type": "step"}, {"type": "answer", "value": "cat"}
    (tmp_path / "input").write_text("\n".join(map(json.dumps, [step, step, step, answer, step])))
    with (tmp_path / "input").open() as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        assert main(["run", tour, "--host", "stdio", "--lockstep"]) == 1
    printed = capsys.readouterr()
    *lines, end = list(map(json.loads, printed.out.splitlines()))[1:]
    expected = "action go, signal signal, action look, signal signal, sense look, action go, signal signal"
    assert ", ".join(f"{line['type']} {line['name']}" for line in lines) == expected
    assert (end["status"], end["fluents"]["seen"]) == ("failure", [["cat"], ["lab"]])
    assert printed.err == 'at = {<"dock">}\n'


def test_the_view_has_the_fluents_the_effects_and_the_failure(tour, tmp_path):
    assert main(["run", tour, "--sense", "look=cat", "--report", str(tmp_path / "p.html")]) == 1
    page = Page(tmp_path / "p.html")
    assert page.actions == ['go("lab")', "look()", 'go("dock")']
    assert [fluent["name"] for fluent in page.data["fluents"]] == ["at", "seen", "calls"]
    assert [page.texts(change["added"]) for change in page.data["steps"][1]["changes"]] == [['<"cat">']]
    assert 'go("hall")' in page.data["summary"]
    assert 'go("dock")' in page.marked_plan()
    assert "go/1" not in page.html
