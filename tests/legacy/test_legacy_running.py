import re
from pathlib import Path

import pytest

LIFT = (Path(__file__).parent.parent.parent / "examples" / "legacy" / "lift.y").read_text(encoding="utf-8")
WORLD = """fluent at[{"hall", "lab"}]; fluent note[String][String]; fluent lit; fluent all_rooms[{"hall", "lab"}];
at = {<"hall">}; all_rooms += {<_>};
action go($to) precondition: not (<$to> in at); effect: at = {<$to>}; signal: $to; end action
action say($text) signal: $text; end action
action look() external ($room, $who) effect: at = {<$room>}; signal: "look"; end action
exogenous-event moved($to) at = {<$to>}; end exogenous-event
"""


@pytest.fixture
def check(yagi):
    def check(text, said, *flags, code=0, world=WORLD):
        ended = yagi("run", world + text, "--seed", "1", *flags)
        assert (re.findall(r'signal\("(.*)"\)', ended.out), ended.code) == (said, code), ended.err
        return ended

    return check


def test_the_lift(check):
    check("", ["Raise the cabin to 10", "Unload at 10", "Lower the cabin to 0", "Unload at 0"], world=LIFT)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('note = {<"p", "a">, <"q", "b">}; note = note - {<_, "a">}; note;', 'note = {<"q", "b">}'),
        ('note = {<"10", "a">, <"9", "a">}; note;', 'note = {<"9", "a">, <"10", "a">}'),
        ('at += {<"lab">}; at -= {<"hall">}; at += {<_>}; at -= {<"lab">}; at;', 'at = {<"hall">}'),
        ("at = {<_>} - at; at;", 'at = {<"lab">}'),
        ("lit = {<>}; lit;", "lit = {<>}"),
    ],
)
def test_assignments(check, text, shown):
    assert check(text, []).out.startswith(shown + "\n")


@pytest.mark.parametrize("call", ["both();", "search both(); end search"])
def test_a_signal_comes_before_the_effects(check, call):
    both = 'action both() effect: say("inner"); at = {<"lab">}; signal: "outer"; end action '
    check(both + call + ' go("hall");', ["outer", "inner", "hall"])


def test_external_variables_and_the_entry(check):
    check("look();", ["look", "hall"], "--sense", 'look=<"lab", "Ann">', "-e", 'go("hall")')


def test_namesakes_share_their_answers(check):
    text = "action look($x) external ($y) effect: say($y); end action look(); look(1);"
    check(text, ["look", "far"], "--sense", "look=<lab, Ann>,far")


def test_events_are_told_apart_by_their_parameters(check):
    text = "exogenous-event moved($a, $b) note = {<$a, $b>}; end exogenous-event test <1, 2> in note;"
    check(text, [], "--event", "0:moved(1, 2)", "--event", "0:moved(lab)")


def test_a_failure_is_shown_once_and_the_next_statement_runs(check):
    ended = check('go("hall"); go("lab");', ["lab"], code=1)
    assert ended.err.count("is not possible") == 1 and "Not every top-level statement succeeded" in ended.err


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ('search go("hall"); end search', "has no plan"),
        ("pick <$a, $b> from note such say($a); end pick", "Nothing matches `pick <$a, $b> from note`"),
        ("search look(); end search", "`look`, which has `external` variables"),
        ("proc p() choose test false; or test false; end choose end proc p();", "`search p(); end search`"),
        ("lit = {<>}; test lit == {};", "lit = {<>}"),
    ],
)
def test_explanations_speak_the_dialect(check, text, part):
    assert part in check(text, [], code=1).err


@pytest.mark.parametrize(
    "body", ["", "test true;", "pick <$r> from all_rooms such end pick", "choose test true; or test true; end choose"]
)
def test_a_waiting_loop_gets_its_event(check, body):
    check(f'while <"hall"> in at do {body} end while say("up");', ["up"], "--event", '5:moved("lab")')


def test_a_loop_with_an_idle_action_gets_its_event(check):
    check('while <"hall"> in at do say("z"); end while', ["z", "z"], "--event", '2:moved("lab")')


def test_plans(yagi):
    text = WORLD + "pick <$r> from all_rooms such go($r); end pick"
    assert yagi("plan", text).out.startswith('1. go("lab")\n')
    assert yagi("plan", text, "--set", 'at = {<"lab">}', "-e", 'say("x")').out.startswith('1. go("hall")\n2. say("x")')
    every = yagi("plan", text, "--set", "at = {}", "--all", "--max-actions", "2")
    assert every.out.startswith('1. go("hall")\n2. go("lab")\n')
    assert yagi("plan", text, "--json").json["signals"] == [{"name": "signal", "args": ["lab"]}]
