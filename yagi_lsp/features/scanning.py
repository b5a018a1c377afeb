"""Tokens, in the dialect of the chunk that the text belongs to."""

from yagi_lang.syntax import tokens
from yagi_lang.syntax.chunks import Chunk
from yagi_lang.syntax.legacy import tokens as legacy_tokens


def scan_as(chunk: Chunk, text: str) -> tokens.Scan:
    return legacy_tokens.scan(text) if chunk.is_legacy else tokens.scan(text)
