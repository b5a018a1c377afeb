"""Numbers and strings: from source text to values, and back."""

import math
import re
from decimal import Decimal

from yagi_lang.source.codes import Code
from yagi_lang.source.wording import abridged

_INTEGERS = (
    (re.compile(r"0|[1-9][0-9]*"), 10),
    (re.compile(r"0[xX][0-9a-fA-F]+"), 16),
    (re.compile(r"0[bB][01]+"), 2),
    (re.compile(r"0[0-7]+"), 8),
)
_ESCAPE = re.compile(r"\\(u+[0-9a-fA-F]{4}|[0-3][0-7]{2}|[0-7]{1,2}|.)")
_ESCAPED = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", "s": " ", '"': '"', "'": "'", "\\": "\\"}
_QUOTED = {character: "\\" + letter for letter, character in _ESCAPED.items() if letter not in "s'"}
_NEEDS_ESCAPE = re.compile(r'["\\\x00-\x1f\x7f-\x9f\u2028\u2029]')


class LiteralError(Exception):
    def __init__(self, code: Code, message: str, hint: str = "") -> None:
        self.code = code
        self.message = message
        self.hint = hint


def integer_value(text: str) -> int:
    """The value of an unsigned literal. The checker, which sees the sign, decides if it fits 64 bits."""
    for form, base in _INTEGERS:
        if form.fullmatch(text):
            return int(text, base) if len(text) < 200 else 2**64
    hint = "Write integers like `42`, `0x2A` or `0b101010`, and floats like `4.2`."
    if text.isdigit() and text.isascii():
        hint = "A leading zero makes a number octal, where the digits end at 7. Remove the zero."
    raise LiteralError(Code.INVALID_NUMBER, f"`{abridged(text)}` is not a number", hint)


def float_value(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.[0-9]+", text):
        raise LiteralError(Code.INVALID_NUMBER, f"`{abridged(text)}` is not a number", "Write floats like `4.2`.")
    if math.isinf(value := float(text)):
        raise LiteralError(Code.INVALID_NUMBER, "This number is too large for a float")
    return value


def string_value(text: str) -> str:
    value = _ESCAPE.sub(_unescape, text[1:-1])
    try:  # as in Java, two `\u` escapes can be the halves of one character
        return value.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeDecodeError:
        raise LiteralError(Code.INVALID_ESCAPE, "This string holds half of a surrogate pair") from None


def _unescape(match: re.Match[str]) -> str:
    body = match.group(1)
    if body in _ESCAPED:
        return _ESCAPED[body]
    if body[0] in "01234567":
        return chr(int(body, 8))
    if len(body) > 1:
        return chr(int(body[-4:], 16))
    hint = r"Write `\\` for a backslash. Other escapes are `\n`, `\t`, `\"` and `\u00e9`."
    raise LiteralError(Code.INVALID_ESCAPE, f"`\\{body}` is not an escape sequence", hint)


def string_literal(value: str) -> str:
    return '"' + _NEEDS_ESCAPE.sub(lambda m: _QUOTED.get(m.group(), f"\\u{ord(m.group()):04x}"), value) + '"'


def float_literal(value: float) -> str:
    """The shortest digits that read back as `value`, without an exponent, which YAGI does not have."""
    text = format(Decimal(repr(float(value))), "f")
    return text if "." in text else text + ".0"
