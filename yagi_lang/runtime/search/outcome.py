"""What a search found, and the actions along it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from yagi_lang.runtime.frames import Configuration, Deed, Frame, Node
from yagi_lang.runtime.operations import changed


@dataclass(slots=True, eq=False)
class Found:
    """A nested search's result is reused wherever the fluents that it touches are the same, so of the
    situations along it only the positions in `writes` count.
    """

    last: Node
    cost: float
    writes: tuple[int, ...] = ()
    weight: int = 0  # of its own preference


class Rest(NamedTuple):
    """What is left of a searched program: a frame for each search that is under way, innermost first."""

    frame: Frame
    outer: "Rest | None"


class Move(NamedTuple):
    node: Node
    rest: Rest


def path(last: Node) -> list[Node]:
    """The nodes after the first, up to `last`."""
    nodes = []
    while last[1] is not None:
        nodes.append(last)
        last = last[1]
    return nodes[::-1]


def moves(last: Node, start: Configuration, outer: Rest | None = None) -> Iterator[Move]:
    """The actions on the way from `start` to `last`, those of nested searches included."""
    pending: list[tuple[Iterator[Node], tuple[int, ...] | None, Rest | None]] = [(iter(path(last)), None, outer)]
    current = start
    while pending:
        nodes, writes, outer = pending[-1]
        node = next(nodes, None)
        if node is None:
            pending.pop()
        elif len(node) > 2:
            current = node[0] if writes is None else changed(current, {at: node[0][at] for at in writes})
            if isinstance(node[2], Deed):
                resume = getattr(node[0][0].label, "resume", None)
                yield Move((current, None, *node[2:]), Rest(resume(node) if resume else node[0][0], outer))
            else:
                pending.append((iter(path(node[2].last)), node[2].writes, Rest(node[0][0], outer)))


def own_moves(node: Node, before: Configuration) -> list[Node]:
    """The actions between a node and its parent: one, none, or those of a nested search."""
    if len(node) > 2 and isinstance(node[2], Deed):
        return [node]
    return [move.node for move in moves((node[0], (before, None), *node[2:]), before)]


def preference_weight(found: Found) -> int:
    """With that of each nested search on the plan."""
    searches = [found]
    for search in searches:
        searches += [node[2] for node in path(search.last) if len(node) > 2 and isinstance(node[2], Found)]
    return sum(search.weight for search in searches)
