"""Tests that stand where effects do, and may be meant as effects, as they would be in PDDL."""

from yagi_lang.semantics.facts import Facts
from yagi_lang.source.wording import abridged
from yagi_lang.syntax import tree


def as_effect(test: tree.Node, source: str, facts: Facts) -> str:
    """The statement that would make the test true, if there is a plain one. `source` is the text of its chunk."""

    def text(node: tree.Node) -> str:
        return abridged(source[node.start : node.end], 40)

    subject, wanted = (test.operand, False) if isinstance(test, tree.Unary) else (test, True)
    match subject:
        case _ if subject in facts.accesses:
            return f"{text(subject)} = {str(wanted).lower()};"
        case tree.Subscript(target=tree.Name() as name):
            return f"{name.text} {'+=' if wanted else '-='} {text(subject.row)};"
        case tree.Comparison(operator=tree.Operator(text="==")) if subject.left in facts.accesses:
            return f"{text(subject.left)} = {text(subject.right)};"
    return ""
