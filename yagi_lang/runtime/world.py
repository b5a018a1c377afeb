"""Where each fluent and fact of a program is kept."""

from typing import NamedTuple

from yagi_lang.runtime.relations import Layout
from yagi_lang.runtime.values import Value
from yagi_lang.semantics.program import Program
from yagi_lang.semantics.symbols import RELATIONS, Kind, Symbol


class Slot(NamedTuple):
    """A fluent's `position` is its index in a configuration. A fact has none: it is a global of the code."""

    symbol: Symbol
    layout: Layout
    position: int | None
    variable: str

    @property
    def empty(self) -> Value:
        return self.layout.encode(())


def assign_slots(program: Program) -> dict[str, Slot]:
    slots: dict[str, Slot] = {}
    fluents = 0
    for symbol in program.names.symbols.values():
        if symbol.kind in RELATIONS:
            fluents += symbol.kind is Kind.FLUENT
            position, variable = (fluents, f"f{fluents}") if symbol.kind is Kind.FLUENT else (None, f"F{len(slots)}")
            slots[symbol.name] = Slot(symbol, Layout.compact(symbol.columns), position, variable)
    return slots
