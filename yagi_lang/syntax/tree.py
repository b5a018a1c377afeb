"""The syntax tree.

Offsets are relative to the node's chunk. Nodes compare by identity and are never changed once built, so
later stages keep what they learn in tables keyed by node. What recovery made up has no width.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False)
def node(cls: type[T]) -> type[T]:
    return dataclass(slots=True, eq=False, repr=False)(cls)


@node
class Node:
    start: int
    end: int


class Expression(Node):
    __slots__ = ()


class TypeExpression(Node):
    __slots__ = ()


class Statement(Node):
    __slots__ = ()


# Types


@node
class IntType(TypeExpression):
    low: Expression | None
    high: Expression | None


@node
class PrimitiveType(TypeExpression):
    keyword: str


@node
class NamedType(TypeExpression):
    name: "Name"


@node
class TupleType(TypeExpression):
    items: list[TypeExpression]


@node
class SetType(TypeExpression):
    element: TypeExpression


class MissingType(TypeExpression):
    __slots__ = ()


# Expressions


@node
class Name(Expression):
    """Any use or declaration of a global name. The text is empty if the name is missing."""

    text: str


@node
class Variable(Expression):
    """The text includes the `$`, and is empty if the variable is missing."""

    text: str


@node
class Literal(Expression):
    value: bool | int | float | str


class Wildcard(Expression):
    __slots__ = ()


class Missing(Expression):
    __slots__ = ()


@node
class Member(Expression):
    enum: Name
    member: Name


@node
class Tuple(Expression):
    items: list[Expression]


@node
class Set(Expression):
    domain: TupleType | None
    items: list[Expression]


@node
class TypeValue(Expression):
    """A type where an expression stands. It is legal only as the domain after `in`."""

    type: TypeExpression


@node
class Group(Expression):
    inner: Expression


@node
class Subscript(Expression):
    target: Name | Variable
    row: Tuple


@node
class Call(Expression):
    name: Name
    arguments: list[Expression]


@node
class SenseCall(Expression):
    call: Call


@node
class Option(Node):
    name: Name
    value: Expression


@node
class Search(Expression):
    """`search p()`, or `achieve(goal)` if that has options. Without them it is a plain `Call`."""

    call: Call
    options: list[Option]


@node
class Possible(Expression):
    body: "Block"


@node
class Conditional(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@node
class Unary(Expression):
    operator: str
    operand: Expression


@node
class Cast(Expression):
    type: IntType
    operand: Expression


@node
class Operator(Node):
    text: str


@node
class Arithmetic(Expression):
    """Operators of one precedence, applied from the left."""

    operands: list[Expression]
    operators: list[Operator]


@node
class Logic(Expression):
    """A chain of one of `&&`, `||` and `->`."""

    operator: str
    operands: list[Expression]


@node
class Comparison(Expression):
    left: Expression
    operator: Operator
    right: Expression


@node
class Assignment(Expression):
    target: Expression
    operator: Operator
    value: Expression


@node
class Quantifier(Expression):
    """`exists` or `for`, which are conditions, or `select`, which is a set."""

    keyword: str
    pattern: Tuple
    source: Expression
    condition: "Expression | Block | None"


# Statements


@node
class Block(Node):
    statements: list[Statement]


@node
class ExpressionStatement(Statement):
    expression: Expression


@node
class Pick(Statement):
    pattern: Tuple
    source: Expression
    condition: Expression | Block | None


@node
class Arm(Node):
    condition: Expression
    body: Block


@node
class If(Statement):
    arms: list[Arm]
    otherwise: Block | None


@node
class While(Statement):
    condition: Expression
    body: Block


@node
class Choose(Statement):
    branches: list[Block]


@node
class Repeat(Statement):
    body: Block


@node
class Try(Statement):
    body: Block
    otherwise: Block


@node
class SearchBlock(Statement):
    body: Block
    options: list[Option]


@node
class Concurrent(Statement):
    """The keyword is `concurrent`, `prioritized` or, with one branch, `concurrent repeat`."""

    keyword: str
    branches: list[Block]


@node
class Whenever(Statement):
    condition: Expression
    body: Block


class BrokenStatement(Statement):
    """Text that recovery skipped."""

    __slots__ = ()


# Declarations


class Declaration(Node):
    __slots__ = ()


@node
class Include(Declaration):
    path: Literal


@node
class IgnoreUnused(Declaration):
    names: list[Name]


@node
class NamedDeclaration(Declaration):
    name: Name


@node
class Enum(NamedDeclaration):
    members: list[Name]


@node
class Fluent(NamedDeclaration):
    domain: TupleType


@node
class FunctionalFluent(NamedDeclaration):
    domain: TupleType | None
    result: TypeExpression
    default: Expression


@node
class Constant(NamedDeclaration):
    value: Expression


@node
class TypeAlias(NamedDeclaration):
    type: TypeExpression


@node
class Fact(NamedDeclaration):
    domain: TupleType
    rows: Set


@node
class Parameter(Node):
    type: TypeExpression
    variable: Variable


@node
class Routine(NamedDeclaration):
    """A declaration that takes parameters."""

    parameters: list[Parameter]


class Signal(Routine):
    __slots__ = ()


@node
class Sense(Routine):
    result: TypeExpression


@node
class Function(Routine):
    result: TypeExpression
    body: Expression


@node
class Clause(Node):
    """The `poss`, `do`, `cost` or `signal` part of an action, from its keyword on."""

    body: Expression | Block


@node
class Action(Routine):
    poss: Clause | None
    effect: Clause | None
    cost: Clause | None
    signal: Clause | None


class Event(Action):
    """An `exogenous action`."""

    __slots__ = ()


@node
class Procedure(Routine):
    body: Block


@node
class Situation(NamedDeclaration):
    body: Block


class BrokenDeclaration(NamedDeclaration):
    """Text that recovery skipped, with the name that it seems to declare."""

    __slots__ = ()


def children(parent: Node) -> list[Node]:
    """The nodes directly below this one, in the order of its fields."""
    found: list[Node] = []
    fields: tuple[str, ...] = parent.__match_args__
    for field in fields[2:]:
        value = getattr(parent, field)
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, list):
            found.extend(value)
    return found


def walk(root: Node) -> Iterator[Node]:
    """Every node from `root` down, parents first."""
    pending = [root]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(children(current)))


def path_to(root: Node, offset: int) -> list[Node]:
    """The nodes that touch `offset`, outermost first. Where two meet, the one that starts there wins."""
    path = [root]
    while touching := [child for child in children(path[-1]) if child.start <= offset <= child.end]:
        path.append(max(touching, key=lambda child: (not isinstance(child, Operator), child.start)))
    return path


def ungrouped(expression: Expression) -> Expression:
    while isinstance(expression, Group):
        expression = expression.inner
    return expression
