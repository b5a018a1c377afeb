"""Searches under a debugger: ordinary code finds the plan, and stepping code goes over it for breakpoints."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from yagi_lang.runtime.compiler.emitter import Mode
from yagi_lang.runtime.compiler.graph import Graph
from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.explain.replans import replanning_notice
from yagi_lang.runtime.frames import Frame, Node
from yagi_lang.runtime.halts import Halt, LimitReached, RunError
from yagi_lang.runtime.search.outcome import Found, Move, Rest
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.session import Session
from yagi_lang.runtime.stepping.breakpoints import Stop
from yagi_lang.runtime.stepping.debugger import Debugger
from yagi_lang.runtime.stepping.exploring import Explorer
from yagi_lang.runtime.stepping.moments import Moment, Trail, named_values
from yagi_lang.runtime.takeover import Takeover
from yagi_lang.source.wording import counted
from yagi_lang.syntax.legacy.tree import Script

HISTORY = 20_000  # moments


class _BreakpointInReach(Exception):
    """One was set while the ordinary code was searching."""


class WatchedSearches(Takeover):
    """The part of a stepped execution that keeps its moments and runs its searches."""

    _entry: Graph  # of the run under way

    def __init__(self, session: Session, debugger: Debugger) -> None:
        super().__init__(session)
        self.here = Moment(self.situation)  # the latest moment, or the one that is to blame for a halt
        self._debugger = debugger
        self._history: deque[Moment] = deque()
        self._entrances = debugger.explorer()
        self._unwatched: Moment | None = None  # the entrance of a search that was left to the ordinary code
        self._actions = Trail()
        self._interrupted = self.here  # where the program is, should an event come

    def _reach(self, moment: Moment) -> None:
        moment.previous, moment.actions = self.here if self._history else None, self._actions
        self.here = moment
        self._history.append(moment)
        if len(self._history) > HISTORY:
            self._history.popleft()
            self._history[0].previous = None
        self._debugger.reach(moment)

    def search(self, frame: Frame, strategy: Strategy, dead_end: DeadEnd | None) -> Found:
        """The plan always comes from the ordinary code, so that it is the one an ordinary run takes."""
        self._unwatched = entrance = self._entrances.entrance(self.here)
        assert entrance is not None
        try:
            while True:
                if self._needs_watching():
                    self._unwatched = None
                    self._watch(entrance)
                with suppress(_BreakpointInReach):
                    return super().search(frame, strategy, dead_end)
        except RunError:
            self._blame(entrance)
            raise
        finally:
            self._unwatched = None

    def _mended(self, rest: Rest, plan: list[Move], strategy: Strategy, dead_end: DeadEnd) -> list[Move]:
        self._reach(replace(self._interrupted, configuration=(self._interrupted.frame, *self.situation[1:])))
        mended = super()._mended(rest, plan, strategy, dead_end)
        if notice := replanning_notice(plan, mended):
            self._debugger.front.say(notice, dead_end.step.site.span)
        return mended

    def _ordinary_start(self, moment: Moment) -> Frame:
        """The first frame of the search or the block that begins at this moment."""
        step, item, calls = moment.step, moment.step.graph.item, self.machine.calls
        if isinstance(item.node, Script):
            graph = calls.part(item, item.node.body)
        else:
            graph = calls.graph(item.name) if item.name else self._entry
        ordinary = next(other for other in graph.steps if other.node is step.node and type(other) is type(step))
        values = named_values(moment.frame)
        variables = {local: values.get((local.name, local.declaration.start)) for local in ordinary.live}
        frame = self.machine.frame(ordinary, Mode.ONLINE, variables)
        start: Frame = frame.label.run((frame, *self.situation[1:]))[3]
        return start

    def _search(self, strategy: Strategy, dead_end: DeadEnd) -> Iterator[Node]:
        here, self._interrupted = self.here, self.here.aside()
        for node in self._follow(self._ordinary_start(here), strategy, dead_end):
            yield node
            self._reach(replace(here, configuration=(here.frame, *node[0][1:]), is_aside=True, was_shown=False))

    def _needs_watching(self) -> bool:
        entrance = self._unwatched
        return entrance is not None and self._debugger.breakpoints.can_stop_in(entrance.step.graph.item)

    def _watch(self, entrance: Moment | None) -> None:
        debugger, strategy = self._debugger, self.machine.strategy
        if entrance is None or strategy is None:
            return
        explorer = Explorer(self.machine, debugger.graphs, strategy, debugger.reach, debugger.fail)
        try:
            with suppress(RunError):  # the ordinary code meets it too, and reports it
                explorer.explore(entrance)
        except LimitReached:
            debugger.front.say("This search is too large to watch any further. It goes on without breakpoints")

    def _blame(self, entrance: Moment) -> None:
        """Find the branch in which a search met an error."""
        if not self._debugger.breakpoints.on_failure:
            return
        explorer = self._debugger.explorer()
        with suppress(Halt):
            try:
                explorer.explore(entrance)
            except RunError:
                self.here = explorer.current or self.here

    def _while_searching(self, states: int, seconds: float) -> None:
        debugger = self._debugger
        debugger.front.poll()
        if debugger.pausing:
            debugger.hold(Stop(self.here, "pause", f"Paused in this search, after {counted(states, 'state')}"))
        if self._needs_watching():
            raise _BreakpointInReach
