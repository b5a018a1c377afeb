"""`yagi run`: execute online, printing actions and signals as they happen."""

import argparse
import sys
from typing import TYPE_CHECKING

from yagi_lang.cli.console import painter
from yagi_lang.cli.launch_flags import add_launch_flags, add_online_flags
from yagi_lang.source.rendering import printable
from yagi_lang.source.wording import counted

if TYPE_CHECKING:
    from yagi_lang import Action, Agent, Program
    from yagi_lang.runtime.outcome import Outcome


def configure(parser: argparse.ArgumentParser) -> None:
    add_launch_flags(parser)
    add_online_flags(parser)
    parser.add_argument(
        "--event",
        action="append",
        default=[],
        metavar="'N:call(args)'",
        help="an event after N actions, or when blocked",
    )
    parser.epilog = """examples:
  yagi run robot.yagi
  yagi run robot.yagi -e 'search reach(Room.Lab)' --seed 7
  yagi run robot.yagi --sense 'blocked=true,false' --json"""


def run(arguments: argparse.Namespace) -> int:
    from yagi_lang.cli.events import script_events
    from yagi_lang.cli.launch import Launch
    from yagi_lang.cli.senses import attach_senses

    launch = Launch(arguments)

    def work(program: "Program", agent: "Agent") -> "Outcome":
        attach_senses(program, agent, arguments.sense)
        script_events(program, agent, arguments.event)
        if arguments.json:
            return agent.run(arguments.entry, **launch.options)._outcome
        running, count = agent.start(arguments.entry, history=False, **launch.options), 0
        for action in running:
            launch.progress.clear()
            print(_describe(action), flush=True)
            count += 1
        assert running.result is not None
        if running.result:
            launch.progress.clear()
            paint = painter(sys.stdout)
            print(paint("good", f"Done after {counted(count, 'action')}"), paint("dim", f"(seed {agent.seed})"))
        return running.result._outcome

    return launch.go(work, arguments.seed)


def _describe(action: "Action") -> str:
    from yagi_lang.runtime.outcome import signal_text

    signal = signal_text(action._node)
    return printable(str(action)) + (painter(sys.stdout)("dim", f"  -> {signal}") if signal else "")
