"""What each process of a deadlock waits for."""

from contextlib import suppress

from yagi_lang.runtime.compiler.emitter import DeadEnd
from yagi_lang.runtime.concurrency.blocks import leaves
from yagi_lang.runtime.concurrency.steps import prospects
from yagi_lang.runtime.execution import Deadlock
from yagi_lang.runtime.explain.causes import cause_of
from yagi_lang.runtime.explain.report import Report
from yagi_lang.runtime.explain.runs import call_stack
from yagi_lang.runtime.frames import Node
from yagi_lang.runtime.halts import Halt
from yagi_lang.runtime.machine import Machine

_MOST_LISTED = 12


def explain_deadlock(tracer: Machine, deadlock: Deadlock) -> Report:
    ends: list[DeadEnd] = []
    waiting: list[DeadEnd] = []

    def trace(dead_end: DeadEnd, _: Node) -> None:
        ends.append(dead_end)

    tracer.namespace |= {"trace": trace, "visit": lambda *_: None}
    for _, process in leaves(tracer.translated(deadlock.block[0])):
        with suppress(Halt):
            prospects(tracer, process, deadlock.block, (deadlock.block, None))
        # Of the ways through one precondition, the one that got furthest says most.
        ends.sort(key=lambda end: end.step.node.start)
        waiting += {end.step.graph if end.step.is_in_poss else end.step: end for end in ends}.values()
        ends.clear()
    step = deadlock.dead_end.step
    report = Report("failure", "Deadlock: no process can take a step, and no event can come", step.site.span)
    report.waiting = [cause_of(tracer, end) for end in waiting[:_MOST_LISTED]]
    report.stack, report.outer_calls = call_stack(deadlock.dead_end, step)
    return report
