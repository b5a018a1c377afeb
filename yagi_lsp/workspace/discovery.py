"""Finds the source files in and around an editor's folders."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from yagi_lang.source import discovery
from yagi_lang.source.dialects import is_yagi
from yagi_lang.source.settings import FILE_NAME, SettingsFinder
from yagi_lang.syntax.legacy.tokens import scan

SUFFIXES = (*discovery.SUFFIXES, FILE_NAME)  # how the names of the files to watch end
_MOST_ENTRIES = 30_000  # for each starting point, so that opening a home folder does not stall the editor


@lru_cache(maxsize=16)
def is_another_language(text: str) -> bool:
    """Whether a `.y` file is, say, yacc. One that is just begun is not yet YAGI either, but has only its tokens."""
    return not is_yagi(text) and bool(scan(text).findings)


def source_files(folders: Iterable[Path], open_files: Iterable[Path], settings: SettingsFinder) -> Iterator[Path]:
    """All below the folders, and those beside an open file or one folder up. A file may come twice."""
    for folder in folders:
        yield from discovery.files_below(folder, settings, most_entries=_MOST_ENTRIES)
    for folder in {near for path in open_files for near in (path.parent, path.parent.parent)}:
        yield from discovery.files_below(folder, settings, descend=False, most_entries=_MOST_ENTRIES)
