"""The arguments of `launch`, and the session that they describe."""

import json
from collections import deque
from typing import Any

from yagi_lang.runtime.literals import read_literal, split_list
from yagi_lang.runtime.machine import Sensor
from yagi_lang.runtime.search.strategies import STRATEGIES
from yagi_lang.runtime.session import Session
from yagi_lang.runtime.startup import UnknownName
from yagi_lang.runtime.values import Value
from yagi_lang.semantics.analyzer import analyse
from yagi_lang.semantics.buffers import Files
from yagi_lang.semantics.includes import identity
from yagi_lang.semantics.program import Program
from yagi_lang.semantics.symbols import Kind
from yagi_lang.source.files import ReadError
from yagi_lang.source.text import SourceFile
from yagi_lang.source.wording import listed
from yagi_lsp.debug.client import Client
from yagi_lsp.debug.connection import Refusal, field


class Launch:
    """Raises `Refusal` for a wrong argument, and `Stopped` if the program cannot start."""

    def __init__(self, arguments: Any, client: Client, sensor: Sensor) -> None:
        self.entry = field(arguments, "entry", str, "").strip() or "main()"
        self.strategy = field(arguments, "strategy", str, "") or "shortest"
        self.stop_on_entry = field(arguments, "stopOnEntry", bool, False)
        self.debugs = not field(arguments, "noDebug", bool, False)
        if self.strategy not in STRATEGIES:
            raise Refusal(f"`strategy` must be {listed([f'`{name}`' for name in STRATEGIES], 'or')}")
        situation, settings = field(arguments, "situation", str, "") or None, _assignments(arguments, "set")
        try:
            program = _load(arguments, client)
            seed = None if arguments.get("seed") is None else field(arguments, "seed", int)
            self.session = Session(program, sensor, situation, seed, settings)
            self.answers = _answers(program, _assignments(arguments, "sense"))
        except (ReadError, UnknownName) as error:
            raise Refusal(str(error)) from None
        self.session.entry(self.entry)


def _load(arguments: Any, client: Client) -> Program:
    if not field(arguments, "program", str, ""):
        raise Refusal("The launch configuration needs `program`, the path of a YAGI file")
    files, sources = Files(), field(arguments, "sources", dict, {})
    for written in sources:
        path = client.path(written)
        files.buffers[identity(path)] = SourceFile(path, field(sources, written, str).removeprefix("\ufeff"))
    return analyse(files.read(client.path(arguments["program"], field(arguments, "cwd", str, ""))), files.read)


def _assignments(arguments: Any, name: str) -> list[str]:
    """`NAME=VALUE` texts, from one, from a list, or from an object."""
    given = arguments.get(name) if isinstance(arguments, dict) else None
    if isinstance(given, dict):
        return [f"{key} = {_source_text(value)}" for key, value in given.items()]
    texts = [] if given is None else given if isinstance(given, list) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise Refusal(f'`{name}` must be a list of strings like "NAME = VALUE"')
    return texts


def _source_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(item if isinstance(item, str) else json.dumps(item) for item in value)
    return value if isinstance(value, str) else json.dumps(value)


def _answers(program: Program, scripts: list[str]) -> dict[str, deque[Value]]:
    answers: dict[str, deque[Value]] = {}
    for script in scripts:
        name, equals, values = map(str.strip, script.partition("="))
        if not equals:
            raise Refusal(f"`sense` takes NAME=V1,V2, not `{script}`")
        symbol = program.names.symbols.get(name)
        if symbol is None or symbol.kind is not Kind.SENSE:
            raise UnknownName(program, name, Kind.SENSE)
        try:
            answers.setdefault(name, deque()).extend(read_literal(program, v, symbol.type) for v in split_list(values))
        except ValueError as error:
            raise Refusal(f"`sense` has a wrong answer for `{name}`: {error}") from None
    return answers
