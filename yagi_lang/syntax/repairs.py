"""The small edits that might mend a syntax error, likeliest first. recovery.py tries them."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from yagi_lang.source.wording import nearest
from yagi_lang.syntax.grammar import Stack, grammar
from yagi_lang.syntax.layout import Layout
from yagi_lang.syntax.tokens import CLOSERS, KEYWORDS, OPENERS, Token

_LOOK_BACK = 30
_PUNCTUATION = (";", ")", "]", "}", ",", "HOLE", "NAME", "VARIABLE", "TEXT", "(", "[", "{", ":", "in", "such", "or")
_JOINTS = ("=", "==", ".", "|")
_OPENING_WORDS = (
    *("pick", "if", "exists", "choose", "else", "do", "poss", "signal", "int"),
    *("proc", "action", "fluent", "fact", "enum", "situation", "sense", "include", "ignoreunused"),
)
_ENDINGS = (";", ")", "]", "HOLE", "NAME", "VARIABLE", ":", "in", "}", "{", "(", "[")
_FOREIGN_WORDS = {
    "from": "in", "and": "&&", "or": "||", "not": "!", "implies": "->", "where": "such", "elif": "if",
    "foreach": "for", "forall": "for", "all": "for", "procedure": "proc", "def": "proc", "import": "include",
    "precondition": "poss", "effect": "do", "|": "||",
}


class Splice(NamedTuple):
    """Put tokens of these kinds in place of `removed` tokens from `at` on."""

    at: int
    removed: int
    kinds: tuple[str, ...]


Repair = tuple[Splice, ...]


class Damage:
    """Tokens that parse up to `error`, with the parser's stack before each of them."""

    def __init__(self, tokens: list[Token], stacks: list[Stack], layout: Layout, floor: int) -> None:
        self.tokens = tokens
        self.stacks = stacks
        self.layout = layout
        self.floor = floor  # earlier tokens are mended already and stay as they are
        self.error = len(stacks) - 1
        counts = Counter(token.kind for token in tokens)
        self.unclosed = {opener: counts[opener] - counts[closer] for opener, closer in CLOSERS.items()}

    def accepts(self, index: int, kind: str) -> bool:
        return grammar().advance(self.stacks[index], kind) is not None

    def starts_line(self, index: int) -> bool:
        return index == 0 or self.layout.breaks_between(self.tokens[index - 1], self.tokens[index])

    def nearby(self) -> list[int]:
        """The error's position, then those before it in the same statement."""
        positions = [self.error]
        for index in range(self.error - 1, max(self.floor, self.error - _LOOK_BACK) - 1, -1):
            positions.append(index)
            if self.tokens[index].kind == ";":
                break
        return positions


def candidates(damage: Damage) -> Iterator[Repair]:
    nearby = damage.nearby()
    yield from ((splice,) for splice in _by_indentation(damage))
    yield from ((splice,) for index in nearby for splice in _misspellings(damage, index))
    yield from _bracket_pairs(damage)
    line_starts = [index for index in nearby if damage.starts_line(index)][:1]
    yield from ((Splice(index, 0, (";",)),) for index in line_starts)
    if damage.tokens[damage.error].kind in (*OPENERS, ";", ","):
        yield from _closing(damage, damage.error, most=1)
    for index in nearby:
        if index == damage.error and damage.tokens[index].kind == damage.tokens[index - 1].kind == ",":
            yield (Splice(index, 1, ()),)
        yield from ((Splice(index, 0, (kind,)),) for kind in _PUNCTUATION)
        if damage.starts_line(index) or damage.tokens[index - 1].kind in ("{", "}", ";", "(", "else"):
            yield from ((Splice(index, 0, (kind,)),) for kind in _OPENING_WORDS)
    for index in nearby[:3]:
        yield from ((Splice(index, 0, (kind,)),) for kind in (*_JOINTS, *_OPENING_WORDS))
        if damage.tokens[index].kind != "END":
            yield (Splice(index, 1, ()),)
            yield from ((Splice(index, 1, (kind,)),) for kind in _substitutes(damage.tokens[index]))
    for index in dict.fromkeys([*line_starts, damage.error]):
        yield from _closing(damage, index, most=12)


def _by_indentation(damage: Damage) -> Iterator[Splice]:
    """A lost or stray brace shows far from its place, but the indentation tells where it was."""
    tokens, layout = damage.tokens, damage.layout
    if damage.unclosed["{"] > 0:
        suspects = [Splice(index, 0, ("}",)) for index in layout.early_dedents(tokens, damage.error)]
    elif damage.unclosed["{"] < 0:
        suspects = [
            Splice(index, 0, ("{",))
            for index in range(1, damage.error + 1)
            if tokens[index - 1].kind == "such" and tokens[index].kind != "{"
        ][::-1][:4]
        suspects += [Splice(index, 1, ()) for index in layout.stray_closers(tokens, damage.error)]
    else:
        return
    yield from suspects[:8]


def _misspellings(damage: Damage, index: int) -> Iterator[Splice]:
    token = damage.tokens[index]
    if token.text in _FOREIGN_WORDS:
        yield Splice(index, 1, ("else", "if") if token.text == "elif" else (_FOREIGN_WORDS[token.text],))
    elif token.kind == "NAME" and len(token.text) > 1 and (index == damage.error or damage.starts_line(index)):
        fitting = [keyword for keyword in sorted(KEYWORDS) if damage.accepts(index, keyword)]
        if keyword := nearest(token.text, fitting):
            yield Splice(index, 1, (keyword,))
    if index == damage.error and token.kind == "NAME" and damage.tokens[index + 1].kind in (",", ")"):
        if not damage.accepts(index, ","):
            yield Splice(index, 1, ("VARIABLE",))
    elif index == damage.error and token.kind in KEYWORDS and damage.tokens[index - 1].kind != "such":
        yield Splice(index, 1, ("NAME",))


def _substitutes(token: Token) -> tuple[str, ...]:
    if token.kind in KEYWORDS or token.kind == "VARIABLE":
        return ("NAME",)
    return (")", "]", "}", ",", ";", "(", "[", "{", ":", "in", "HOLE", "NAME")


def _bracket_pairs(damage: Damage) -> Iterator[Repair]:
    """Habits from other languages: `if $x { ... }`, `if ($x) go();`, `pick $x in f;`, `proc main { ... }`."""
    tokens, error = damage.tokens, damage.error
    before = tokens[error - 1].kind
    if any(damage.unclosed.values()):
        return

    def first(*kinds: str) -> int | None:
        return next((i for i in range(error + 1, min(error + 60, len(tokens))) if tokens[i].kind in kinds), None)

    if before in ("if", "while") and (end := first("{")):
        yield Splice(error, 0, ("(",)), Splice(end, 0, (")",))
    elif before in ("pick", "exists", "for") and (end := first("in")):
        yield Splice(error, 0, ("[",)), Splice(end, 0, ("]",))
    elif before in (")", "else", "do") and not damage.accepts(error, ";") and (end := first(";")):
        yield Splice(error, 0, ("{",)), Splice(end + 1, 0, ("}",))
    elif before == "NAME" and error > 1 and tokens[error - 2].kind in ("proc", "action", "signal", "fluent"):
        opener = "[" if tokens[error - 2].kind == "fluent" else "("
        yield (Splice(error, 0, (opener, CLOSERS[opener])),)


def _closing(damage: Damage, index: int, most: int) -> Iterator[Repair]:
    """Finish a half-typed line: add what ends its open constructs until the next token fits."""
    stack = damage.stacks[index]
    added: list[str] = []
    while len(added) < most:
        for kind in _ENDINGS:
            if (kind != ";" or added[-1:] not in ([";"], ["{"], ["}"])) and (after := grammar().advance(stack, kind)):
                if kind == ";" and not added and damage.tokens[index - 1].kind in (";", "{", "}"):
                    continue
                if kind in ("HOLE", "NAME") and grammar().advance(stack, "BROKEN_STATEMENT"):
                    continue
                stack = after
                added.append(kind)
                break
        else:
            return
        if grammar().advance(stack, damage.tokens[index].kind):
            yield (Splice(index, 0, tuple(added)),)
