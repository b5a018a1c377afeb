"""Finds the source files in and around an editor's folders."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path

SUFFIXES = (".yagi",)
_SKIPPED = {"node_modules", "__pycache__", "site-packages"}
_MOST_ENTRIES = 30_000  # for each starting point, so that opening a home folder does not stall the editor


def source_files(folders: Iterable[Path], open_files: Iterable[Path]) -> Iterator[Path]:
    """All below the folders, and those beside an open file or one folder up. A file may come twice."""
    for folder in folders:
        yield from _below(folder, descend=True)
    for folder in {near for path in open_files for near in (path.parent, path.parent.parent)}:
        yield from _below(folder, descend=False)


def _below(top: Path, *, descend: bool) -> Iterator[Path]:
    pending, seen = deque([str(top)]), 0
    while pending:
        try:
            with os.scandir(pending.popleft()) as entries:
                for entry in entries:
                    seen += 1
                    if seen > _MOST_ENTRIES:
                        return
                    if entry.name.startswith(".") or entry.name in _SKIPPED:
                        continue
                    if entry.name.endswith(SUFFIXES) and entry.is_file():
                        yield Path(entry.path)
                    elif descend and entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
        except (OSError, ValueError):
            continue
