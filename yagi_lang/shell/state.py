"""All that `:undo` takes back, and how it follows a change of the program."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from yagi_lang.runtime.explain.report import Shown
from yagi_lang.runtime.values import Value
from yagi_lang.semantics.program import Program
from yagi_lang.semantics.symbols import Kind
from yagi_lang.shell.carrying import Misfit, carried_relation, converted, renewed
from yagi_lang.shell.layers import Layer
from yagi_lang.shell.performer import Performer


@dataclass(frozen=True, slots=True, eq=False)
class State:
    layers: Sequence[Layer]
    program: Program
    performer: Performer
    stored: dict[str, Value]
    situation: str | None  # the one that was asked for
    settings: Sequence[str]
    is_untouched: bool  # nothing has changed the first situation yet
    edited: frozenset[str] = frozenset()  # what the user has assigned to
    variables: dict[str, Shown] = field(default_factory=dict)
    picked: frozenset[str] = frozenset()  # the variables that a pattern bound

    @property
    def has_files(self) -> bool:
        return any(not layer.is_typed or len(layer.sources.files) > 1 for layer in self.layers)

    def differs_from(self, other: "State") -> bool:
        return self.program is not other.program or (self.stored, self.variables) != (other.stored, other.variables)


def carried(old: State, fresh: State) -> tuple[State, list[str]]:
    """The new program with the old values, and what is lost. A fact follows its declaration, unless it was set."""
    stored, variables, losses = dict(fresh.stored), {}, []
    edited = {name for name in old.edited if _declaration(old, name) == _declaration(fresh, name)}
    for name, before in () if old.is_untouched else old.performer.machine.slots.items():
        slot = fresh.performer.machine.slots.get(name)
        if slot is None and name in fresh.program.declarations:
            losses.append(f"`{name}` is no {before.symbol.kind} any more, so its value is gone")
        elif slot and (slot.symbol.kind is Kind.FLUENT or name in edited):
            stored[name], loss = carried_relation(old.stored[name], before, slot, stored[name])
            losses += [loss] if loss else []
    for name, value, type_ in old.variables.values():
        try:
            new_type = renewed(type_, fresh.program.names)
            variables[name] = Shown(name, converted(value, type_, new_type), new_type)
        except Misfit:
            losses.append(f"The value of `{name}` no longer exists, so the variable is forgotten")
    moved = replace(old, layers=fresh.layers, program=fresh.program, performer=fresh.performer)
    return replace(
        moved, situation=fresh.situation, stored=stored, edited=frozenset(edited), variables=variables
    ), losses


def _declaration(state: State, name: str) -> object:
    """Equal for two states if the name was not declared anew in between."""
    item = state.program.declarations.get(name)
    return item and (item.file.path, item.span(item.node).text)
