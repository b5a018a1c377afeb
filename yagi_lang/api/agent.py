"""An agent: a program in a situation, connected to a host's functions."""

from collections.abc import Callable, Generator, Iterable, Iterator
from operator import call
from typing import Any, Literal, TypedDict, Unpack

from yagi_lang.api.conversion import from_host
from yagi_lang.api.program import Program
from yagi_lang.api.results import Action, ProgramError, Reason, Result
from yagi_lang.runtime.explain.report import Stopped
from yagi_lang.runtime.frames import Node, signal_arguments_of
from yagi_lang.runtime.halts import RunError, Site
from yagi_lang.runtime.outcome import Outcome
from yagi_lang.runtime.search.strategies import STRATEGIES
from yagi_lang.runtime.session import Options, Session
from yagi_lang.runtime.values import Row, Value
from yagi_lang.semantics import types
from yagi_lang.semantics.symbols import RELATIONS, Kind, Symbol


class _Options(TypedDict, total=False):
    strategy: Literal["shortest", "first"]
    timeout: float | None
    max_states: int | None
    progress: Callable[[int, float], object] | None


class Agent:
    """Raises `ProgramError` if the program has errors or its situation fails.

    `settings` are assignments like `"at = [Room.Hall]"`. One for a fact applies before the situation's block.
    Only `cancel` may be called from another thread.
    """

    def __init__(
        self, program: Program, situation: str | None = None, *, seed: int | None = None, settings: Iterable[str] = ()
    ) -> None:
        self._program = program
        self._converter = program._converter
        self._signals: dict[str, Callable[[Row], object]] = {}
        self._senses: dict[str, Callable[[Row], Any]] = {}
        self._run: Run | None = None
        try:
            self._session = Session(program._checked, self._sense, situation, seed, list(settings))
        except Stopped as stopped:
            raise ProgramError(Reason(stopped.report)) from None

    @property
    def seed(self) -> int:
        """The same seed gives the same runs."""
        return self._session.seed

    def on_signal(self, name: str, handler: Callable[..., object]) -> None:
        """Call `handler` with the signal's arguments, once its action has taken effect."""
        self._signals[name] = self._adapted(self._program._symbol(name, Kind.SIGNAL), handler)

    def on_sense(self, name: str, handler: Callable[..., object]) -> None:
        """Call `handler` with the sense's arguments. What it returns is checked against the declared type."""
        self._senses[name] = self._adapted(self._program._symbol(name, Kind.SENSE), handler)

    def __getitem__(self, name: str) -> Any:
        """A fluent or a fact, as a frozenset of tuples."""
        symbol = self._program._symbol(name, *RELATIONS)
        return self._converter.exporter(symbol.type)(self._session.rows(self._session.machine.slots[name]))

    def __setitem__(self, name: str, value: Any) -> None:
        """A plan that is being carried out is made again from the changed situation."""
        symbol = self._program._symbol(name, *RELATIONS)
        if self._session.is_sensing:
            raise RuntimeError(f"Cannot set `{name}` in a sense handler, which runs in the middle of an action")
        self._session.set_rows(self._session.machine.slots[name], from_host(value, symbol.type))

    def run(self, entry: str = "main()", *, history: bool = True, **options: Unpack[_Options]) -> Result:
        """Execute statements online. Without `history` the result lists no actions, and memory stays flat."""
        return self.start(entry, history=history, **options)._finish()

    def start(self, entry: str = "main()", *, history: bool = True, **options: Unpack[_Options]) -> "Run":
        """Like `run`, but an action at a time. It ends any run that the agent has not finished."""
        checked = self._begin(options)
        self._run = Run(self._perform(self._session.run(entry, checked, history=history)), self)
        return self._run

    def plan(self, entry: str = "main()", **options: Unpack[_Options]) -> Result:
        """Search the statements. The situation stays as it is, and no handler is called."""
        with self._session.aside():
            return Result(self._session.plan(entry, _checked(options)), self._converter)

    def all_plans(self, entry: str = "main()", *, max_actions: int, **options: Unpack[_Options]) -> Result:
        """Like `plan`, with every distinct sequence of at most `max_actions` actions in the result's `plans`."""
        if max_actions < 0:
            raise ValueError("`max_actions` must not be negative")
        with self._session.aside():
            return Result(self._session.all_plans(entry, _checked(options), max_actions), self._converter)

    def cancel(self) -> None:
        """End the run or search under way, with the status "cancelled". An action is never cut in half."""
        self._session.machine.budget.cancelled = True

    def _begin(self, options: _Options) -> Options:
        checked = _checked(options)
        if self._run is not None:
            if self._run._nodes.gi_running:  # type: ignore[attr-defined]
                raise RuntimeError("A handler cannot start a run of the agent that called it")
            self._run._nodes.close()
        self._session.machine.budget.cancelled = False
        return checked

    def _adapted(self, symbol: Symbol, handler: Callable[..., object]) -> Callable[[Row], Any]:
        if not callable(handler):
            raise TypeError(f"The handler of `{symbol.name}` must be a function, not {type(handler).__name__}")
        if all(isinstance(parameter.type, types.Int) for parameter in symbol.parameters):
            return lambda values: handler(*values)
        exporters = [self._converter.exporter(parameter.type) for parameter in symbol.parameters]
        return lambda values: handler(*map(call, exporters, values))

    def _perform(self, nodes: Generator[Node, None, Outcome]) -> Generator[Node, None, Outcome]:
        signals = self._signals
        try:
            while True:
                try:
                    node = next(nodes)
                except StopIteration as end:
                    outcome: Outcome = end.value
                    return outcome
                deed = node[2]
                if deed.signal is not None and (send := signals.get(deed.signal.name)):
                    send(signal_arguments_of(node))
                yield node
        finally:
            nodes.close()

    def _sense(self, name: str, arguments: Row, site: Site) -> Value:
        if name not in self._senses:
            raise RunError(f"Nothing answers `sense {name}`", site, "Attach a function with `on_sense`.")
        answer = self._senses[name](arguments)
        try:
            return from_host(answer, self._program._symbol(name, Kind.SENSE).type)
        except (TypeError, ValueError) as error:
            raise RunError(f"`sense {name}` got a wrong answer: {error}", site) from None


class Run:
    """A run in progress. Iterating over it carries out one action after another."""

    def __init__(self, nodes: Generator[Node, None, Outcome], agent: Agent) -> None:
        self._nodes = nodes
        self._converter = agent._converter
        self.result: Result | None = None  # set when the program has ended

    def step(self) -> Action | None:
        """Carry out the next action and send its signal. None means that the run is over."""
        try:
            return Action(next(self._nodes), self._converter)
        except StopIteration as end:
            if end.value is not None:
                self.result = Result(end.value, self._converter)
            return None

    def __iter__(self) -> Iterator[Action]:
        return iter(self.step, None)

    def _finish(self) -> Result:
        advance = self._nodes.__next__
        try:
            while True:
                advance()
        except StopIteration as end:
            self.result = Result(end.value, self._converter)
        return self.result


def _checked(options: _Options) -> Options:
    checked = Options(**options)
    if checked.strategy not in STRATEGIES:
        raise ValueError(f"The strategy is 'shortest' or 'first', not {checked.strategy!r}")
    for name, limit in (("timeout", checked.timeout), ("max_states", checked.max_states)):
        if limit is not None and not limit > 0:
            raise ValueError(f"`{name}` must be greater than 0")
    return checked
