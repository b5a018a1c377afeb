"""The programs that the open files belong to, kept up to date."""

from collections.abc import Callable, Iterable
from pathlib import Path

from yagi_lang.semantics.analyzer import Analyzer
from yagi_lang.semantics.buffers import Files
from yagi_lang.semantics.graph import IncludeGraph
from yagi_lang.semantics.includes import identity
from yagi_lang.semantics.merging import diagnostics_by_file
from yagi_lang.semantics.program import Program
from yagi_lang.source.diagnostics import Diagnostic
from yagi_lang.source.dialects import is_legacy
from yagi_lang.source.files import ReadError
from yagi_lang.source.settings import SettingsFinder
from yagi_lang.source.text import SourceFile
from yagi_lsp.features.document import Document
from yagi_lsp.workspace.discovery import is_another_language, source_files
from yagi_lsp.workspace.reads import Reads

# An open file is always checked in one program, and in every open one. Further programs that share it are
# checked on each keystroke only while all together have no more characters than this.
SHARED_BUDGET = 200_000

BugHandler = Callable[[Exception], None]


class _Analysis:
    def __init__(self, files: Files) -> None:
        self._reads = Reads(files)
        self._analyzer = Analyzer(self._reads)
        self._program: Program | None = None

    def program(self, root: Path, on_bug: BugHandler) -> Program | None:
        if self._reads.outdated():
            self._reads.restart()
            self._program = None
            try:
                self._program = self._analyzer.analyse(self._reads(root))
            except ReadError:
                pass  # the root has just gone, and the next scan forgets it
            except Exception as error:  # other programs go on, and the next edit tries again
                self._analyzer = Analyzer(self._reads)
                on_bug(error)
        return self._program


class Workspace:
    """Nothing is analysed until asked for. Each question is answered from the buffers and the disk as they are."""

    def __init__(self, on_bug: BugHandler) -> None:
        self.files = Files()
        self.folders: list[Path] = []
        self._on_bug = on_bug
        self._graph = IncludeGraph(self.files)
        self._analyses: dict[Path, _Analysis] = {}  # by the root's key
        self._scanned = False
        self._forget_settings()

    def set_text(self, source: SourceFile) -> None:
        key = identity(source.path)
        self._scanned &= key in self.files.buffers
        self.files.buffers[key] = source

    def close(self, key: Path) -> None:
        self.files.buffers.pop(key, None)
        self._scanned = False

    def disk_changed(self, paths: Iterable[Path] = ()) -> None:
        """Files may have come or gone, and those named have changed."""
        for path in paths:
            self.files.touch(identity(path))
        self._scanned = False
        self._update_graph()

    def document(self, path: Path) -> Document | None:
        """The file in the first program that holds it."""
        if self._is_foreign(path):
            return None
        key = self._know(path)
        return next(filter(None, (self._document(root, key) for root in [*self._graph.roots(key), key])), None)

    def documents(self, path: Path) -> list[Document]:
        """The file in every program that holds it, for changes that must reach them all."""
        key = self._know(path)
        found = [document for root in self._graph.roots(key) if (document := self._document(root, key))]
        return found or list(filter(None, [self._document(key, key)]))

    def known_files(self) -> dict[Path, Path]:
        """The paths, by key, of the files that are in the folders, open or included."""
        self._update_graph()
        return {key: self._graph.path(key) for key in sorted(self._graph)}

    def open_programs(self) -> list[Program]:
        """The programs that hold an open file. All others are forgotten."""
        self._update_graph()
        programs: dict[Path, Program | None] = {}
        for key, buffer in self.files.buffers.items():
            if self._is_foreign(buffer.path):
                continue
            size = 0
            for index, root in enumerate(self._graph.roots(key)):
                size += self._graph.size(root)
                if index and size > SHARED_BUDGET and root not in self.files.buffers:
                    break
                if root not in programs:
                    programs[root] = self._program(root)
            if not any(program and key in program.files for program in programs.values()):
                programs[key] = self._program(key)  # its include is lost in a syntax error
        self._analyses = {root: self._analyses[root] for root in programs}
        return [program for program in programs.values() if program]

    def diagnostics(self, programs: list[Program]) -> dict[Path, list[Diagnostic]]:
        """By file key, as `yagi check` reports them. A wrong yagi.toml is among the files."""
        found = diagnostics_by_file(programs, self._graph, self._settings)
        return found | {identity(wrong.span.file.path): [wrong] for wrong in self._wrong_settings}

    def _forget_settings(self) -> None:
        wrong: list[Diagnostic] = []
        self._wrong_settings = wrong
        self._settings = SettingsFinder(lambda error: wrong.append(error.diagnostic))

    def _opened(self) -> list[Path]:
        return [buffer.path for buffer in self.files.buffers.values() if not self._is_foreign(buffer.path)]

    def _is_foreign(self, path: Path) -> bool:
        try:
            return is_legacy(path) and is_another_language(self.files.read(path).text)
        except ReadError:
            return False

    def _update_graph(self) -> None:
        opened = self._opened()
        if self._scanned:
            self._graph.update([*map(self._graph.path, self._analyses), *opened])
        else:
            if self._settings.outdated():
                self._forget_settings()
                self._analyses.clear()  # diagnostics are published again only for new programs
            self._graph.reset([*source_files(self.folders, opened, self._settings), *opened])
            self._analyses = {root: self._analyses[root] for root in self._analyses.keys() & set(self._graph)}
            self._scanned = True

    def _know(self, path: Path) -> Path:
        self._update_graph()
        self._graph.update([path])
        return identity(path)

    def _program(self, root: Path) -> Program | None:
        if root not in self._analyses:
            self._analyses[root] = _Analysis(self.files)
        return self._analyses[root].program(self._graph.path(root), self._on_bug)

    def _document(self, root: Path, key: Path) -> Document | None:
        program = self._program(root)
        return Document(program, program.files[key]) if program and key in program.files else None
