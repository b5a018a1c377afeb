"""Costs, goals, rules and preferences, by example."""

import pytest

from yagi_lang import Agent, loads

RING = loads("""
fluent at -> int[0:3] = 0;
fluent toll -> int = 1;
action step() { do { at = (at + 1) % 4; } }
action jump(int[0:3] $to) { do { at = $to; } cost (2.5) }
action wait() { cost (0) }
proc ride() { pay(); pay(); }
action pay() { poss (toll < 3) do { toll += 1; } cost (toll * 10) }
action anywhere(int $to) { do { at = 3; } cost (0) }
""")


def plan(entry, program=RING):
    return Agent(program).plan(entry, max_states=20_000)


def check(entry, actions, program=RING):
    result = plan(entry, program)
    assert result, str(result.reason)
    assert " ".join(map(str, result.actions)) == actions
    return result


def test_the_cheapest_plan_need_not_be_the_shortest():
    assert check("achieve(at == 2)", "step() step()").optimal
    assert check("achieve(at == 3)", "jump(3)").cost == 2.5


def test_a_cost_is_read_before_the_effects():
    assert check("ride()", "pay() pay()").cost == 30


def test_a_negative_cost_is_an_error():
    result = plan("gain(1)", loads("action gain(int $n) { cost (0 - $n) }"))
    assert result.status == "error" and "`$n` is 1" in str(result.reason)


def test_achieve_uses_only_the_listed_actions():
    check("achieve(at == 3) with (actions: [step])", "step() step() step()")


@pytest.mark.parametrize("options", ["strategy: first", "strategy: greedy, estimate: 3 - at", "estimate: 0"])
def test_other_strategies_prove_nothing(options):
    result = plan(f"achieve(at == 3) with ({options}); at == 3")
    assert result and not result.optimal


@pytest.mark.parametrize(
    ("rule", "actions"),
    [
        ("always(at != 1)", "jump(2)"),
        ("eventually(at == 1) && eventually(at == 3)", "step() step() step() jump(2)"),
        ("next(at == 3) && next(next(next(at == 2))) && always(!occurs(wait()))", "jump(3) jump(2)"),
        ("until(at == 0, at == 2)", "jump(2)"),
        ("final(toll == 2) && occurs(pay())", "pay() step() step()"),
        ("occurs(jump(_))", "jump(2)"),
        ("occurs(jump(at + 1))", "jump(1) step()"),
        ("for [$n] in [int[1:2]] such eventually(occurs(jump($n)))", "jump(1) jump(2)"),
    ],
)
def test_rules(rule, actions):
    entry = f"achieve(at == 2) with (require: {rule})"
    assert plan(entry).cost == plan(actions.replace(") ", "); ")).cost
    assert plan(f"search {{ {actions.replace(') ', '); ')}; }} with (require: {rule})")


@pytest.mark.parametrize(
    "rule",
    [
        "always(eventually(at == 1)) && always(eventually(at == 2))",
        "until(until(eventually(at == 1), eventually(toll == 7)), eventually(until(at < 3, toll == 9)))",
        "always(at == 1 -> until(eventually(at == 3), next(eventually(toll == 9)))) && eventually(at == 1)",
        "always(occurs(step()))",
    ],
)
def test_progression_ends_on_a_cycle(rule):
    assert plan(f"achieve(true) with (require: {rule})").status == "failure"


@pytest.mark.parametrize(
    ("preference", "actions"),
    [
        ("always(at != 1)", "jump(2)"),
        ("ranked(final(at == 0), occurs(pay()), always(at != 1))", "pay() step() step()"),
        ("allOf(occurs(pay()), always(at != 1), false)", "pay() jump(2)"),
        ("bestOf(occurs(pay()), always(at != 1))", "jump(2)"),
        ("given(eventually(at == 1), eventually(toll == 2))", "jump(2)"),
        ("given(eventually(at == 3), false)", "step() step()"),
    ],
)
def test_preferences(preference, actions):
    check(f"achieve(at == 2) with (prefer: {preference})", actions)


@pytest.mark.parametrize(
    "poss",
    [
        "(at[$a] && road[$a, $b] && road[$b, $c])",
        "{ pick [$x] in at; $a == $x; $b == $a + 1; $c == $b + 1; }",
        "(mark[$a] == 1 && mark[$b] == 2 && mark[$c] == 3)",
        "(lit[$a] && lit[$b] && lit[$c] && $a < $b && $b < $c)",
        "(here($a) && road[$a, $b] && road[$b, $c])",
        "(at[$a] && at[$b - 1] && at[$c - 2])",
        "{ pick [$a, 1] in far; road[$a, $b]; road[$b, $c]; }",
    ],
)
def test_achieve_draws_arguments_from_the_precondition(poss):
    program = loads(f"""
        type N = int[0:999]
        fluent at[N] fact road[N, N] {{ [7, 8], [8, 9] }}
        fluent mark[N] -> int[0:3] = 0; fluent lit[N] -> boolean = false; fluent far[int[0:9999999]] -> N = 0;
        function here(N $n) -> boolean = at[$n];
        situation S0 {{ at = [7]; far[7] = 1; for [$n] in [int[7:9]] such {{ mark[$n] = $n - 6; lit[$n] = true; }} }}
        action hop(N $a, N $b, N $c) {{ poss {poss} do {{ at = [$c]; }} }}
    """)
    check("achieve(at[9])", "hop(7, 8, 9)", program)


def test_a_condition_that_reads_out_of_range_is_false_in_that_situation_only():
    program = loads("""
        fluent n -> int[0:3] = 2; fluent lit[int[0:1]] -> boolean = true;
        action down() { poss (n > 0) do { n -= 1; } }
    """)
    check("achieve(true) with (require: eventually(lit[n]))", "down()", program)
