"""A small program that can fail in many ways."""

from textwrap import dedent

from yagi_lang import Agent, loads

HOUSE = """\
enum R { Hall, Lab, Office, Vault }
fluent at[R]
fluent fuel[int[0:3]]
fluent key[]
fluent big[int, int]
fact door[R, R] { [R.Hall, R.Lab], [R.Lab, R.Hall], [R.Lab, R.Office] }
signal level(int[0:2] $x)
sense boolean clear(int $i)
situation S0 { at = [R.Hall]; fuel = [3]; for [$i] in [int[0:999]] such big += [$i, $i]; }
action go(R $to) {
  poss {
    pick [$from] in at;
    door[$from, $to];
    pick [$x] in fuel such $x > 0;
  }
  do { at = [$to]; fuel = [$x - 1]; }
}
action open() { poss (at[R.Office] && key[]) }
action fill() { do { pick [$x] in fuel; fuel = [$x + 1]; } }
action report() { poss { pick [$x] in fuel; } signal level($x) }
action fumble() { do { key += []; !key[]; } }
action look() { poss (sense clear(1) && sense clear(2)) }
action take() { do { key += []; } }
action rest() {}
proc reach(R $goal) { while (!at[$goal]) { pick [$r] in [R]; go($r); } }
proc tour() { search reach(R.Lab); search reach(R.Vault); }
proc deep(int $i) { $i < 50; deep($i + 1); true; }
proc ping(int $i) { $i < 50; pong($i + 1); true; }
proc pong(int $i) { ping($i); true; }
proc either() { choose { rest(); rest(); } or { take(); } }
proc main() { search tour(); }
action leave() { poss { pick [$r] in [R]; at[$r]; key[]; } }
"""
_PROGRAM = loads(HOUSE, "house.yagi")


def agent():
    made = Agent(_PROGRAM, seed=1)
    made.on_sense("clear", lambda i: i == 1)
    return made


def reason(result):
    assert result.status == "failure"
    return result.as_json()["reason"]


def check_text(result, expected):
    assert str(result.reason) == dedent(expected).strip("\n")
