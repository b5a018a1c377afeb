"""Recognising an expression again, where it is written a second time."""

from collections.abc import Hashable

from yagi_lang.semantics.facts import Facts
from yagi_lang.semantics.flow import Literally
from yagi_lang.syntax import tree


def term_of(facts: Facts, node: tree.Node, depends: set[Hashable], *, calls: bool = False) -> Hashable:
    """Adds the locals and names that it reads to `depends`, and None if it is too complex to be recognised."""
    match node:
        case tree.Group():
            return term_of(facts, node.inner, depends, calls=calls)
        case tree.Literal():
            return Literally(node.value)
        case tree.Member():
            return Literally(node.member.text)
        case tree.Variable() if node in facts.uses:
            depends.add(facts.uses[node].local)
            return facts.uses[node].local
        case tree.Name() | tree.Operator():
            depends.add(node.text)
            return node.text
        case tree.Subscript() | tree.Tuple() | tree.Arithmetic() | tree.Call() if calls or not isinstance(
            node, tree.Call
        ):
            return tuple([term_of(facts, part, depends, calls=calls) for part in tree.children(node)])
    depends.add(None)
    return None
