"""Declarations and variables that nothing reads."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from yagi_lang.semantics.facts import Facts, Role
from yagi_lang.semantics.symbols import Kind
from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Diagnostic, Finding, replacement

if TYPE_CHECKING:
    from yagi_lang.semantics.program import Program

_WORD = re.compile(r"\w+")


def variables(facts: Facts) -> Iterator[Finding]:
    read = {use.local for use in facts.uses.values() if use.role in (Role.READ, Role.FILTER)} | facts.selected
    for variable, (local, role) in facts.uses.items():
        if local.declaration is variable and local not in read and not local.is_parameter:
            binds = role is Role.BIND
            yield Finding(
                Code.UNUSED_VARIABLE,
                f"The variable `{local.name}` is never read",
                variable.start,
                variable.end,
                "this binds a new variable" if binds else "",
                "Write `_` for a column whose value is not needed." if binds else "",
                fixes=(replacement(variable.start, variable.end, "_"),) if binds else (),
            )


def declarations(program: "Program") -> Iterator[Diagnostic]:
    if program.names.lost:
        return
    used = {"main"}.union(*[item.facts.used_names for item in program.items])
    for item in program.items:
        if item.chunk.findings:  # a use may hide in what recovery skipped
            used.update(_WORD.findall(item.chunk.text))
        elif item.facts.has_unknown_names:  # or in a misspelling
            used.update(edit.text for f in item.facts.findings for fix in f.fixes for edit in fix.edits)
    achieves = any(item.facts.achieves or (item.chunk.findings and "achieve" in used) for item in program.items)
    for name in program.declarations.keys() - used:
        item, kind = program.declarations[name], program.names.symbols[name].kind
        if kind not in (Kind.SITUATION, Kind.EVENT, Kind.BROKEN) and not (achieves and program.is_achievable(name)):
            hint = f"Remove it, or write `ignoreunused({name})` if a host or `-e` uses it."
            if achieves and kind is Kind.ACTION:
                hint = f"{program.why_not_achievable(name)} Or remove it."
            yield Diagnostic(Code.UNUSED_DECLARATION, f"The {kind} `{name}` is never used", item.name_span, hint=hint)
