"""Text to tokens. Mistakes in characters are reported here, and read as what was probably meant."""

import re
import unicodedata
from dataclasses import dataclass, field

from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Edit, Finding, Fix, replacement
from yagi_lang.syntax.contextual import mark_keywords

DECLARATION_KEYWORDS = frozenset(
    {"include", "ignoreunused", "enum", "fluent", "fact", "signal", "sense", "action", "proc", "situation"}
)
KEYWORDS = DECLARATION_KEYWORDS | {
    *("poss", "do", "if", "else", "while", "for", "choose", "or", "exists", "pick", "in", "such", "search"),
    *("true", "false", "int", "float", "boolean", "string"),
}
CLOSERS = {"(": ")", "[": "]", "{": "}"}
OPENERS = {closer: opener for opener, closer in CLOSERS.items()}

# A string in any quotes but two straight double ones. Word processors often curl only one of the two.
QUOTED_TEXT = r"""(?P<quoted_text>[\u201c\u201d\u201e][^"\u201c\u201d\r\n]{0,500}["\u201c\u201d]
    | "[^"\u201c\u201d\r\n]{0,500}[\u201c\u201d]
    | ['\u2018\u2019][^'\u2018\u2019\r\n]{0,500}['\u2018\u2019])"""

_TOKEN = re.compile(
    rf"""[ \t\r\n\f]*(?:
      (?P<NAME>[^\W\d_]\w*)
    | (?P<VARIABLE>\$[^\W\d_]\w*)
    | (?P<comment>\#[^\r\n]*)
    | (?P<foreign_comment>//[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))
    | (?P<DECIMAL>[0-9]*\.[0-9]\w*)
    | (?P<symbol>->|\|\||&&|[-+*/%&|=!<>]=|[-+*/%=!<>|,.:;?()\[\]{{}}]|_(?!\w))
    | (?P<INTEGER>[0-9]\w*)
    | (?P<TEXT>"(?:[^"\\\r\n]|\\[^\r\n])*+")
    | {QUOTED_TEXT}
    | (?P<unclosed_text>"[^\r\n]*)
    | (?P<underscored>\$?_\w+)
    | (?P<other>.)
    | \Z)""",
    re.VERBOSE,
)
_LOOKALIKES = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
    "\u2192": "->",
    "\u2264": "<=",
    "\u2265": ">=",
    "\u2260": "!=",
    "\u00d7": "*",
    "\u00ac": "!",
    "\u2227": "&&",
    "\u2228": "||",
    "&": "&&",
    "\u037e": ";",
    "\uff1b": ";",
    "\uff0c": ",",
    "\uff08": "(",
    "\uff09": ")",
}
MOST_FINDINGS = 100  # of one stage, in one chunk


class Token:
    """`kind` is the text of a keyword or symbol, or one of the grammar's declared terminals."""

    __slots__ = ("end", "kind", "start", "text", "type")
    type: str  # lark's name for the kind, set when the token is parsed

    def __init__(self, kind: str, text: str, start: int, end: int) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end


@dataclass(slots=True)
class Scan:
    """The last token is always END. `damage` holds the offsets at which text was dropped or guessed."""

    tokens: list[Token] = field(default_factory=list)
    comments: list[Token] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    damage: list[int] = field(default_factory=list)

    def should_mend(self, kind: str) -> bool:
        """Past the last finding junk is dropped, but dropping a string or an operator would cause false errors."""
        return len(self.findings) < MOST_FINDINGS or kind in ("quoted_text", "foreign_operator")

    def finish(self) -> None:
        last = self.tokens[-1].end if self.tokens else 0
        self.tokens.append(Token("END", "", last, last))
        del self.findings[MOST_FINDINGS:]

    def wrap(self, before: tuple[str, ...], after: tuple[str, ...]) -> None:
        """Put tokens of these kinds, without width, around those of the text."""
        last = self.tokens[-1].end
        self.tokens[:0] = [Token(kind, "", 0, 0) for kind in before]
        self.tokens[-1:-1] = [Token(kind, "", last, last) for kind in after]


def is_name(text: str) -> bool:
    """Whether `text` can name a declaration."""
    result = scan(text)
    return not result.findings and result.tokens[0].kind == "NAME" and result.tokens[0].text == text


def same_tokens(first: str, second: str) -> bool:
    """Whether the texts differ only in the white space between tokens and comments. Much quicker than `scan`."""
    return first == second or _TOKEN.findall(first + "\n") == _TOKEN.findall(second + "\n")


def scan(text: str) -> Scan:
    result = Scan()
    tokens = result.tokens
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind is None:
            break
        start, end = match.span(kind)
        word = text[start:end]
        if kind == "symbol":
            tokens.append(Token(word, word, start, end))
        elif kind == "comment":
            result.comments.append(Token(kind, word, start, end))
        elif not text.isascii() and _continues_name(tokens, kind, word, start):
            tokens[-1].text += word
            tokens[-1].end = end
        elif kind.isupper():
            is_keyword = word in KEYWORDS and not (word == "signal" and tokens and tokens[-1].kind == word)
            tokens.append(Token(word if is_keyword else kind, word, start, end))  # legacy programs name a signal so
        elif result.should_mend(kind):
            mend_text(result, Token(kind, word, start, end))
    result.finish()
    mark_keywords(tokens)
    return result


def _continues_name(tokens: list[Token], kind: str, word: str, start: int) -> bool:
    """Python's `\\w` leaves out combining marks, without which many scripts cannot be written."""
    if not tokens or tokens[-1].end != start or tokens[-1].kind not in ("NAME", "VARIABLE"):
        return False
    if kind == "other":
        return unicodedata.category(word) in ("Mn", "Mc")
    return kind in ("NAME", "INTEGER", "underscored") and word[0] != "$"


def mend_text(result: Scan, token: Token) -> None:
    word, start, end = token.text, token.start, token.end

    def report(code: Code, message: str, hint: str = "", fix: Fix | None = None) -> None:
        result.findings.append(Finding(code, message, start, end, hint=hint, fixes=(fix,) if fix else ()))

    def read_as(kind: str, text: str) -> None:
        result.tokens.append(Token(kind, text, start, end))

    if token.kind == "foreign_comment":
        may_divide = bool(result.tokens) and result.tokens[-1].kind in ("NAME", "VARIABLE", "INTEGER", ")", "]")
        fix = Fix("Change to `#`", (Edit(start, start + 2, "#"),), not may_divide) if word.startswith("//") else None
        hint = "Comments start with `#`." + " To divide integers, write `/`." * bool(fix and may_divide)
        report(Code.FOREIGN_COMMENT, f"`{word[:2]}` does not start a comment", hint, fix)
        if fix:
            result.damage.append(start)
    elif token.kind == "unclosed_text":
        report(Code.UNCLOSED_STRING, "This string is never closed", 'End it with `"` on the same line.')
        read_as("TEXT", '""')
        result.damage.append(start)
    elif token.kind == "quoted_text":
        text = f'"{word[1:-1]}"'
        quotes = "single quotes" if word[0] == "'" else "curly quotes"
        fix = replacement(start, end, text, safe=True) if '"' not in word[1:-1] else None
        report(Code.INVALID_CHARACTER, f"A string cannot stand in {quotes}", 'Use straight quotes: `"`.', fix)
        read_as("TEXT", text)
    elif token.kind == "underscored":
        report(Code.INVALID_CHARACTER, f"`{word}` is no name: a name starts with a letter")
        read_as("VARIABLE" if word[0] == "$" else "NAME", word)
        result.damage.append(start)
    elif word == "$":
        report(Code.MISSING_TOKEN, "Expected a variable's name after `$`")
        read_as("VARIABLE", "")
        result.damage.append(start)
    else:
        _mend_character(result, token)


def _mend_character(result: Scan, token: Token) -> None:
    character, start, end = token.text, token.start, token.end
    name = unicodedata.name(character, "control character").lower()
    shown = f"`{character}`" if character.isascii() and character.isprintable() else f"U+{ord(character):04X} ({name})"
    message = f"The character {shown} is not part of YAGI"
    hint, fixes = "", []
    if character.isspace() or unicodedata.category(character) == "Cf":
        space = " " if character.isspace() else ""
        previous = result.findings[-1] if result.findings else None
        if previous and previous.end == start and previous.message == message:  # a pasted run is one mistake
            start = result.findings.pop().start
        hint = "It often comes with text pasted from slides. " + ("Use a plain space." if space else "Remove it.")
        title = "Change to a plain space" if space else "Remove the character"
        fixes.append(Fix(title, (Edit(start, end, space * (end - start)),), safe=True))
    elif meant := _LOOKALIKES.get(character):
        hint = f"Did you mean `{meant}`?"
        fixes.append(replacement(start, end, meant, safe=not character.isascii()))
        result.tokens.append(Token(meant, meant, start, end))
    else:
        if result.damage and result.damage[-1] == start - 1:  # a run is one mistake
            result.damage[-1] = start
            return
        result.damage.append(start)
    result.findings.append(Finding(Code.INVALID_CHARACTER, message, start, end, hint=hint, fixes=tuple(fixes)))
