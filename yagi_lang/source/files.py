"""The one place where bytes on disk become source text."""

import codecs
import stat
from pathlib import Path

from yagi_lang.source import limits
from yagi_lang.source.text import LINE_BREAK, UTF8, Encoding, SourceFile
from yagi_lang.source.wording import system_cause

WINDOWS_1252 = Encoding("cp1252")
_MARKED = (
    Encoding("utf-8", codecs.BOM_UTF8),
    Encoding("utf-16-le", codecs.BOM_UTF16_LE),
    Encoding("utf-16-be", codecs.BOM_UTF16_BE),
)


class ReadError(OSError):
    """A file cannot be read as source."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"cannot read {path}: {cause}")
        self.path = path
        self.cause = cause


def read_source(path: Path) -> SourceFile:
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            raise ReadError(path, "it is a folder" if stat.S_ISDIR(mode) else "it is not a regular file")
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except ReadError:
        raise
    except FileNotFoundError:
        raise ReadError(path, "there is no such file") from None
    except OSError as error:
        raise ReadError(path, system_cause(error)) from None
    except ValueError:
        raise ReadError(path, "that is not a valid file name") from None
    return decode_source(path, data)


def decode_source(path: Path, data: bytes) -> SourceFile:
    if len(data) > limits.FILE_BYTES:
        raise ReadError(path, f"it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
    marked = [encoding for encoding in _MARKED if data.startswith(encoding.mark)]
    lines = []
    for encoding in marked or (UTF8, WINDOWS_1252):
        content = data[len(encoding.mark) :]
        try:
            text = content.decode(encoding.codec)
        except UnicodeDecodeError as error:
            lines.append(len(LINE_BREAK.split(content[: error.start].decode(encoding.codec))))
            continue
        if "\0" in text:
            raise ReadError(path, "it holds NUL bytes, so it is binary or in an unmarked encoding; save it as UTF-8")
        return SourceFile(path, text, encoding)
    tried = marked[0].codec.upper() if marked else "UTF-8 or Windows-1252"
    raise ReadError(path, f"it is not valid {tried} text at line {max(lines)}; save it as UTF-8")
