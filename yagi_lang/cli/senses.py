"""Answers for `sense` on the command line: scripted ones first, then the person at the terminal."""

import sys
from collections import defaultdict, deque
from collections.abc import Sequence

from yagi_lang import Agent, Program
from yagi_lang.cli.console import UsageError
from yagi_lang.runtime.halts import RunError, Site
from yagi_lang.runtime.literals import read_literal, split_list
from yagi_lang.runtime.values import Row, Value, call_text
from yagi_lang.semantics.symbols import Kind, Symbol
from yagi_lang.source.rendering import printable


def attach_senses(program: Program, agent: Agent, scripts: Sequence[str]) -> None:
    answers: dict[str, deque[str]] = defaultdict(deque)
    for script in scripts:
        name, equals, values = script.partition("=")
        if not equals:
            raise UsageError(f"`--sense` takes NAME=V1,V2, not `{script}`")
        answers[program._symbol(name.strip(), Kind.SENSE).name] += split_list(values)

    def sensor(name: str, arguments: Row, site: Site) -> Value:
        symbol = program._symbol(name, Kind.SENSE)
        if answers.get(name):
            try:
                return read_literal(program._checked, answers[name].popleft(), symbol.type)
            except ValueError as error:
                raise RunError(f"`--sense` has a wrong answer for `{name}`: {error}", site) from None
        if sys.stdin is not None and sys.stdin.isatty():
            return _ask(program, symbol, arguments, site)
        problem = "has no answers left" if name in answers else "has no answer"
        hint = f"Give its answers in order with `--sense '{name}=V1,V2'`, or run on a terminal to be asked."
        raise RunError(f"`sense {call_text(symbol, arguments)}` {problem}", site, hint)

    agent._session.sensor = sensor


def _ask(program: Program, symbol: Symbol, arguments: Row, site: Site) -> Value:
    while True:
        print(printable(f"sense {call_text(symbol, arguments)} ({symbol.type})? "), end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line:
            raise RunError(f"The input ended before `sense {symbol.name}` was answered", site)
        try:
            return read_literal(program._checked, line, symbol.type)
        except ValueError as error:
            print(printable(str(error)), file=sys.stderr)
