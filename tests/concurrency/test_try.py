"""Online, a `try` in a process runs its first block until that is stuck. A search looks ahead."""

import pytest

from tests.concurrency.world import check, plans

PROCEDURES = """
proc climb(int $n) { if ($n < 3) { say($n); climb($n + 1); say(9); } else { flag[3]; } }
proc both() { concurrent { on(1); } and { flag[2]; } }
"""


@pytest.mark.parametrize(
    ("process", "expected"),
    [
        ("try { on(1); off(2); } else { say(0); }", "on(1) say(0)"),
        ("try { on(1); } else { say(0); } say(1);", "on(1) say(1)"),
        ("try { choose { off(1); } or { on(1); } } else { say(0); }", "on(1)"),
        ("$n = 1; try { $n = 2; say($n); off($n); } else { say($n); }", "say(2) say(1)"),
        ("try { climb(1); } else { say(0); }", "say(1) say(2) say(0)"),
        ("try { try { on(1); off(2); } else { say(1); off(2); } } else { say(0); }", "on(1) say(1) say(0)"),
        ("try { try { off(2); } else { off(3); } } else { say(0); }", "say(0)"),
        ("try { try { on(1); } else { say(1); } off(2); } else { say(0); }", "on(1) say(0)"),
        ("on(1); for [$x] in every such { try { off(1); } else { say($x); } }",
         "on(1) off(1) say(2) say(3)"),
        ("try { search { go(5); } } else { say(0); }", "say(0)"),
        ("try { search { go(2); } } else { say(0); }", "go(2)"),
        ("try { both(); } else { say(0); }", "on(1) say(0)"),
        ("try { whenever (flag[1]) { off(1); } say(1); } else { say(0); }", "say(1)"),
    ],
)  # fmt: skip
def test_the_else_runs_from_the_situation_reached(process, expected):
    check(f"concurrent {{ {process} }} and {{}}", expected, more=PROCEDURES)


@pytest.mark.parametrize("block", ["on(1);", "$n = 1;", "search { on(1); }"])
def test_what_blocks_after_a_try_is_no_failure_of_it(block):
    body = f"prioritized {{ try {{ {block} }} else {{ say(0); }} flag[2]; say(1); }} then {{ on(2); }}"
    check(body, "on(1) " * ("on" in block) + "on(2) say(1)")


@pytest.mark.parametrize(("answer", "expected"), [(True, "on(1) feel()"), (False, "on(1) say(0)")])
def test_the_first_block_may_sense(answer, expected):
    check("concurrent { try { on(1); feel(); } else { say(0); } } and {}", expected, answers=[answer])


def test_a_search_takes_the_else_only_if_the_first_block_has_no_execution():
    assert plans("concurrent { try { on(1); off(2); } else { say(0); } } and {}") == {"say(0)"}
    assert plans("concurrent repeat { try { on(1); } else { false; } }") == {"", "on(1)"}
