"""Where each fluent and fact of a program is kept."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from yagi_lang.runtime.relations import Layout
from yagi_lang.runtime.tables import Table
from yagi_lang.runtime.values import Value
from yagi_lang.semantics.program import Program
from yagi_lang.semantics.symbols import RELATIONS, Kind, Symbol


class Slot(NamedTuple):
    """A fluent's `position` is its index in a configuration. A fact has none: it is a global of the code."""

    symbol: Symbol
    layout: Layout | Table
    position: int | None
    variable: str

    @property
    def empty(self) -> Value:
        return self.layout.encode(())


def assign_slots(program: Program, default_of: Callable[[str], Value]) -> dict[str, Slot]:
    slots: dict[str, Slot] = {}
    fluents = 0
    for symbol in program.names.symbols.values():
        if symbol.kind in RELATIONS:
            fluents += symbol.kind is Kind.FLUENT
            position, variable = (fluents, f"f{fluents}") if symbol.kind is Kind.FLUENT else (None, f"F{len(slots)}")
            layout = (
                Table(symbol.columns, partial(default_of, symbol.name))
                if symbol.result
                else Layout.compact(symbol.columns)
            )
            slots[symbol.name] = Slot(symbol, layout, position, variable)
    return slots
