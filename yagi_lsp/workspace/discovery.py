"""Finds the source files in and around an editor's folders."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from yagi_lang.source import discovery
from yagi_lang.source.settings import FILE_NAME, SettingsFinder

SUFFIXES = (*discovery.SUFFIXES, FILE_NAME)  # how the names of the files to watch end
_MOST_ENTRIES = 30_000  # for each starting point, so that opening a home folder does not stall the editor


def source_files(folders: Iterable[Path], open_files: Iterable[Path], settings: SettingsFinder) -> Iterator[Path]:
    """All below the folders, and those beside an open file or one folder up. A file may come twice."""
    for folder in folders:
        yield from discovery.files_below(folder, settings, most_entries=_MOST_ENTRIES)
    for folder in {near for path in open_files for near in (path.parent, path.parent.parent)}:
        yield from discovery.files_below(folder, settings, descend=False, most_entries=_MOST_ENTRIES)
