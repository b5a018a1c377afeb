"""Searches that code starts wherever it runs: inside another search, or online."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from yagi_lang.runtime.frames import Configuration
from yagi_lang.runtime.halts import Site
from yagi_lang.runtime.search.searcher import Searcher
from yagi_lang.runtime.search.shortest import shortest
from yagi_lang.runtime.values import Row

if TYPE_CHECKING:
    from yagi_lang.runtime.machine import Machine


@contextmanager
def searcher_of(machine: "Machine") -> Iterator[Searcher]:
    """The search under way, or a new one."""
    if machine.searcher is not None:
        yield machine.searcher
        return
    searcher = Searcher(machine, machine.strategy or shortest)
    with searcher.running():
        yield searcher


def is_possible(machine: "Machine", key: Row, start: Configuration, site: Site) -> bool:
    """Any execution will do, so this neither makes a plan less optimal nor is of interest to an observer."""
    is_outermost, hooks = machine.searcher is None, {}
    if machine.tracing:
        hooks = {name: machine.namespace.get(name) for name in ("trace", "visit")}
        machine.namespace |= dict.fromkeys(hooks, lambda *_: None)
    with searcher_of(machine) as searcher:
        optimal, cut_at, observer = searcher.optimal, searcher.cut_at, searcher.observer
        searcher.observer = None
        try:
            found = searcher.nested(key, start, None, site)
        finally:
            searcher.observer = observer
            machine.namespace |= hooks
    if found:
        searcher.cut_at = cut_at
    searcher.optimal = optimal and searcher.cut_at is cut_at
    if is_outermost:
        searcher.refuse_if_cut()
    return found is not None
