"""`# yagi: ignore[code, ...]`, the comment that silences warnings on its line."""

import re
from collections.abc import Iterable, Iterator

from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Diagnostic
from yagi_lang.source.dialects import is_legacy
from yagi_lang.source.text import SourceFile, Span
from yagi_lang.source.wording import nearest

MARKER = "yagi:"
_DIRECTIVE = re.compile(rf"(?:#|//)[ \t]*{MARKER}[ \t]*ignore\b(?:[ \t]*\[(?P<codes>[^\[\]#]*)\])?")
_CODE = re.compile(r"[^,\s]+")


def why_not_ignorable(name: str) -> tuple[str, str] | None:
    """A message and a hint, unless this is the code of a warning."""
    try:
        code = Code(name)
    except ValueError:
        meant = nearest(name, [code.value for code in Code if code.severity == "warning"])
        hint = f"Did you mean `{meant}`?" if meant else "A warning shows its code in brackets: `warning[code]`."
        return f"There is no warning `{name}`", hint
    if code.severity == "error":
        return f"`{name}` is an error, and only warnings can be ignored", "A program with an error cannot run."
    return None


def unsuppressed(diagnostics: Iterable[Diagnostic], comments: Iterable[Span]) -> list[Diagnostic]:
    """The diagnostics that no comment silences, with a warning for each comment that cannot work."""
    found = list(diagnostics)
    silenced: set[tuple[SourceFile, int, str]] = set()
    for comment in comments:
        for span, is_code in _names(comment):
            if not is_code:
                opener = "//" if is_legacy(span.file.path) else "#"
                hint = f"Name the warnings to silence, as in `{opener} yagi: ignore[unused-variable]`."
                found.append(Diagnostic(Code.INVALID_SUPPRESSION, "This comment silences nothing", span, hint=hint))
            elif problem := why_not_ignorable(span.text):
                found.append(Diagnostic(Code.INVALID_SUPPRESSION, problem[0], span, hint=problem[1]))
            else:
                silenced.add((span.file, span.line, span.text))
    return [d for d in found if (d.span.file, d.span.line, d.code) not in silenced] if silenced else found


def _names(comment: Span) -> Iterator[tuple[Span, bool]]:
    """Each code that the comment names, or a whole directive that names none."""
    text = comment.file.text
    for directive in _DIRECTIVE.finditer(text, comment.start, comment.end):
        codes = list(_CODE.finditer(text, *directive.span("codes"))) if directive["codes"] else []
        for match in codes or [directive]:
            yield Span(comment.file, *match.span()), bool(codes)
