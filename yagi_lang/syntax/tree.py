"""The syntax tree.

Offsets are relative to the node's chunk. Nodes compare by identity and are never changed once built, so
later stages keep what they learn in tables keyed by node. What recovery made up has no width.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False)
def _node(cls: type[T]) -> type[T]:
    return dataclass(slots=True, eq=False, repr=False)(cls)


@_node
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


@_node
class IntType(TypeExpression):
    low: Expression | None
    high: Expression | None


@_node
class PrimitiveType(TypeExpression):
    keyword: str


@_node
class NamedType(TypeExpression):
    name: "Name"


@_node
class TupleType(TypeExpression):
    items: list[TypeExpression]


@_node
class SetType(TypeExpression):
    element: TypeExpression


class MissingType(TypeExpression):
    __slots__ = ()


# Expressions


@_node
class Name(Expression):
    """Any use or declaration of a global name. The text is empty if the name is missing."""

    text: str


@_node
class Variable(Expression):
    """The text includes the `$`, and is empty if the variable is missing."""

    text: str


@_node
class Literal(Expression):
    value: bool | int | float | str


class Wildcard(Expression):
    __slots__ = ()


class Missing(Expression):
    __slots__ = ()


@_node
class Member(Expression):
    enum: Name
    member: Name


@_node
class Tuple(Expression):
    items: list[Expression]


@_node
class Set(Expression):
    domain: TupleType | None
    items: list[Expression]


@_node
class TypeValue(Expression):
    """A type where an expression stands. It is legal only as the domain after `in`."""

    type: TypeExpression


@_node
class Group(Expression):
    inner: Expression


@_node
class Subscript(Expression):
    target: Name | Variable
    row: Tuple


@_node
class Call(Expression):
    name: Name
    arguments: list[Expression]


@_node
class SenseCall(Expression):
    call: Call


@_node
class Option(Node):
    name: Name
    value: Expression


@_node
class Search(Expression):
    """`search p()`, or `achieve(goal)` if that has options. Without them it is a plain `Call`."""

    call: Call
    options: list[Option]


@_node
class Possible(Expression):
    body: "Block"


@_node
class Conditional(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@_node
class Unary(Expression):
    operator: str
    operand: Expression


@_node
class Cast(Expression):
    type: IntType
    operand: Expression


@_node
class Operator(Node):
    text: str


@_node
class Arithmetic(Expression):
    """Operators of one precedence, applied from the left."""

    operands: list[Expression]
    operators: list[Operator]


@_node
class Logic(Expression):
    """A chain of one of `&&`, `||` and `->`."""

    operator: str
    operands: list[Expression]


@_node
class Comparison(Expression):
    left: Expression
    operator: Operator
    right: Expression


@_node
class Assignment(Expression):
    target: Expression
    operator: Operator
    value: Expression


@_node
class Quantifier(Expression):
    """`exists` or `for`, which are conditions, or `select`, which is a set."""

    keyword: str
    pattern: Tuple
    source: Expression
    condition: "Expression | Block | None"


# Statements


@_node
class Block(Node):
    statements: list[Statement]


@_node
class ExpressionStatement(Statement):
    expression: Expression


@_node
class Pick(Statement):
    pattern: Tuple
    source: Expression
    condition: Expression | Block | None


@_node
class Arm(Node):
    condition: Expression
    body: Block


@_node
class If(Statement):
    arms: list[Arm]
    otherwise: Block | None


@_node
class While(Statement):
    condition: Expression
    body: Block


@_node
class Choose(Statement):
    branches: list[Block]


@_node
class Repeat(Statement):
    body: Block


@_node
class Try(Statement):
    body: Block
    otherwise: Block


@_node
class SearchBlock(Statement):
    body: Block
    options: list[Option]


@_node
class Concurrent(Statement):
    """The keyword is `concurrent`, `prioritized` or, with one branch, `concurrent repeat`."""

    keyword: str
    branches: list[Block]


@_node
class Whenever(Statement):
    condition: Expression
    body: Block


class BrokenStatement(Statement):
    """Text that recovery skipped."""

    __slots__ = ()


# Declarations


class Declaration(Node):
    __slots__ = ()


@_node
class Include(Declaration):
    path: Literal


@_node
class IgnoreUnused(Declaration):
    names: list[Name]


@_node
class NamedDeclaration(Declaration):
    name: Name


@_node
class Enum(NamedDeclaration):
    members: list[Name]


@_node
class Fluent(NamedDeclaration):
    domain: TupleType


@_node
class FunctionalFluent(NamedDeclaration):
    domain: TupleType | None
    result: TypeExpression
    default: Expression


@_node
class Constant(NamedDeclaration):
    value: Expression


@_node
class TypeAlias(NamedDeclaration):
    type: TypeExpression


@_node
class Fact(NamedDeclaration):
    domain: TupleType
    rows: Set


@_node
class Parameter(Node):
    type: TypeExpression
    variable: Variable


@_node
class Routine(NamedDeclaration):
    """A declaration that takes parameters."""

    parameters: list[Parameter]


class Signal(Routine):
    __slots__ = ()


@_node
class Sense(Routine):
    result: TypeExpression


@_node
class Function(Routine):
    result: TypeExpression
    body: Expression


@_node
class Clause(Node):
    """The `poss`, `do`, `cost` or `signal` part of an action, from its keyword on."""

    body: Expression | Block


@_node
class Action(Routine):
    poss: Clause | None
    effect: Clause | None
    cost: Clause | None
    signal: Clause | None


class Event(Action):
    """An `exogenous action`."""

    __slots__ = ()


@_node
class Procedure(Routine):
    body: Block


@_node
class Situation(NamedDeclaration):
    body: Block


class BrokenDeclaration(NamedDeclaration):
    """Text that recovery skipped, with the name that it seems to declare."""

    __slots__ = ()


def children(node: Node) -> list[Node]:
    """The nodes directly below this one, in the order of its fields."""
    found: list[Node] = []
    fields: tuple[str, ...] = node.__match_args__
    for field in fields[2:]:
        value = getattr(node, field)
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, list):
            found.extend(value)
    return found


def walk(root: Node) -> Iterator[Node]:
    """Every node from `root` down, parents first."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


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
