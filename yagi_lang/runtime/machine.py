"""One agent's compiled code, with the facts, the randomness and the budget that the code uses."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

from yagi_lang.runtime import operations
from yagi_lang.runtime.budget import Budget
from yagi_lang.runtime.chance import Chance, Rows
from yagi_lang.runtime.compiler.calls import Calls
from yagi_lang.runtime.compiler.code import Code, Module, Scope
from yagi_lang.runtime.compiler.emitter import DeadEnd, Emitter, Mode
from yagi_lang.runtime.compiler.graph import Step
from yagi_lang.runtime.compiler.lowering import lower_block
from yagi_lang.runtime.compiler.online import Committing, Failure
from yagi_lang.runtime.compiler.searching import Expanding, Peeking
from yagi_lang.runtime.compiler.solving import Solving, SolvingRandomly
from yagi_lang.runtime.frames import END, Configuration, Frame, Frames, Label
from yagi_lang.runtime.halts import LimitReached, RunError, Site
from yagi_lang.runtime.values import Row, Value
from yagi_lang.runtime.world import Slot, assign_slots
from yagi_lang.semantics.flow import Local
from yagi_lang.semantics.program import Item, Program
from yagi_lang.source import limits
from yagi_lang.syntax import tree

Sensor = Callable[[str, Row, Site], Value]

_EMITTERS: dict[Mode, Callable[[], Emitter]] = {
    Mode.ONLINE: Committing,
    Mode.SEARCH: Expanding,
    Mode.SOLVE: Solving,
    Mode.SOLVE_RANDOMLY: SolvingRandomly,
}


class Machine:
    """A `tracing` machine tells `trace` of every dead end. It runs a failure again, to explain it."""

    def __init__(self, program: Program, seed: int, sensor: Sensor, *, tracing: bool = False) -> None:
        limits.reserve_stack()
        self.program = program
        self.sensor = sensor
        self.tracing = tracing
        self.slots = assign_slots(program)
        self.fluents = [slot for slot in self.slots.values() if slot.position is not None]
        self.calls = Calls(program)
        self.budget = Budget()
        self.chance = Chance(seed)
        self.frames = Frames()
        # The steps at which online execution has guessed, the latest last. One with a condition comes with
        # what is needed to find out, after a failure, whether it had a choice.
        self.guesses: dict[Step, tuple[Row, Configuration] | None] = {}
        self._labels: dict[tuple[Step, Mode], Label] = {}
        self.namespace: dict[str, Any] = operations.BY_NAME | {
            "END": END,
            "Frame": Frame,
            "frames": self.frames,
            "DeadEnd": DeadEnd,
            "Failure": Failure,
            "shuffled": self.chance.shuffled,
            "one_of": self._one_of,
            "guess": self._guess,
            "spend": self.budget.spend,
            "first_way": self._first_way,
            "sense": self._sense,
        }
        self.module = Module(self.namespace)

    def twin(self, sensor: Sensor) -> "Machine":
        """A tracing machine with the same facts and the same steps."""
        twin = Machine(self.program, 0, sensor, tracing=True)
        twin.calls = self.calls
        twin.namespace |= {s.variable: self.namespace[s.variable] for s in self.slots.values() if s.position is None}
        return twin

    def get(self, slot: Slot, configuration: Configuration) -> Value:
        return self.namespace[slot.variable] if slot.position is None else configuration[slot.position]

    def put(self, slot: Slot, configuration: Configuration, stored: Value) -> Configuration:
        if slot.position is None:
            self.namespace[slot.variable] = stored
            return configuration
        return operations.changed(configuration, {slot.position: stored})

    # Compiling

    def label(self, step: Step, mode: Mode) -> Label:
        if (step, mode) in self._labels:
            return self._labels[step, mode]
        label = self._labels[step, mode] = Label()

        def run(*arguments: Any) -> Any:
            label.run = self._compile(step, _EMITTERS[mode]())
            return label.run(*arguments)

        def peek(frame: Frame, configuration: Configuration) -> Frame | None:
            label.peek = self._compile(step, Peeking()) if self.calls.may_end_quietly(step) else _never
            return label.peek(frame, configuration)

        label.step, label.run, label.peek = step, run, peek
        return label

    def frame(self, step: Step, mode: Mode, variables: dict[Local, Value] | None = None) -> Frame:
        """A frame that runs from `step` to the end of its body."""
        return Frame((self.label(step, mode), END, *[(variables or {}).get(local) for local in step.live]))

    def _compile(self, step: Step, emitter: Emitter) -> Any:
        return self._define(step.graph.item, emitter.parameters, lambda scope: emitter.function(step, scope))

    def _define(self, item: Item, parameters: tuple[str, ...], write: Callable[[Scope], None]) -> Any:
        started = perf_counter()
        scope = Scope(self, item, Code())
        write(scope)
        function = self.namespace[self.module.define(parameters, scope.code)]
        self.budget.compiling += perf_counter() - started
        return function

    def block_condition(self, scope: Scope, block: tree.Block) -> str:
        return Solving().call_from(lower_block(scope.item, block).entry, scope)

    def evaluate(
        self,
        item: Item,
        compile_: Callable[[Scope], str],
        configuration: Configuration,
        variables: dict[Local, Value] | None = None,
    ) -> Value:
        """Compile one expression and run it once."""
        variables = variables or {}
        names = {local: self.module.fresh() for local in variables}

        def write(scope: Scope) -> None:
            scope.locals = dict(names)
            scope.unpack_configuration("_")
            scope.code.line(f"return {compile_(scope)}")

        return self._define(item, ("c", *names.values()), write)(configuration, *variables.values())

    # Called by generated code

    def _one_of(self, rows: Rows, step: Step) -> Value:
        count = len(rows) if isinstance(rows, tuple) else rows.size
        if count == 1:
            return rows[0]
        self.guesses.pop(step, None)
        self.guesses[step] = None
        return rows[self.chance.below(count)]

    def _guess(self, step: Step, values: Row, configuration: Configuration) -> None:
        self.guesses.pop(step, None)
        self.guesses[step] = values, configuration

    def _sense(self, name: str, arguments: Row, site: Site) -> Value:
        if self.budget.searching:
            hint = "A search cannot know what a sensor will say. Sense before it, and keep the answer in a fluent."
            raise RunError(f"A search reached `sense {name}`", site, hint)
        return self.sensor(name, arguments, site)

    def _first_way(self, begin: Callable[..., Row | None], *values: Value) -> Row | None:
        """Depth first through the cuts of a condition, never twice through the same one."""
        pending: list[Configuration] = []
        seen = set()
        made: list[Configuration] = []
        way = begin(*values, made.append)
        while way is None:
            pending += reversed(made)
            made.clear()
            if not pending:
                return None
            configuration = pending.pop()
            frame = configuration[0]
            if frame.key not in seen:  # a condition changes no fluent, and calls nothing
                seen.add(frame.key)
                self.budget.spend(20)
                if len(seen) > limits.SET_ROWS:
                    message = f"This condition was still not decided after {limits.SET_ROWS:,} steps"
                    raise LimitReached(message, frame.label.step.site)
                way = frame.label.run(configuration, made.append)
        return way


def _never(frame: Frame, configuration: Configuration) -> None:
    return None
