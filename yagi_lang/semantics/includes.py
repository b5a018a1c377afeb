"""Finds the files of a program by following its includes."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from yagi_lang.source import limits
from yagi_lang.source.codes import Code
from yagi_lang.source.diagnostics import Diagnostic, replacement
from yagi_lang.source.dialects import is_legacy
from yagi_lang.source.files import WINDOWS_1252, ReadError
from yagi_lang.source.text import SourceFile, Span
from yagi_lang.source.wording import nearest
from yagi_lang.syntax import tree
from yagi_lang.syntax.chunks import Chunk
from yagi_lang.syntax.parser import ParsedFile

Reader = Callable[[Path], SourceFile]  # raises ReadError


def identity(path: Path) -> Path:
    """The same for every way of naming one file."""
    try:
        return Path(os.path.realpath(path))
    except ValueError:  # a NUL in the name; reading it fails with a message
        return path


def included_path(including: Path, written: str) -> Path:
    path = including.parent / written
    tidy = Path(os.path.normpath(path))
    return tidy if tidy == path or identity(tidy) == identity(path) else path


@dataclass(slots=True)
class Sources:
    """`declarations` are in reading order, with an included file's in the place of its first include."""

    files: dict[Path, ParsedFile] = field(default_factory=dict)  # by identity, the root first
    missing: set[Path] = field(default_factory=set)  # identities of the includes that could not be read
    declarations: list[tuple[SourceFile, int, Chunk, tree.Declaration]] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    complete: bool = True


def gather(root: SourceFile, read: Reader, parse: Callable[[SourceFile], ParsedFile]) -> Sources:
    sources = Sources()
    open_files: list[Path] = []

    def visit(source: SourceFile, key: Path) -> None:
        parsed = sources.files[key] = parse(source)
        if source.encoding == WINDOWS_1252:
            sources.diagnostics.append(_legacy_encoding(source))
        open_files.append(key)
        for base, chunk in parsed.chunks:
            for node in chunk.declarations:
                sources.declarations.append((source, base, chunk, node))
                if isinstance(node, tree.Include) and node in chunk.damaged and not node.path.value:
                    sources.complete = False
                elif isinstance(node, tree.Include):
                    follow(Span(source, base + node.path.start, base + node.path.end), str(node.path.value))
        open_files.pop()

    def follow(span: Span, written: str) -> None:
        path = included_path(span.file.path, written)
        key = identity(path)
        if key in open_files:
            cycle = " -> ".join(step.name for step in [*open_files[open_files.index(key) :], key])
            hint = "All files of a program share one namespace, so this include can simply go."
            sources.diagnostics.append(
                Diagnostic(Code.INCLUDE_CYCLE, f"Includes form a cycle: {cycle}", span, "", hint)
            )
        elif key not in sources.files:
            try:
                if len(open_files) > limits.INCLUDE_DEPTH:
                    raise ReadError(path, f"includes are nested more than {limits.INCLUDE_DEPTH} deep")
                if is_legacy(path) != is_legacy(root.path):
                    raise ReadError(path, "a program cannot mix `.y` files with modern ones; see `yagi migrate`")
                included = read(path)
            except ReadError as error:
                sources.missing.add(key)
                sources.complete = False
                message = f"Cannot include {span.text}: {error.cause}"
                hint = f"The path is relative to the including file, so it means `{path}`."
                hint = "" if is_legacy(path) != is_legacy(root.path) else hint
                meant = _similar_file(path, written)
                fixes = (replacement(span.start, span.end, meant),) if meant else ()
                hint = f"Did you mean `{meant}`?" if meant else hint
                sources.diagnostics.append(Diagnostic(Code.UNREADABLE_INCLUDE, message, span, hint=hint, fixes=fixes))
            else:
                visit(included, key)

    visit(root, identity(root.path))
    return sources


def _similar_file(path: Path, written: str) -> str:
    """The quoted path of a neighbour that a missing file may be a misspelling of."""
    try:
        neighbours = [] if os.path.lexists(path) else list(path.parent.iterdir())
    except (OSError, ValueError):
        return ""
    stems = [other.stem for other in neighbours if other.suffix == path.suffix]
    stem = nearest(path.stem, stems) if written.endswith(path.name) else None
    meant = f"{written.removesuffix(path.name)}{stem}{path.suffix}"
    return f'"{meant}"' if stem and not {'"', "\\"} & set(meant) else ""


def _legacy_encoding(source: SourceFile) -> Diagnostic:
    offset = next(index for index, character in enumerate(source.text) if not character.isascii())
    message = "This file is not UTF-8, and was read as Windows-1252"
    span = Span(source, offset, offset + 1)
    return Diagnostic(Code.LEGACY_ENCODING, message, span, "is this the right character?", "Save the file as UTF-8.")
