"""Source text to formatted text, checked to say the same."""

from yagi_lang.source import limits
from yagi_lang.source.diagnostics import Diagnostic
from yagi_lang.source.text import SourceFile
from yagi_lang.syntax.formatting.concrete import concrete_file, essence
from yagi_lang.syntax.formatting.page import Page
from yagi_lang.syntax.formatting.style import Style
from yagi_lang.syntax.formatting.trivia import Trivia
from yagi_lang.syntax.parser import ParsedFile, parse_chunk, parse_file


class UnformattableError(Exception):
    """The file has syntax errors, so any layout would be a guess."""

    def __init__(self, errors: list[Diagnostic]) -> None:
        super().__init__(f"{errors[0].span}: {errors[0].message}")
        self.errors = errors


def format_file(parsed: ParsedFile) -> str:
    source = parsed.source
    if errors := _syntax_errors(parsed):
        raise UnformattableError(errors)
    limits.reserve_stack()
    file = concrete_file(parsed)
    page = Page(Trivia(source, file.comments))
    Style(page).lines(file.declarations)
    text = source.newline.join(page.lines())
    if text != source.text:
        known = {chunk.text: chunk for _, chunk in parsed.chunks}
        result = parse_file(SourceFile(source.path, text), lambda piece, _: known.get(piece) or parse_chunk(piece))
        if _syntax_errors(result) or essence(concrete_file(result)) != essence(file):
            raise RuntimeError(f"formatting would change the meaning of {source.path}, so it is left as it was")
    return text


def _syntax_errors(parsed: ParsedFile) -> list[Diagnostic]:
    errors = [
        finding.place(parsed.source, base, lambda _: None)
        for base, chunk in parsed.chunks
        for finding in chunk.findings
        if finding.code.severity == "error"
    ]
    return sorted(errors, key=lambda error: error.span.start)
