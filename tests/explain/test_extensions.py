import pytest

from yagi_lang import Agent, loads

LIFTS = loads("""
enum Lift { A, B }
const TOP = 3;
fluent floor[Lift] -> int[1:TOP] = 2;
fluent fuel -> int[0:3] = 3;
function above(Lift $l, int $n) -> boolean = fuel > 0 && floor[$l] > $n;
function gap(Lift $l) -> int = TOP - floor[$l];
function even(int $n) -> boolean = $n < 2 ? $n == 0 : even($n - 2);
action up(Lift $l) { poss (floor[$l] < TOP && fuel > 0) do { floor[$l] += 1; fuel -= 1; } }
action wave(Lift $l) { poss (above($l, 2)) }
""")


def explained(entry):
    return str(Agent(LIFTS, seed=1).run(entry).reason)


@pytest.mark.parametrize(
    ("entry", "parts"),
    [
        ("fuel == 0", ["\n  fuel = 3\n"]),
        ("up(Lift.A); up(Lift.A)", ["`floor[$l] < TOP` is false", "  $l = Lift.A\n  TOP = 3\n  floor[Lift.A] = 3\n\n"]),
        ("exists [_, 3] in floor", ["floor[Lift.A] = 2\n  floor[Lift.B] = 2"]),
        ("wave(Lift.A)", ["`above(Lift.A, 2)` is false, as `floor[$l] > $n` is false", "$n = 2\n  floor[Lift.A] = 2"]),
        ("!above(Lift.B, 1)", ["`above(Lift.B, 1)` is true"]),
        ("even(5)", ["`even(5)` is false, as `even($n - 2)` is false"]),
        ("gap(Lift.B) == 0", ["gap(Lift.B) = 1"]),
        ("achieve(fuel == 0)", ["`achieve(fuel == 0)` has no plan", "`fuel == 0` is false", "fuel = 1"]),
        ("search { up(Lift.A); } with (require: final(fuel == 0))", ["The rule `final(fuel == 0)` is not met"]),
        ("$n = 3; 6 / (fuel - $n) == 1", ["Division by zero", "Here `fuel` is 3 and `$n` is 3."]),
    ],
)
def test_explanations(entry, parts):
    text = explained(entry)
    assert [part for part in parts if part not in text] == [], text


def test_a_failure_that_the_else_recovers_is_silent():
    assert Agent(LIFTS).run("try { wave(Lift.A); } else { up(Lift.A); }").reason is None
    assert "above" not in explained("try { wave(Lift.A); } else { up(Lift.A); } fuel == 0")
