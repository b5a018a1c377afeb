"""The text of files: an editor's unsaved buffer if there is one, else what the disk holds."""

import os
from collections import Counter
from collections.abc import Hashable
from pathlib import Path

from yagi_lang.semantics.includes import identity
from yagi_lang.source.files import read_source
from yagi_lang.source.text import SourceFile


class Files:
    """A `key` is a path's `identity`."""

    def __init__(self) -> None:
        self.buffers: dict[Path, SourceFile] = {}  # by key
        self._touches: Counter[Path] = Counter()

    def touch(self, key: Path) -> None:
        """The file has changed on disk, even if a coarse clock hides it."""
        self._touches[key] += 1

    def stamp(self, key: Path) -> Hashable:
        """Differs whenever the file's text may differ."""
        if key in self.buffers:
            return self.buffers[key]
        try:
            status = os.stat(key)
        except (OSError, ValueError):
            return None
        return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino, self._touches[key]

    def read(self, path: Path) -> SourceFile:
        buffer = self.buffers.get(identity(path))
        if buffer is None:
            return read_source(path)
        return buffer if buffer.path == path else SourceFile(path, buffer.text)


class Reads:
    """Reads files for one program, and remembers them so as to tell when the program is out of date."""

    def __init__(self, files: Files) -> None:
        self._files = files
        self._stamps: dict[Path, Hashable] = {}
        self._sources: dict[Path, SourceFile] = {}

    def __call__(self, path: Path) -> SourceFile:
        if path not in self._sources:
            self._stamps[path] = self._files.stamp(identity(path))
            self._sources[path] = self._files.read(path)
        return self._sources[path]

    def outdated(self) -> bool:
        return not self._stamps or not all(map(self._is_current, self._stamps))

    def restart(self) -> None:
        self._stamps.clear()
        self._sources.clear()

    def _is_current(self, path: Path) -> bool:
        return self._files.stamp(identity(path)) == self._stamps[path]
