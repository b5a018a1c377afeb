"""What each process of a deadlock waits for."""

from collections.abc import Iterator
from contextlib import suppress

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.concurrency.blocks import is_block
from yagi_lang.runtime.concurrency.steps import Prospects, attempt_of, prospects, refusals
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.explain.causes import Inspector, cause_of
from yagi_lang.runtime.explain.report import Cause, Report
from yagi_lang.runtime.explain.runs import call_stack, explain_failure
from yagi_lang.runtime.failures import Deadlock
from yagi_lang.runtime.frames import END, Frame, Node
from yagi_lang.runtime.halts import Halt
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.searcher import Successors
from yagi_lang.source.wording import abridged

_MOST_LISTED = 12
_MOST_FOR_A_PROCESS = 4


def explain_deadlock(tracer: Machine, deadlock: Deadlock) -> Report:
    step = deadlock.dead_end.step
    report = Report("failure", "Deadlock: no process can take a step, and no event can come", step.site.span)
    with suppress(Halt):
        for cause in _Waits(tracer, deadlock).of_block(tracer.translated(deadlock.block[0])):
            if len(report.waiting) == _MOST_LISTED:
                report.hint = f"Only the first {_MOST_LISTED} reasons are listed."
                break
            report.waiting.append(cause)
    report.stack, report.outer_calls = call_stack(deadlock.dead_end, step)
    return report


class _Waits:
    def __init__(self, tracer: Machine, deadlock: Deadlock) -> None:
        self._tracer, self._deadlock = tracer, deadlock
        refusals(tracer).update(deadlock.refused)

    def of_block(self, block: Frame) -> Iterator[Cause]:
        """A process that may end holds nothing up."""
        for process in block.key[2]:
            if not (found := self._prospects(process)).is_final:
                yield from self._of_process(found.reached)

    def _of_process(self, reached: list[Frame]) -> Iterator[Cause]:
        own = [frame for frame in reached if not is_block(frame)]
        causes = self._obstacles(own)
        for block in filter(is_block, reached):
            causes += self.of_block(block)
        yield from causes or [self._endless(own or reached)]

    def _prospects(self, process: Frame) -> Prospects:
        self._tracer.namespace |= dict.fromkeys(("trace", "visit"), lambda *_: None)
        return prospects(self._tracer, process, self._deadlock.block, (self._deadlock.block, None))

    def _obstacles(self, frames: list[Frame]) -> list[Cause]:
        ends: list[DeadEnd] = []
        tracer, out, refused = self._tracer, Successors(), self._deadlock.refused

        def trace(dead_end: DeadEnd, _: Node) -> None:
            ends.append(dead_end)

        tracer.namespace["trace"] = trace
        for frame in frames:
            configuration = (frame, *self._deadlock.block[1:])
            frame.label.run((configuration, None), configuration, *out.sinks)
        # A search that found no plan stands for all its dead ends.
        ends = [end for end in ends if isinstance(end.step, steps.Following)] or ends
        # Of the ways through one precondition, the one that got furthest says most.
        ends.sort(key=lambda end: end.step.node.start)
        chosen = [*{end.step.graph if end.step.is_in_poss else end.step: end for end in ends}.values()]
        causes = [cause_of(tracer, end) for end in chosen[:_MOST_FOR_A_PROCESS]]
        attempts = dict.fromkeys(filter(None, (attempt_of(step) for _, step in out.paid)))
        for attempt in [attempt for attempt in attempts if attempt in refused][:_MOST_FOR_A_PROCESS]:
            causes += filter(None, [explain_failure(tracer, tracer, refused[attempt]).cause])
        return causes

    def _endless(self, frames: list[Frame]) -> Cause:
        """For a process that meets nothing false, but goes round without coming to a step."""
        loops = [f for f in frames if isinstance(f.label.step, steps.Branch) and f.label.step.is_loop_head]
        frame = loops[-1] if loops else frames[-1]
        step = frame.label.step
        if not loops:
            return Cause("This comes back to itself without an action or a test statement", step.site.span)
        cause = Inspector(self._tracer, DeadEnd(step, frame.key[2:], (END, *self._deadlock.block[1:]))).cause()
        message = f"`{abridged(step.site.span.text)}` stays true, and its loop comes to no action or test statement"
        return Cause(message, step.site.span, cause.variables, cause.relations)
