"""Warnings about programs that are legal but probably not what was meant."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from yagi_lang.semantics.facts import Facts
from yagi_lang.semantics.legacy import inference
from yagi_lang.semantics.lints import constant, literals, sensing, unchanging, unreachable, unused
from yagi_lang.source.diagnostics import Diagnostic, Finding
from yagi_lang.syntax import tree
from yagi_lang.syntax.chunks import Chunk

if TYPE_CHECKING:
    from yagi_lang.semantics.program import Program


def in_declaration(chunk: Chunk, node: tree.Declaration, facts: Facts) -> Iterator[Finding]:
    """Lints that need one declaration, which has no errors. Their results are cached with it."""
    decided = list(constant.conditions(chunk, node, facts))
    facts.idle_loops = list(unchanging.idle_loops(facts, decided))
    yield from decided
    yield from unreachable.statements(node, facts)
    yield from literals.octals(chunk, node)
    yield from unused.variables(facts)


def in_program(program: "Program") -> Iterator[Diagnostic]:
    """Lints that need the whole program. They run on every keystroke, so they walk no bodies."""
    if program.is_legacy:  # old programs are run as they are, and have no `ignoreunused`
        yield from inference.stored_outside(program)
    else:
        yield from unused.declarations(program)
    yield from sensing.searches_that_sense(program)
    yield from unchanging.loops(program)
