import pytest

from tests.cli.launching import launcher

EITHER = "choose { up(); up(); } or { up(); } or { up(); }"


@pytest.fixture
def plan(tmp_path, capsys):
    return launcher("plan", tmp_path, capsys)


def test_prints_the_numbered_plan(plan):
    ended = plan()
    assert ended.code == 0
    assert ended.out.startswith("1. up()\n2. up()\nA plan of 2 actions, optimal")


def test_json(plan):
    data = plan("-e", EITHER, "--json").json
    assert data.pop("stats")["states"] > 0
    assert data == {
        "status": "success",
        "actions": ["up()"],
        "cost": 1,
        "optimal": True,
        "signals": [{"name": "counted", "args": [1]}],
        "fluents": {"n": [[1]]},
    }


def test_the_first_plan_is_not_called_optimal(plan):
    assert "not proven optimal" in plan("--strategy", "first").out


@pytest.mark.parametrize(("most", "plans"), [("0", []), ("1", [["up()"]]), ("9", [["up()"], ["up()", "up()"]])])
def test_all_lists_each_sequence_once(plan, most, plans):
    ended = plan("-e", EITHER, "--all", "--max-actions", most, "--json")
    assert (ended.code, sorted(ended.json["plans"])) == (0 if plans else 1, plans)


@pytest.mark.parametrize(
    ("flags", "code", "status"),
    [
        (["--set", "n = [3]"], 1, "failure"),
        (["-e", "wait()"], 1, "error"),
        (["-e", "forever()", "--max-states", "100"], 3, "limit"),
        (["-e", "forever()", "--timeout", "0.02"], 3, "limit"),
    ],
)
def test_endings_without_a_plan(plan, flags, code, status):
    ended = plan("--json", *flags)
    assert (ended.code, ended.json["status"], ended.json["actions"]) == (code, status, [])
    assert ended.json["reason"]["message"] in plan(*flags).err


@pytest.mark.parametrize(
    "flags", [["--all"], ["--max-actions", "2"], ["--timeout", "nan"], ["--max-states", "0"], ["--strategy", "best"]]
)
def test_wrong_usage(plan, flags):
    ended = plan(*flags)
    assert (ended.code, ended.out) == (2, "")
    assert flags[0] in ended.err
