"""Messages with their source, as text for a terminal."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby

from yagi_lang.source.diagnostics import Diagnostic, Label
from yagi_lang.source.text import Span

_STYLES = {"error": "1;31", "warning": "1;33", "limit": "1;33", "margin": "34", "bold": "1", "good": "32", "dim": "2"}
_WIDEST_LINE = 140


def printable(text: str) -> str:
    """A program's text must not steer the terminal."""
    if text.isprintable():
        return text
    unsafe = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join("\ufffd" if c not in "\n\t" and unicodedata.category(c) in unsafe else c for c in text)


def printable_line(text: object) -> str:
    """A file's name may hold a line break, after which CI would read the rest as a line of ours."""
    return printable(str(text)).replace("\n", " ")


class Painter:
    def __init__(self, colour: bool = False) -> None:
        self.colour = colour

    def __call__(self, style: str, text: str) -> str:
        text = printable(text)
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self.colour and text else text


def render_diagnostic(diagnostic: Diagnostic, paint: Painter) -> str:
    lines = [title(diagnostic.severity, f"{diagnostic.severity}[{diagnostic.code}]", diagnostic.message, paint)]
    lines += snippet(Label(diagnostic.span, diagnostic.label), diagnostic.related, diagnostic.severity, paint)
    if diagnostic.hint:
        lines.append(remark("hint", diagnostic.hint, paint))
    return "\n".join(lines)


def title(style: str, kind: str, message: str, paint: Painter) -> str:
    return paint(style, kind) + paint("bold", f": {message}")


def remark(kind: str, text: str, paint: Painter) -> str:
    return f"  {paint('bold', kind + ':')} {printable(text)}"


def snippet(main: Label, related: Sequence[Label], style: str, paint: Painter) -> list[str]:
    """The lines that the labels start on, each with its marks below."""
    labels = sorted([main, *related], key=lambda label: (label.span.file is not main.span.file, label.span.line))
    width = max(len(str(label.span.line)) for label in labels)
    margin = paint("margin", f" {' ' * width} |")
    lines = []
    for file, in_file in groupby(labels, key=lambda label: label.span.file):
        group = list(in_file)
        place = main.span if file is main.span.file else group[0].span
        lines += [f" {' ' * width}{paint('margin', '-->')} {printable_line(place)}", margin]
        shown, previous = None, 0
        for label in group:
            number = label.span.line
            text, before, marked = _window(label.span)
            if previous and number > previous + 1:
                lines.append(paint("margin", f" {' ' * width} :"))
            if (number, text) != shown:
                lines.append(f"{paint('margin', f' {number:>{width}} |')} {text}".rstrip())
            shown, previous = (number, text), number
            marks = ("^" if label is main else "-") * marked
            lines.append(
                f"{margin} {' ' * before}"
                + paint(style if label is main else "margin", f"{marks} {label.text}".rstrip())
            )
    return lines


def _window(span: Span) -> tuple[str, int, int]:
    """The part of the span's first line to show, and the widths before and of the span."""
    number, start = span.file.position(span.start)
    line = span.file.line(number)
    end = min(start + span.end - span.start, len(line))
    first = max(start - _WIDEST_LINE // 2, 0) if len(line) > _WIDEST_LINE else 0
    last = first + _WIDEST_LINE
    lead = "..." if first else ""
    parts = (
        lead + line[first:start],
        line[start : min(end, last)],
        line[end:last] + ("..." if last < len(line) else ""),
    )
    before, marked, after = (printable(part.replace("\t", "    ")) for part in parts)
    return before + marked + after, _width(before), max(_width(marked), 1)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
