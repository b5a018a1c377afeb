"""Completion: what can stand at the cursor, the most likely first."""

import re
from collections.abc import Iterable
from pathlib import Path

from yagi_lang.semantics.symbols import Kind
from yagi_lsp.features.comments import comment_above
from yagi_lsp.features.completion import builtins, names, planning
from yagi_lsp.features.completion.context import Context
from yagi_lsp.features.completion.items import Completion, Completions
from yagi_lsp.features.completion.keywords import keywords
from yagi_lsp.features.completion.paths import paths
from yagi_lsp.features.document import Document
from yagi_lsp.features.probe import Probe

MOST_ITEMS = 100  # a longer list is cut, and the client asks again as the word grows
_OPEN_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)\\?')


def complete(document: Document, offset: int, unsaved: Iterable[Path] = ()) -> Completions:
    """`unsaved` are the open files, which an include can name before they are on disk."""
    probe = Probe(document, offset)
    previous, text = probe.previous, document.file.text
    nothing = Completions(offset, offset, [])
    if probe.comment:
        return nothing
    if previous and offset <= probe.base + previous.end:
        if string := _OPEN_STRING.fullmatch(text, probe.base + previous.start, offset):
            if [token.kind for token in probe.tokens[-2:]] != ["include", "TEXT"]:
                return nothing
            folder, slash, typed = string[1].rpartition("/")
            rest = re.split(r'["/]', text[offset : probe.base + previous.end])[0]
            found = paths(document, folder + slash, unsaved)
            return Completions(offset - len(typed), offset + len(rest), *_best(found, typed))
        if offset < probe.base + previous.end or previous.kind in ("INTEGER", "DECIMAL", "TEXT"):
            return nothing
    if previous and previous.kind == "." and probe.is_lost:
        return nothing
    context = Context(probe)
    if (listed := planning.choices(context)) is not None:
        found = listed
    else:
        found = list(names.variables(context))
        if not probe.typed.startswith("$"):
            found += [*names.members(context), *names.declarations(context)]
            found += [*keywords(context), *builtins.builtins(context)]
    best, is_incomplete = _best(found, probe.typed)
    items = [_described(context, item) for item in best]
    return Completions(probe.base + probe.word.start, probe.base + probe.word.end, items, is_incomplete)


def _best(items: list[Completion], typed: str) -> tuple[list[Completion], bool]:
    """A short list is left for the client to filter. Of a long one, those with the typed letters in order stay."""
    if len(items) <= MOST_ITEMS:
        return sorted(items, key=lambda item: item.rank), False
    if typed:
        typed = typed.lower()
        letters = re.compile("".join(f"[^{letter}]*+{letter}" for letter in map(re.escape, typed)))
        items = [item for item in items if letters.match(item.label.lower())]

    # Thousands of declarations must not crowd out the few keywords and variables.
    items = sorted(items, key=lambda item: (type(item.kind) is Kind, item.rank))
    if typed:
        items.sort(key=lambda item: not (item.filter_text or item.label).lower().startswith(typed))
    return sorted(items[:MOST_ITEMS], key=lambda item: item.rank), True


def _described(context: Context, item: Completion) -> Completion:
    if not isinstance(item.kind, Kind):
        return item
    program = context.probe.document.program
    owner = program.declarations[item.label]
    item = names.described(context, item, program.names.symbols[item.label])
    return item._replace(comment=comment_above(owner.span(owner.node)))
