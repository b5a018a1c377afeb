import re
from pathlib import Path

import pytest

from tests.migration.comparing import compare, migrated, observed
from tests.migration.random_legacy import Generator
from yagi_lang import loads

SAY = "action say($text) signal: $text; end action\n"
EXAMPLES = Path(__file__).parents[2] / "examples" / "legacy"


def check(source, signals, *, has=(), caveats=(), status="success", **run):
    """Both programs give these signals. `has` are parts of the new text, and `caveats` parts of all its caveats."""
    text, messages = migrated(SAY + source)
    assert compare(SAY + source, text, **run) == (status, signals)
    assert [part for part in has if part not in text] == []
    assert len(messages) == len(caveats) and all(map(str.__contains__, messages, caveats)), messages
    assert "yagi: ignore" not in text or any("yagi: ignore" in part for part in has)


@pytest.mark.parametrize(
    ("values", "declaration"),
    [
        (["C-RS1", "C_RS1", "do", "true"], "enum At { C_RS1_2, C_RS1, do_, true_ }"),
        (["-1", "0", "1", "2"], "type At = int[-1:2]"),
        (["2", "10", "65"], "type At = int[2:65]"),
        (["-1", "007", "10", "", "a\\b"], "enum At { minus1, v007, v10, empty, a_b }"),
        (["false", "true"], "fluent at[boolean]"),
        ([f"zone {number:03}" for number in range(320)], "zone_319"),
    ],
    ids=["words", "range", "sparse", "mixed", "boolean", "wide"],
)
def test_a_list_becomes_a_type_that_keeps_its_texts_and_their_order(values, declaration):
    listed = ", ".join(f'"{value}"' for value in reversed(values))
    source = f"fluent at[{{{listed}}}]; at = {{<_>}}; foreach <$x> in at do say($x + $x); end for"
    check(source, [value * 2 for value in values], has=[declaration])


def test_the_2012_spelling_gets_integers():
    source = """fluent due; due = {10, 2};
        action ring($n) precondition: $n in due effect: due -= {$n}; signal: "Ring at " + $n end action
        for $n in due do ring($n); end for"""
    check(source, ["Ring at 2", "Ring at 10"], has=["fluent due[int]", "ring(int $n)"])


@pytest.mark.parametrize(
    ("values", "pairs"),
    [('"9", "10"', ["9<10"]), ('"7", "007", "x"', ["007<x", "7<x"]), ('"9", "10", "1a"', ["9<10", "10<1a", "1a<9"])],
)
def test_less_than_is_numeric_only_between_numbers(values, pairs):
    source = f"""fact v[{{{values}}}]; v = {{<_>}};
        foreach <$a> in v do foreach <$b> in v do if ($a < $b) then say($a + "<" + $b); end if end for end for"""
    check(source, pairs)


def test_sets_compare_as_subsets():
    tests = {"<": "a < b", "<=": "a <= a", ">": "b > a - b", "no": "a < a or a >= b"}
    source = 'fluent a[{"x", "y"}]; fluent b[{"x", "y"}]; a = {<"x">}; b = {<_>};'
    source += "".join(f'if ({test}) then say("{name}"); end if ' for name, test in tests.items())
    check(source, ["<", "<=", ">"])


def test_a_value_outside_the_list_fails_after_the_signal_and_the_next_statement_runs():
    source = """fluent at[{"a", "b"}];
        action go($to) effect: at = {<$to>}; signal: "go " + $to; end action
        go("a"); go("c"); foreach <$x> in at do say($x); end for"""
    check(source, ["go a", "go c", "a"], status="failure", has=["at_allows[$to];"])


def test_names_are_kept_apart():
    source = """fluent go[{"a"}]; fluent int[{"a"}];
        action go() signal: "none"; end action
        action go($1) signal: "old"; end action
        action go($1) effect: go += {<$1>}; int = go; signal: "one " + $1; end action
        proc main() go(); end proc
        main(); go("a");"""
    check(
        source, ["none", "one a"], has=["fluent go[", "fluent int_[", "proc do_main()", '# action go($1) signal: "old"']
    )


def test_leading_assignments_become_facts_and_the_situation_and_later_ones_actions():
    source = """fact all_[{"a", "b"}]; all_ = {<"a">} + {<"b">}; fluent left[{"a", "b"}]; left = all_;
        proc drop($x) left -= {<$x>}; end proc
        drop("a"); left += {<"a">}; drop("b"); foreach <$x> in left do say($x); end for"""
    check(source, ["a"], has=["fact all_[All] { [All.a], [All.b] }", "situation S0", "action remove_from_left("])


def test_assignments_do_not_make_a_plan_longer():
    source = """fluent n[{"1", "2"}];
        search choose say("long"); say("way"); or n = {<"1">}; n += {<"2">}; n -= {<"1">}; say("short"); end choose
        end search"""
    check(source, ["short"], has=["cost (0)"])


def test_the_signal_is_computed_before_the_effects():
    source = """fluent f[String];
        action a($x) effect: $x = $x + "!"; f = {<$x>}; signal: $x; end action
        a("hi"); test <"hi!"> in f;"""
    check(source, ["hi"])


def test_the_signal_is_sent_before_the_host_is_asked():
    source = """fluent lamp[{"on", "off"}][{"1", "2"}];
        action look() external ($state, $unused, $n) effect: lamp = {<$state, $n>}; signal: "read"; end action
        look(); look(); foreach <$s, $n> in lamp do say($s + $n); end for"""
    senses = {"look": [("on", "", "2"), ("broken", "", "1")]}
    check(source, ["read", "?look", "read", "?look", "on2"], senses=senses, status="failure", has=["enum State"])


def test_events_take_strings_and_leave_the_types_alone():
    source = """fluent due[{"2", "9", "10"}]; due = {<"9">};
        exogenous-event add($n) due += {<$n>}; end exogenous-event
        exogenous-event cancel($n) if (<$n> in due) then due -= {<$n>}; end if end exogenous-event
        while not (<"2"> in due) do say("wait"); end while
        foreach <$n> in due do say($n); end for"""
    events = ['1:add("10")', '1:add("5")', '1:cancel("x")', '1:cancel("9")', '2:add("2")']
    check(source, ["wait", "wait", "2", "10"], events=events, has=["type Due = int[2:10]"])


@pytest.mark.parametrize("seed", range(3))
def test_choose_in_effects_draws_the_same_branch(seed):
    source = f"""{SAY} fluent f[{{"a", "b", "c"}}];
        action toss() effect: choose f = {{<"a">}}; or f = {{<"b">}}; or f = {{<"c">}}; end choose end action
        proc round() toss(); pick <$x> from f such say($x); end pick end proc {"round();" * 8}"""
    assert len(set(compare(source, migrated(source)[0], seed)[1])) > 1


def test_an_action_that_calls_becomes_a_procedure():
    source = """fluent f[String];
        action relay() external ($x) effect: f = {<$x>}; say($x); signal: "relay"; end action
        relay(); test <"hi"> in f;"""
    check(source, ["relay", "?relay", "hi"], senses={"relay": ["hi"]}, caveats=["cannot call"])


def test_assigned_variables_outlive_their_block_and_picked_ones_do_not():
    source = """fact a[{"1"}]; a = {<"1">}; fact b[{"2"}]; b = {<"2">};
        proc p()
          pick <$x> from a such $kept = $x; $unread = $x; end pick
          pick <$x> from b such say($kept + $x); end pick
          search $kept = "3"; say($kept); end search
        end proc p();"""
    check(source, ["12", "3"], has=["pick [$x2] in b;"])


def test_a_warning_that_the_original_earns_is_silenced():
    source = 'proc p() test false; say("never"); end proc p();'
    check(source, [], status="failure", has=["# yagi: ignore[unreachable-code]"])


@pytest.mark.parametrize(
    ("source", "caveat"),
    [
        ("fluent f; f;", "cannot print"),
        ('fluent f; proc p() if (<> in f) then $x = "a"; end if say($x); end proc', "has no value"),
        ('action a() external ($x) effect: test $x < "5"; end action', "may now give only whole numbers"),
        ('action a() external ($x) effect: test $x == "none" or $x < "5"; end action', "compares only whole numbers"),
        ("fluent f; exogenous-event e() f = {}; end exogenous-event proc p() f = {<>}; end proc", "one more action"),
        ("exogenous-event poss() end exogenous-event", "call this event `poss_`"),
        ("proc main() end proc", "never calls"),
        (
            "fluent f[String]; exogenous-event e($x) f += {<$x>}; end exogenous-event"
            " foreach <$x> in f do say($x); end for",
            "order of text",
        ),
    ],
)
def test_what_cannot_be_kept_is_said(source, caveat):
    (message,) = migrated(SAY + source)[1]
    assert caveat in message


def test_comments_stay_with_their_code():
    source = """/* Licence
 * text */

// the place
fluent at[{"a"}];  // one at most
// at first
at = {<"a">};
action go()  // moves
// always
signal: "go";  // to the host
effect:
  /* nowhere */ at = {};
end action
go();  // once
// the end"""
    expected = """# Licence
# text

enum At { a }

# the place
fluent at[At]  # one at most

signal signal(string $text)

action go() {  # moves
  do {
    # nowhere
    at = {};
  }
  # always
  signal signal("go")  # to the host
}

situation S0 {
  # at first
  at = [At.a];
}

proc main() {
  go();  # once
}

# the end
"""
    assert migrated(source)[0] == expected


def test_a_number_from_the_host_keeps_its_order():
    source = (EXAMPLES / "lift.y").read_text()
    text, _ = migrated(source)
    assert "fluent waiting[int]" in text
    status, signals = compare(source, text, events=["1:called(2)"])
    assert status == "success" and "Unload at 2" in signals


@pytest.mark.parametrize("seed", range(2))
def test_the_factory_robot_works_a_shift(seed):
    """Each action that senses is two now, so a scripted event needs a greater count to come at the same point."""
    source = (EXAMPLES / "factory.y").read_text()
    text, _ = migrated(source)
    assert "yagi: ignore" not in text
    senses = {
        "look_for_tag": [("yes", "17"), ("no", "-1"), ("yes", "33")],
        "read_lights": [("ON", "OFF", "BLINK")],
        "read_battery": ["9", "100"],
        "grip": ["FAILED", "FINAL", "FINAL"],
    }
    early = ['zone_announced("Z7")', 'zone_announced("Z12")', 'zone_announced("Z50")', 'phase_changed("EXPLORATION")']
    early += ['order_placed("10", "RED", "blue", "grey")', 'order_placed("9", "BLACK", "none", "black")']
    early += ['machine_state("M-DS", "BROKEN")', 'machine_state("unknown", "IDLE")']

    def shift(program, production, end):
        later = [f'{production}:phase_changed("PRODUCTION")', f'{end}:phase_changed("POST_GAME")']
        return observed(program, seed, senses, [f"2:{event}" for event in early] + later)

    status, seen = shift(loads(source, "old.y"), 30, 90)
    asked = [index for index, line in enumerate(seen) if line.startswith("?")]
    assert shift(loads(text), 30 + sum(index < 30 for index in asked), 90 + len(asked)) == (status, seen)
    assert status == "success"
    assert [s for s in seen if "delivered" in s or "repair" in s or s == "charge"] == [
        "delivered order 9",
        "charge",
        "delivered order 10",
        "log M-DS needs repair",
    ]


def test_random_programs_keep_their_signals_and_comments():
    compared = 0
    for seed in range(12):
        generator = Generator(seed)
        source = generator.program()
        if any(diagnostic.severity == "error" for diagnostic in loads(source, "old.y").diagnostics):
            continue
        text, caveats = migrated(source)
        assert sorted(re.findall(r"note\d+", text)) == sorted(re.findall(r"note\d+", source))
        if all("one more action" in caveat for caveat in caveats):  # the events come before any action
            compare(source, text, seed, generator.senses, generator.events)
            compared += 1
    assert compared >= 3
