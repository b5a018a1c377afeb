"""URIs to paths. `Path.as_uri` goes the other way."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

_DRIVE = re.compile(r"/[A-Za-z]:")


def file_path(uri: str) -> Path | None:
    """The path of a `file:` URI."""
    if not uri.lower().startswith("file:"):
        return None
    parts = urlsplit(uri)
    path = unquote(parts.path, errors="surrogateescape")
    if parts.netloc not in ("", "localhost"):
        path = f"//{unquote(parts.netloc)}{path}"
    elif os.name == "nt" and _DRIVE.match(path):
        path = path[1:]
    return Path(os.path.abspath(path))


def document_path(uri: str, folder: Path) -> Path:
    """A buffer that is no file, such as `untitled:1`, gets a name in `folder`, where its includes then start."""
    return file_path(uri) or folder / quote(uri, safe="", errors="surrogatepass")
