"""What is known of the variables at one point of a body. A `Flow` is never changed in place."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from yagi_lang.semantics import types
from yagi_lang.semantics.types import Type
from yagi_lang.syntax import tree


@dataclass(slots=True, eq=False)
class Local:
    """One variable. Two with the same name in different scopes are different locals."""

    name: str
    declaration: tree.Variable
    is_parameter: bool = False


class Assigned(Enum):
    YES = auto()
    NO = auto()
    MAYBE = auto()


class Binding(NamedTuple):
    local: Local
    type: Type
    assigned: Assigned


@dataclass(slots=True)
class Flow:
    """Code that no run gets to is not `reachable`. It is still checked, but adds nothing where paths meet."""

    bindings: dict[str, Binding]
    reachable: bool = True

    def with_binding(self, binding: Binding) -> "Flow":
        return Flow({**self.bindings, binding.local.name: binding}, self.reachable)

    def unreachable(self) -> "Flow":
        return Flow(self.bindings, False)

    def within(self, outer: "Flow") -> "Flow":
        """Leave a block: its own variables end."""
        if len(self.bindings) == len(outer.bindings):
            return self
        return Flow({name: self.bindings[name] for name in outer.bindings}, self.reachable)

    def after_condition(self, outer: "Flow") -> "Flow":
        """Leave a condition: what it learnt of values stays, and what it bound is unbound again."""
        bindings = {
            name: self.bindings[name] if binding.assigned is Assigned.YES else binding
            for name, binding in outer.bindings.items()
        }
        return Flow(bindings, self.reachable)

    def join(self, other: "Flow", combine: Callable[[Type, Type], Type] = types.join) -> "Flow":
        """Where two paths with the same variables in scope meet."""
        if self.reachable != other.reachable:
            return self if self.reachable else other
        if self.bindings is other.bindings:
            return self
        merged = {name: merge(binding, other.bindings[name], combine) for name, binding in self.bindings.items()}
        return Flow(merged, self.reachable)


def merge(a: Binding, b: Binding, combine: Callable[[Type, Type], Type] = types.join) -> Binding:
    if a is b:
        return a
    assigned = a.assigned if a.assigned is b.assigned else Assigned.MAYBE
    if a.assigned is Assigned.NO or b.assigned is Assigned.NO:
        return Binding(a.local, b.type if a.assigned is Assigned.NO else a.type, assigned)
    return Binding(a.local, combine(a.type, b.type), assigned)
