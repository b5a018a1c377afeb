"""Scripted events for `yagi run --event`."""

from collections.abc import Sequence
from operator import itemgetter

from yagi_lang import Agent, Program
from yagi_lang.cli.console import UsageError, warn
from yagi_lang.runtime.literals import read_event


def script_events(program: Program, agent: Agent, scripts: Sequence[str]) -> None:
    events = []
    for script in scripts:
        after, colon, call = script.partition(":")
        if not colon or not after.strip().isdecimal():
            raise UsageError(f"`--event` takes N:call(args), where N counts the actions before it, not `{script}`")
        try:
            events.append((int(after), read_event(program._checked, call)))
        except ValueError as error:
            raise UsageError(f"`--event {script}`: {error}") from None
    agent._session.execution.inbox.script += sorted(events, key=itemgetter(0))
    agent._session.warn = warn
