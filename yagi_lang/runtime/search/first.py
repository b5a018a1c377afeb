"""Any plan, soon: depth first, never twice through the same configuration."""

from collections import deque

from yagi_lang.runtime.frames import END, Configuration, Node
from yagi_lang.runtime.search.outcome import Found, path
from yagi_lang.runtime.search.searcher import Searcher

_QUIET_STEPS = 256  # after these, what goes on without acting waits until all else has been tried
_PATIENCE = 600_000  # the states spent on such branches, before giving them up


def first(searcher: Searcher, start: Configuration) -> Found | None:
    searcher.optimal = False
    out = searcher.successors()
    seen: set[Configuration] = set()
    stack: list[Node] = [(start, None)]
    put_off: deque[deque[Node]] = deque()
    patience = _PATIENCE
    while stack or put_off:
        known = len(seen)
        if stack:
            quiet = deque([stack.pop()])
        else:
            quiet, patience = put_off.popleft(), patience - _QUIET_STEPS
            if patience < 0 and not searcher.budget.max_states and quiet[0][0][0] is not END:
                searcher.cut(quiet[0][0][0])
                return None
        while quiet and len(seen) - known < _QUIET_STEPS:
            node = quiet.popleft()
            configuration = node[0]
            if configuration[0] is END:
                return Found(node, _cost(node))
            if configuration not in seen:
                seen.add(configuration)
                configuration[0].label.run(node, configuration, *out.sinks)
                quiet += out.silent
                out.silent.clear()
        if quiet:
            put_off.append(quiet)
        stack += [successor for _, successor in reversed(out.paid)]
        stack += reversed(out.acted)
        searcher.account(len(seen) - known, node, waiting=out.count())
        out.clear()
    return None


def _cost(last: Node) -> float:
    return sum(node[2].cost if isinstance(node[2], Found) else 1 for node in path(last) if len(node) > 2)
