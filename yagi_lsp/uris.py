"""URIs to paths. `Path.as_uri` goes the other way."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

_FILE = re.compile(r"file:(?://([^/?#]*))?([^?#]*)", re.IGNORECASE)
_DRIVE = re.compile(r"/[A-Za-z]:")


def file_path(uri: str) -> Path | None:
    """The path of a `file:` URI."""
    parts = _FILE.match(uri)
    if parts is None:
        return None
    host, path = (unquote(part or "", errors="surrogateescape") for part in parts.groups())
    if _DRIVE.fullmatch(f"/{host}"):  # some clients write `file://C:/`
        host, path = "", f"/{host}{path}"
    if host.lower() not in ("", "localhost"):
        path = f"//{host}{path}"
    elif os.name == "nt" and _DRIVE.match(path):
        path = path[1:]
    return Path(os.path.abspath(path))


def document_path(uri: str, folder: Path) -> Path:
    """A buffer that is no file, such as `untitled:1`, gets a name in `folder`, where its includes then start."""
    return file_path(uri) or folder / quote(uri, safe="", errors="surrogatepass")
