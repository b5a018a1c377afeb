"""Scripted events for `yagi run --event`."""

from collections.abc import Sequence

from yagi_lang import Agent, Program
from yagi_lang.cli.console import UsageError, warn
from yagi_lang.runtime.scripts import ScriptError, read_event_scripts


def script_events(program: Program, agent: Agent, scripts: Sequence[str]) -> None:
    try:
        agent._session.execution.inbox.script += read_event_scripts(program._checked, scripts, "--event")
    except ScriptError as error:
        raise UsageError(str(error)) from None
    agent._session.warn = warn
