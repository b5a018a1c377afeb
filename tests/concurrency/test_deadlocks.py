import pytest

from tests.concurrency.world import agent_for, check

OFF = "`off({})` is not possible: `flag[$x]` is false".format


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("concurrent { off(1); } and { flag[2]; }", [OFF(1), "`flag[2]` is false"]),
        ("concurrent { concurrent { off(1); } and { off(2); } } and { off(3); }", [OFF(1), OFF(2), OFF(3)]),
        ("concurrent { repeat { off(1); } } and { off(2); }", [OFF(2)]),
        ("concurrent { whenever (flag[1]) {} off(2); } and {}", [OFF(2)]),
        ("concurrent { concurrent { say(1); } and {} off(2); } and {}", [OFF(2)]),
        ("whenever (!flag[1]) { on(1); off(2); }", [OFF(2)]),
        ("concurrent repeat { pick [$x] in every such $x == 1; on($x); off(2); }", [OFF(2)]),
        ("concurrent { pick [$x] in flag; say($x); } and {}", ["Nothing matches `pick [$x] in flag`"]),
        ("concurrent { search { off(1); } } and {}", ["`search { off(1); }` found no plan"]),
        ("concurrent { feel(); } and {}", ["`feel()` is not possible: `sense ready()` is false"]),
        (
            "concurrent { while (!flag[1]) {} } and {}",
            ["`!flag[1]` stays true, and its loop comes to no action or test statement"],
        ),
    ],
)
def test_what_each_process_waits_for(body, expected):
    result = agent_for(body, answers=[False]).run()
    assert result.reason.message.startswith("Deadlock")
    assert [cause["message"] for cause in result.as_json()["reason"]["waiting"]] == expected


def test_try_goes_on_from_the_situation_of_the_deadlock():
    check("$n = 1; try { concurrent { on(1); off(2); } and { flag[3]; } } else { off($n); }", "on(1) off(1)")


def test_events_that_free_nothing_only_put_the_deadlock_off():
    check("concurrent { off(1); } and {}", "raise(2) raise(3)", "4:raise(2)", "5:raise(3)", status="failure")
