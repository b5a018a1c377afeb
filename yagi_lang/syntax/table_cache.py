"""The file in which lark keeps a grammar's tables from one start to the next."""

import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import lark
from platformdirs import user_cache_path


@contextmanager
def table_cache(grammar: str) -> Iterator[str | bool]:
    """lark's `cache` option. It would trust damaged tables that still load, so a checksum lies beside them."""
    try:
        tables = _tables_path(grammar)
        is_sound = _is_sound(tables)
        if not is_sound:
            tables.unlink(missing_ok=True)
    except (OSError, RuntimeError):  # RuntimeError: there is no home folder
        yield False
        return
    yield str(tables)
    if not is_sound:
        with suppress(OSError):
            tables.with_suffix(".crc").write_bytes(_checksum(tables))


def _tables_path(grammar: str) -> Path:
    """The tables are a pickle, so they go in a folder that only this user can write to."""
    folder = user_cache_path("yagi", appauthor=False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Installs of different versions would otherwise overwrite each other's tables at every start.
    version = zlib.crc32(f"{grammar}{lark.__version__}{sys.version_info[:2]}".encode())
    return folder / f"grammar-{version:08x}.lark-cache"


def _is_sound(tables: Path) -> bool:
    try:
        return tables.with_suffix(".crc").read_bytes() == _checksum(tables)
    except FileNotFoundError:
        return False


def _checksum(tables: Path) -> bytes:
    return b"%08x" % zlib.crc32(tables.read_bytes())
