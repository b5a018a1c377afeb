"""The one place where changed source text goes back to disk."""

import contextlib
import difflib
import os
import stat
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path

from yagi_lang.source.text import SourceFile
from yagi_lang.source.wording import system_cause

_PIECE_LINES = 150


class WriteError(OSError):
    """A file cannot be rewritten. It is left as it was."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"cannot write {path}: {cause}")
        self.path = path
        self.cause = cause


def encode_source(source: SourceFile, text: str) -> bytes:
    """`text` stored the way that `source` was."""
    codec, mark = source.encoding
    try:
        return mark + text.encode(codec)
    except UnicodeEncodeError as error:
        raise WriteError(source.path, f"its encoding, {codec}, has no U+{ord(text[error.start]):04X}") from None


def write_source(source: SourceFile, text: str) -> None:
    """Replace the file's text in one step, keeping its encoding, its permissions and any symbolic link to it."""
    data = encode_source(source, text)
    try:
        target = source.path.resolve()
        status = target.stat()
        # Renaming would replace a read-only file, and `access` alone lets the superuser through.
        if not status.st_mode & 0o222 or not os.access(target, os.W_OK):
            raise WriteError(source.path, "it is read-only")
        if target.read_bytes() != encode_source(source, source.text):
            raise WriteError(source.path, "it has changed since it was read")
        if not os.access(target.parent, os.W_OK):
            raise WriteError(source.path, "its folder is read-only")
        _replace(target, data, status)
    except WriteError:
        raise
    except OSError as error:
        raise WriteError(source.path, system_cause(error)) from None


def _replace(target: Path, data: bytes, status: os.stat_result) -> None:
    descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".yagi-", suffix=".tmp")
    draft = Path(name)
    try:
        with open(descriptor, "wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(descriptor)
        if hasattr(os, "chown"):
            with contextlib.suppress(OSError):  # Only the superuser may give a file away.
                os.chown(draft, status.st_uid, status.st_gid)
        draft.chmod(stat.S_IMODE(status.st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def unified_diff(source: SourceFile, text: str) -> str:
    """The change from `source` to `text` as a patch, with the lines' own endings. Empty if there is none."""
    old, new = _lines(source), _lines(SourceFile(source.path, text))
    if old == new:
        return ""
    name = source.path.as_posix()
    lines = [f"--- {name}\n", f"+++ {name}\n"]
    for hunk in _PiecewiseMatcher(old, new).get_grouped_opcodes():
        lines.append(f"@@ -{_extent(hunk[0][1], hunk[-1][2])} +{_extent(hunk[0][3], hunk[-1][4])} @@\n")
        for tag, start, end, new_start, new_end in hunk:
            lines += [(" " if tag == "equal" else "-") + line for line in old[start:end]]
            if tag != "equal":
                lines += ["+" + line for line in new[new_start:new_end]]
    return "".join(line if line.endswith(("\n", "\r")) else line + "\n\\ No newline at end of file\n" for line in lines)


class _PiecewiseMatcher(difflib.SequenceMatcher[str]):
    """difflib takes quadratic time, so it gets a long file in pieces, cut at lines that each side has once."""

    def __init__(self, old: list[str], new: list[str]) -> None:
        super().__init__(None, old, new)
        self._old, self._new = old, new

    def get_matching_blocks(self) -> list[difflib.Match]:
        old, new = self._old, self._new
        in_old, in_new = Counter(old), Counter(new)
        places = {line: index for index, line in enumerate(new) if in_old[line] == in_new[line] == 1}
        cuts = [(0, 0)]
        for index, line in enumerate(old):
            if index >= cuts[-1][0] + _PIECE_LINES and places.get(line, -1) > cuts[-1][1]:
                cuts.append((index, places[line]))
        blocks: list[difflib.Match] = []
        for (start, new_start), (end, new_end) in pairwise([*cuts, (len(old), len(new))]):
            piece = difflib.SequenceMatcher(None, old[start:end], new[new_start:new_end])
            for a, b, size in piece.get_matching_blocks()[:-1]:
                block = difflib.Match(start + a, new_start + b, size)
                if blocks and (last := blocks[-1])[:2] == (block.a - last.size, block.b - last.size):
                    block = blocks.pop()._replace(size=last.size + size)
                blocks.append(block)
        return [*blocks, difflib.Match(len(old), len(new), 0)]


def _extent(start: int, end: int) -> str:
    return str(end) if end - start == 1 else f"{start + (end > start)},{end - start}"


def _lines(source: SourceFile) -> list[str]:
    starts = source.line_starts
    return [line for start, end in zip(starts, [*starts[1:], None], strict=True) if (line := source.text[start:end])]
