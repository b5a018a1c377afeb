"""Grows a search's tree by running its beginning again with a tracing machine, and then following its plan."""

from contextlib import suppress

from yagi_lang.runtime.compiler import graph as steps
from yagi_lang.runtime.compiler.emitter import DeadEnd, Mode
from yagi_lang.runtime.frames import END, Configuration, Frame, Node
from yagi_lang.runtime.halts import Halt, LimitReached, Site
from yagi_lang.runtime.machine import Machine
from yagi_lang.runtime.search.outcome import Found, path
from yagi_lang.runtime.search.searcher import Searcher, Successors
from yagi_lang.runtime.values import Row
from yagi_lang.view.branches import Branch, Tree
from yagi_lang.view.recording import MOST_STEPS, Search

MOST_CHILDREN = 60
_MOST_STATES = 10_000
_MOST_QUIET_STEPS = 200  # between two actions of the plan


class Retracer(Searcher):
    """`room` is the number of branches and dead ends for the beginning, and again for those beside the plan."""

    def __init__(self, tracer: Machine, search: Search, room: int, seconds: float) -> None:
        super().__init__(tracer, self._observed)
        self._search = search
        self._allowance = room, seconds
        self._room = room
        self._branches: dict[int, tuple[Node, Branch | None]] = {}  # by the node's id, which the node keeps unique
        self._trees: dict[Row, Tree] = {}
        self._frames: dict[Frame, Frame] = {END: END}
        self._nest: list[Tree] = []
        self._current: Branch | None = None  # the one being expanded
        self._searched: Branch | None = None  # the nested search that has just ended
        self._follows_plan = False
        tracer.namespace |= {"visit": self._visit, "trace": self._trace}

    def tree(self) -> Tree:
        with self.running():
            tree = Tree(self._traced(self._search.start))
            self._nest.append(tree)
            self._refill()
            with suppress(Halt):
                self._observed(self, tree.start)
            self._follows_plan = True
            self._refill()
            if self._search.found:
                self._follow(tree, self._search.found)
            else:
                tree.plan = []
        return tree

    def _refill(self) -> None:
        self._room, seconds = self._allowance
        search = self._search
        has_result = search.found or search.has_no_plan  # if not, the tree must not get further than it did
        self.budget.start(seconds, _MOST_STATES if has_result else max(min(search.states - 1, _MOST_STATES), 1))
        self.budget.begin_search()

    def _traced(self, configuration: Configuration) -> Configuration:
        """The same configuration, with the tracer's frames."""
        new, frame = [], configuration[0]
        while frame not in self._frames:
            new.append(frame)
            frame = frame.key[1]
        for frame in reversed(new):
            label = self.machine.label(frame.label.step, Mode.SEARCH)
            self._frames[frame] = self.machine.frames[label, self._frames[frame.key[1]], *frame.key[2:]]
        return self._frames[configuration[0]], *configuration[1:]

    # Watching the strategy

    def _observed(self, _: Searcher, start: Configuration) -> Found | None:
        tree = self._nest[-1]
        try:
            found = self._search.strategy(self, start)
        except Halt:
            if self._current:
                self._current.is_partial = True
            raise
        tree.is_complete = True
        if found:
            branches = (self._branches[id(node)][1] for node in path(found.last) if len(node) > 2)
            tree.plan = [tree.root, *filter(None, branches)]
        return found

    def successors(self) -> Successors:
        out = super().successors()

        def acted(node: Node) -> None:
            parent = self._current
            self._own(node, self._adopt(parent, Branch(parent.tree, parent, node)) if parent else None)
            out.acted.append(node)

        def silent(node: Node) -> None:
            self._own(node, self._current)
            out.silent.append(node)

        def paid(priced: tuple[float, Node]) -> None:
            if self._searched:
                self._searched.node = priced[1]
            self._own(priced[1], self._searched)
            out.paid.append(priced)

        out.sinks = (acted, silent, paid)
        return out

    def _own(self, node: Node, branch: Branch | None) -> None:
        self._branches[id(node)] = node, branch
        self._nest[-1].owners.setdefault(node[0], branch)
        if branch:
            branch.waiting[id(node)] = node[0]

    def _adopt(self, parent: Branch, child: Branch) -> Branch | None:
        return child if self._append(parent, child) else None

    def _append(self, parent: Branch, child: Branch | DeadEnd) -> bool:
        if len(parent.children) >= MOST_CHILDREN:
            parent.omitted += 1
            return False
        if self._room <= 0:
            raise LimitReached("The tree is full")
        self._room -= 1
        parent.children.append(child)
        return True

    def _visit(self, _: steps.Step, node: Node) -> None:
        tree = self._nest[-1]
        branch = self._current = self._branches.setdefault(id(node), (node, tree.root))[1]
        tree.owners[node[0]] = branch
        tree.expanded.add(node[0])
        if branch:
            branch.waiting.pop(id(node), None)

    def _trace(self, dead_end: DeadEnd, _: Node) -> None:
        if self._current and (dead_end.error or not isinstance(dead_end.step, steps.Plan)):
            self._append(self._current, dead_end)

    def nested(self, key: Row, start: Configuration, writes: tuple[int, ...] | None, site: Site) -> Found | None:
        outer, tree = self._current, self._trees.setdefault(key, Tree(start))
        branch = self._adopt(outer, Branch(outer.tree, outer, inner=tree, span=site.span)) if outer else None
        self._nest.append(tree)
        try:
            found = self._results.get((*key, False)) if self._follows_plan else super().nested(key, start, writes, site)
        finally:
            self._nest.pop()
            self._current, self._searched = outer, branch
        return found

    # Following the plan that the real search found

    def _follow(self, outermost: Tree, found: Found) -> None:
        pending, followed, room = [(outermost, found)], {outermost}, MOST_STEPS
        while pending:
            tree, found = pending.pop()
            self._nest[:], tree.plan = [tree], [tree.root]
            for node in (node for node in path(found.last) if len(node) > 2):
                if (room := room - 1) < 0:
                    tree.plan[-1].is_partial = True
                    break
                self._expand(tree.plan[-1])
                branch = self._child(tree.plan[-1], node)
                tree.plan.append(branch)
                if branch.inner and branch.inner not in followed:
                    followed.add(branch.inner)
                    pending.append((branch.inner, node[2]))
            else:
                tree.plan[-1].is_partial = False

    def _expand(self, branch: Branch) -> None:
        """Find the ways on from a branch of the plan, unless the beginning of the search showed them."""
        if branch.children or branch.node[0][0] is END:
            return
        out, pending, seen = self.successors(), [(branch.node[0], None)], {branch.node[0]}
        branch.waiting.clear()
        self._own(pending[0], branch)
        branch.is_partial = True
        with suppress(Halt):
            while pending and len(seen) < _MOST_QUIET_STEPS and self._room > 0:
                self.budget.poll()
                node = pending.pop()
                node[0][0].label.run(node, node[0], *out.sinks)
                pending += [new for new in out.silent if new[0][0] is not END and new[0] not in seen]
                seen.update(new[0] for new in out.silent)
                out.clear()
            branch.is_partial = bool(pending)

    def _child(self, parent: Branch, real: Node) -> Branch:
        """The branch for a node of the real search."""
        node = (self._traced(real[0]), None, *real[2:])
        start = None
        if isinstance(real[2], Found):
            nodes = path(real[2].last)
            start = self._traced((nodes[0][1] if nodes else real[2].last)[0])
        for child in parent.children:
            if not isinstance(child, Branch) or (child.node and child.node[0] != node[0]):
                continue
            if (start and child.inner.start[0] is start[0]) if child.inner else child.node[2:] == node[2:]:
                child.node = node
                return child
        child = Branch(parent.tree, parent, node, inner=Tree(start) if start else None)
        parent.children.append(child)
        parent.omitted = max(parent.omitted - 1, 0)
        return child
