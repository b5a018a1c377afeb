"""The shell: takes one input after another. An input takes effect as a whole, or not at all."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import SystemRandom

from yagi_lang.runtime.explain.report import Status, Stopped, errors_report
from yagi_lang.runtime.machine import Sensor
from yagi_lang.runtime.session import Options
from yagi_lang.runtime.startup import UnknownName
from yagi_lang.semantics.analyzer import Analyzer
from yagi_lang.semantics.program import Program
from yagi_lang.shell import commands
from yagi_lang.shell.dialect import Declarations, Dialect
from yagi_lang.shell.host import Host, Refused
from yagi_lang.shell.layers import Layer, merged, read_again, read_layer
from yagi_lang.shell.performer import Performer
from yagi_lang.shell.running import run_statements
from yagi_lang.shell.state import State, carried
from yagi_lang.source.codes import Code
from yagi_lang.source.files import ReadError, read_source
from yagi_lang.source.text import SourceFile
from yagi_lang.source.wording import listed
from yagi_lang.syntax import tree

_UNDO_DEPTH = 100


class Shell:
    def __init__(self, dialect: Dialect, host: Host, sensor: Sensor, options: Options, seed: int | None) -> None:
        self.dialect = dialect
        self.host = host
        self.sensor = sensor
        self.options = options
        self.seed = SystemRandom().randrange(2**31) if seed is None else seed
        self.has_quit = False
        self.has_acted = False  # in this input
        self._analyzer = Analyzer()
        self._failed_load: tuple[Path, str | None, Sequence[str]] | None = None
        self._past: deque[State] = deque(maxlen=_UNDO_DEPTH)
        self._is_undoing = False
        self.state = self._begun([], self._checked([]), None)

    def handle(self, source: SourceFile) -> Status:
        before, self._is_undoing = self.state, False
        status = self._attempt(lambda: self._dispatch(source))
        if self.state.differs_from(before):
            self._past += [] if self._is_undoing else [before]
            if self.state.has_files:  # the work goes on with them, so `:reload` means them
                self._failed_load = None
        return status

    def _attempt(self, work: Callable[[], object]) -> Status:
        """Tell the host of any trouble, and go back to the state before."""
        before, self.has_acted = self.state, False
        status: Status = "error"
        try:
            before.performer.restore(before.stored)
            work()
            return "success"
        except Stopped as stopped:
            status = stopped.report.status
            self.host.fail(stopped.report)
        except (Refused, ReadError, UnknownName) as error:
            self.host.fail(str(error))
        except MemoryError:
            status = "limit"
            self.host.fail("Out of memory. For a search, set a lower limit with `--max-states`.")
        except KeyboardInterrupt:
            status, self.state = "cancelled", before
            self.host.note("Interrupted.")
            with suppress(Stopped):  # a new machine, since this one may have been in the middle of compiling
                fresh = self._begun(before.layers, before.program, before.situation)
                before = replace(before, performer=fresh.performer)
        self.state = before
        if self.has_acted:
            self.host.note("The actions of this input are taken back.")
        return status

    def _dispatch(self, source: SourceFile) -> None:
        if commands.is_command(source.text):
            commands.dispatch(self, source)
            return
        for piece in self.dialect.parse_input(source):
            if isinstance(piece, Declarations):
                self._declare(piece.source)
            else:
                run_statements(self, piece)

    def load(self, path: Path | None, situation: str | None = None, settings: Sequence[str] = ()) -> None:
        """Start afresh."""
        layers = [read_layer(self.dialect, read_source(path), is_typed=False)] if path else []
        self._failed_load = (path, situation, settings) if path else None
        self.state = self._begun(layers, self._checked(layers), situation, settings)
        self._failed_load = None
        self._warn_of(layers)

    def reload(self) -> None:
        if self._failed_load:
            self.load(*self._failed_load)
            return
        if not self.state.has_files:
            raise Refused("No file is loaded. `:load FILE` loads one.")
        layers, lost = read_again(self.dialect, self.state.layers)
        self._change(layers)
        self._warn_of([layer for layer in layers if not layer.is_typed])
        if lost:
            self.host.note(f"The changed file replaces what was typed for {listed([f'`{name}`' for name in lost])}.")

    def reset(self, situation: str | None) -> None:
        state = self.state
        self.state = self._begun(state.layers, state.program, situation or state.situation, state.settings)

    def undo(self) -> None:
        if not self._past:
            raise Refused("There is nothing to undo")
        self.state, self._is_undoing = self._past.pop(), True

    def _declare(self, source: SourceFile) -> None:
        while any(layer.root.path == source.path for layer in self.state.layers):  # a layer is known by its path
            source = SourceFile(Path(f"{source.path}'"), source.text)
        layer, known = read_layer(self.dialect, source, is_typed=True), self.state.program.declarations
        try:
            self._change([*self.state.layers, layer])
        except Stopped as stopped:
            own = {parsed.source for parsed in layer.sources.files.values()}
            if stopped.report.span.file not in own:
                self.host.note("This is refused, since it would break other declarations:")
            raise
        self._warn_of([layer])
        nodes = [node for *_, node in layer.sources.declarations if isinstance(node, tree.NamedDeclaration)]
        if replaced := [f"`{node.name.text}`" for node in nodes if node.name.text in known]:
            self.host.note(f"Replaced {listed(replaced)}.")
        for node in nodes:
            if isinstance(node, tree.Situation) and not self.state.is_untouched:
                self.host.note(f"`:reset {node.name.text}` starts from that situation.")

    def _change(self, layers: Sequence[Layer]) -> None:
        program, situation = self._checked(layers), self.state.situation
        fresh = self._begun(layers, program, situation if situation in program.declarations else None)
        self.state, losses = carried(self.state, fresh)
        self.state.performer.restore(self.state.stored)
        for loss in losses:
            self.host.warn(loss)

    def _checked(self, layers: Sequence[Layer]) -> Program:
        program = self._analyzer.check(merged(self.dialect, layers))
        if errors := program.errors:
            raise Stopped(errors_report(errors))
        return program

    def _begun(
        self, layers: Sequence[Layer], program: Program, situation: str | None, settings: Sequence[str] = ()
    ) -> State:
        performer = Performer(program, self.sensor, situation, self.seed, settings)
        performer.warn = self.host.warn
        edited = frozenset(setting.partition("=")[0].strip() for setting in settings)
        return State(layers, program, performer, performer.snapshot(), situation, settings, not settings, edited)

    def _warn_of(self, layers: Sequence[Layer]) -> None:
        """What nothing uses yet may be meant for the next input."""
        files = {parsed.source for layer in layers for parsed in layer.sources.files.values()}
        for diagnostic in self.state.program.diagnostics:
            if diagnostic.span.file in files and diagnostic.code is not Code.UNUSED_DECLARATION:
                self.host.warn(diagnostic)
