"""A session that carries out the parts of an input. Whatever goes wrong raises `Stopped`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from yagi_lang.runtime.compiler import effects, expressions
from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.code import Scope, tuple_of
from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.lowering import Lowering, lower_block
from yagi_lang.runtime.concurrency.inbox import Event
from yagi_lang.runtime.explain.report import Stopped
from yagi_lang.runtime.frames import END, Node
from yagi_lang.runtime.halts import OutOfRange, RunError
from yagi_lang.runtime.machine import Sensor
from yagi_lang.runtime.outcome import Outcome
from yagi_lang.runtime.search.outcome import moves
from yagi_lang.runtime.search.strategies import STRATEGIES
from yagi_lang.runtime.session import Options, Session
from yagi_lang.runtime.values import Value
from yagi_lang.semantics.program import Program
from yagi_lang.semantics.symbols import Kind, Symbol
from yagi_lang.shell.inputs import Input, Part
from yagi_lang.syntax import tree

# An input that assigns to variables ends as an action does, with them as its arguments. That is how their
# values get out of a search. The input has no name, so neither has this.
_HANDOVER = Symbol("", Kind.ACTION)


class Performer(Session):
    def __init__(
        self, program: Program, sensor: Sensor, situation: str | None, seed: int, settings: Sequence[str] = ()
    ) -> None:
        names = replace(program.names, symbols={**program.names.symbols, "": _HANDOVER})
        super().__init__(replace(program, names=names), sensor, situation, seed, settings)

    def snapshot(self) -> dict[str, Value]:
        """Each fluent and fact, as it is stored."""
        return {name: self.machine.get(slot, self.execution.situation) for name, slot in self.machine.slots.items()}

    def restore(self, stored: dict[str, Value]) -> None:
        for name, slot in self.machine.slots.items():
            self.execution.situation = self.machine.put(slot, self.execution.situation, stored[name])
        self.execution.inbox.pending.clear()

    def reached(self, typed: Input, part: Part) -> list[Symbol]:
        """The declarations that running the part can use."""
        used, _ = self.machine.calls.reach(typed.item, part.block)
        return [symbol for name, symbol in self.program.names.symbols.items() if name in used]

    def value(self, typed: Input, part: Part, options: Options) -> Value:
        node = part.expression
        slot = self.machine.slots.get(node.text) if isinstance(node, tree.Name) else None
        if slot and node not in typed.item.facts.accesses:  # also a table with too many keys to list
            return self.rows(slot)
        return self._evaluate(typed, part, lambda scope: expressions.value(scope, node), options)

    def assign(self, typed: Input, part: Part, options: Options) -> None:
        node = part.expression
        assert isinstance(node, tree.Assignment)
        slot = effects.slot_written(self.machine, node)
        assert slot is not None
        stored = self._evaluate(typed, part, lambda scope: effects.new_relation(scope, node, slot), options)
        self.execution.situation = self.machine.put(slot, self.execution.situation, stored)

    def post(self, typed: Input, part: Part, options: Options) -> None:
        call = part.expression
        assert isinstance(call, tree.Call)
        arguments = self._evaluate(typed, part, lambda scope: tuple_of(expressions.arguments(scope, call)), options)
        self.execution.inbox.post(Event(self.program.names.symbols[call.name.text], arguments))

    def apply_events(self, typed: Input, part: Part, options: Options, tell: Callable[[Node], object]) -> None:
        with self._stopping(typed, part, options):
            for node in self.execution.run(END, STRATEGIES[options.strategy]):
                tell(node)

    def perform(self, typed: Input, part: Part, options: Options, mode: Mode, tell: Callable[[Node], object]) -> None:
        execution, strategy = self.execution, STRATEGIES[options.strategy]
        with self._stopping(typed, part, options):
            graph = _lowered(typed, part)
            frame, self.machine.strategy = self.machine.frame(graph.entry, mode, typed.values), strategy
            if mode is Mode.ONLINE:
                nodes = execution.run(frame, strategy)
            else:
                nodes = (move.node for move in moves(execution.search(frame, strategy, None).last, execution.situation))
            for node in nodes:
                if mode is Mode.SEARCH:
                    execution.situation = node[0]
                if node[2].action is _HANDOVER:
                    typed.values.update(zip(graph.arguments, node[3:], strict=True))
                else:
                    tell(node)

    def _evaluate(self, typed: Input, part: Part, write: Callable[[Scope], str], options: Options) -> Value:
        with self.aside(), self._stopping(typed, part, options):
            self.machine.strategy = STRATEGIES[options.strategy]
            try:
                return self.machine.evaluate(typed.item, write, self.execution.situation, typed.values)
            except OutOfRange as error:
                raise RunError(f"This value is outside `{error.target}`", error.site) from None

    @contextmanager
    def _stopping(self, typed: Input, part: Part, options: Options) -> Iterator[None]:
        outcome = Outcome()
        with self._reporting(outcome, options):
            yield
        if report := outcome.report:
            if report.span == self._default_span():  # no statement is to blame
                report.span = typed.item.span(part.block)
            raise Stopped(report)


def _lowered(typed: Input, part: Part) -> steps.Graph:
    item, block = typed.item, part.block
    assigned = item.facts.assigned_in(block)
    kept = [binding.local for binding in part.after if binding.local in assigned]
    if not kept:
        return lower_block(item, block)
    lowering = Lowering(item)
    end = lowering.add(steps.Finish, tree.Node(block.end, block.end), [])
    lowering.graph.arguments, end.reads = kept, frozenset(kept)
    return lowering.finished(lowering.body(block, end))
