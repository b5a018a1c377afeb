"""Small programs for feature tests.

`$0` is the cursor, and two of them are a selection. A line `#- name.yagi` starts a file; text before the first is
`main.yagi`. All files are unsaved buffers of a real workspace.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

from yagi_lang.source.text import SourceFile
from yagi_lsp.features.document import Document
from yagi_lsp.workspace.workspace import Workspace

CURSOR = "$0"
FOLDER = Path("/no-such-folder/fixture").resolve()


@dataclass
class Fixture:
    workspace: Workspace
    document: Document  # the file with the cursor, or else the first
    offset: int
    end: int  # of the selection


def split_files(text):
    parts = re.split(r"(?m)^#- (.+)\n", dedent(text).removeprefix("\n"))
    files = dict(zip(parts[1::2], parts[2::2], strict=True))
    return {"main.yagi": parts[0], **files} if parts[0] or not files else files


def fail(error):
    raise error


def fixture(text):
    files = split_files(text)
    workspace = Workspace(on_bug=fail)
    for name, content in files.items():
        workspace.set_text(SourceFile(FOLDER / name, content.replace(CURSOR, "")))
    name = next((name for name, content in files.items() if CURSOR in content), next(iter(files)))
    before, *rest = files[name].split(CURSOR)
    offset = len(before) if rest else 0
    end = offset + len(rest[0]) if len(rest) > 1 else offset
    return Fixture(workspace, workspace.document(FOLDER / name), offset, end)


def at_cursor(feature, text):
    """The answer of `feature(document, offset)`."""
    found = fixture(text)
    return feature(found.document, found.offset)


def marked(span):
    """The span's first line with the span in `«»`, after the file's name unless that is `main.yagi`."""
    number, column = span.file.position(span.start)
    line, end = span.file.line(number), column + span.end - span.start
    text = f"{line[:column]}«{line[column:end]}»{line[end:]}".strip()
    name = span.file.path.relative_to(FOLDER).as_posix()
    return text if name == "main.yagi" else f"{name}: {text}"
