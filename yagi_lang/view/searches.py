"""The search trees as the page gets them: flat, since a plan may be deeper than any recursion."""

from collections import Counter, deque
from time import perf_counter

from yagi_lang.runtime.dead_ends import DeadEnd
from yagi_lang.runtime.explain.causes import cause_of
from yagi_lang.runtime.explain.report import Json
from yagi_lang.runtime.frames import Frame, cost_of
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.outcome import action_text
from yagi_lang.runtime.values import source_text
from yagi_lang.source.text import Span
from yagi_lang.source.wording import abridged, counted
from yagi_lang.view.branches import Branch, Tree
from yagi_lang.view.recording import Recording, Search
from yagi_lang.view.retracing import Retracer
from yagi_lang.view.tables import Tables
from yagi_lang.view.turns import Processes, turn_of, unguided

MOST_BRANCHES = 2_400  # shared by the searches of a run, as are the seconds
_SECONDS = 2.0


class _Reasons:
    """Why branches ended. Finding the false part compiles code, so when time is up the whole step is named."""

    def __init__(self, tracer: Machine, seconds: float) -> None:
        self._tracer = tracer
        self._deadline = perf_counter() + seconds
        tracer.budget.start(seconds)

    def __call__(self, dead_end: DeadEnd) -> tuple[str, str, Span]:
        if perf_counter() > self._deadline:
            span = dead_end.step.site.span
            return f"`{abridged(span.text.rstrip(';'))}` failed", "", span
        cause = cause_of(self._tracer, dead_end)
        values = (f"{name} = {abridged(source_text(value, type_, 12))}" for name, value, type_ in cause.variables)
        return cause.message, ", ".join(values), cause.span


class _Flattener:
    def __init__(self, tracer: Machine, tables: Tables, seconds: float) -> None:
        self.symbols = tracer.program.names.symbols
        self.calls = tracer.calls
        self.tables = tables
        self.processes = Processes(tracer, tables, seconds)
        self.reason = _Reasons(tracer, seconds)
        self.rows: list[Json] = []
        self.indexes: dict[Branch, int] = {}
        self.pending: deque[Branch] = deque()
        self.planned: set[Branch] = set()

    def flatten(self, tree: Tree) -> list[Json]:
        self.index(tree.root)
        while self.pending:
            branch = self.pending.popleft()
            self.rows[self.indexes[branch]].update(self.describe(branch))
        for branch, index in self.indexes.items():
            if self.rows[index].get("state") == "duplicate" and (twin := branch.twin()) in self.indexes:
                self.rows[index]["twin"] = self.indexes[twin]
        return self.rows

    def index(self, branch: Branch) -> int:
        if branch not in self.indexes:
            self.indexes[branch] = len(self.rows)
            self.rows.append({})
            self.planned.update(branch.tree.plan if branch.parent is None else ())
            (self.pending.appendleft if branch in self.planned else self.pending.append)(branch)
        return self.indexes[branch]

    def describe(self, branch: Branch) -> Json:
        tables, row = self.tables, {"state": self.state(branch), "onPlan": branch in self.planned}
        if branch.inner:
            frame = unguided(branch.inner.start[0])
            span = branch.span or frame.label.step.site.span
            text = self.search_text(frame, span)
            row |= {"text": tables.text(text), "place": tables.place(span), "inner": self.index(branch.inner.root)}
        elif branch.parent:
            text, span = action_text(branch.node), branch.node[2].item.name_span
            row |= {"text": tables.text(text), "place": tables.place(span)}
            row |= {"cost": f"{cost_of(branch.node):.10g}"} if branch.node[2].has_cost else {}
            if turn := turn_of(branch.node):
                row |= self.processes.describe(turn, branch.node[1][0], branch.node)
        children = [self.index(child) for child in branch.children if isinstance(child, Branch)]
        reasons = Counter(self.reason(child) for child in branch.children if isinstance(child, DeadEnd))
        for (message, values, span), times in reasons.items():
            children.append(len(self.rows))
            dead = {"state": "dead", "text": tables.text(message), "place": tables.place(span)}
            self.rows.append(dead | ({"values": tables.text(values)} if values else {}))
            self.rows[-1].update({"times": times} if times > 1 else {})
        row |= {"children": children, "omitted": branch.omitted}
        return {key: value for key, value in row.items() if value or key in ("text", "place", "inner")}

    def state(self, branch: Branch) -> str:
        tree = branch.tree
        if branch in self.planned:
            return "cut" if branch.is_partial else "goal" if branch is tree.plan[-1] else ""
        if branch.inner and not branch.node:
            return "noPlan" if branch.inner.is_complete else "cut"
        if branch.may_end:
            return "otherGoal"
        if branch.is_open or not (branch.children or branch.waiting or branch.node[0] in tree.expanded):
            return "cut" if not tree.is_complete else "" if branch.children else "unexplored"
        return "duplicate" if branch.waiting and not branch.children else ""

    def search_text(self, frame: Frame, span: Span) -> str:
        """A frame has forgotten the arguments that are never read."""
        graph, values = frame.label.step.graph, dict(zip(frame.label.step.live, frame.key[2:], strict=True))
        if not graph.item.name or graph is not self.calls.graph(graph.item.name):
            return abridged(span.text.rstrip(";"))
        arguments = (
            source_text(values[local], parameter.type, 12) if values.get(local) is not None else "_"
            for local, parameter in zip(graph.parameters, self.symbols[graph.item.name].parameters, strict=True)
        )
        return f"search {graph.item.name}({', '.join(arguments)})"


def searches(recording: Recording, tables: Tables) -> list[Json]:
    described, share = [], len(recording.searches)
    if share:
        tracer = recording.machine.twin(lambda *_: None)  # a search cannot sense
    for search in recording.searches:
        tree = Retracer(tracer, search, MOST_BRANCHES // share, _SECONDS / share).tree()
        described.append(
            {
                "text": abridged(search.span.text.rstrip(";")) if search.span else None,
                "place": tables.place(search.span) if search.span else None,
                "summary": _summary(search),
                "isComplete": tree.is_complete,
                "rows": _Flattener(tracer, tables, _SECONDS / share).flatten(tree),
            }
        )
    return described


def _summary(search: Search) -> str:
    result = "found a plan" if search.found else "has no plan" if search.has_no_plan else "was stopped"
    when = f", after {counted(search.actions_before, 'action')}" if search.actions_before else ""
    return f"{result}: {counted(search.states, 'state')}{when}"
