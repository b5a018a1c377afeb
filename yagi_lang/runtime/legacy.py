"""What generated code calls for a legacy program."""

from collections.abc import Iterable

from yagi_lang.runtime.halts import RunError, Site
from yagi_lang.semantics.types import number_in

Variables = frozenset[tuple[str, str]]


def word_order(a: str, b: str) -> int:
    """Negative, zero or positive: by value if both are numbers, and otherwise as text."""
    x, y = number_in(a), number_in(b)
    return (a > b) - (a < b) if x is None or y is None else (x > y) - (x < y)


def assigned(value: str | None, site: Site) -> str:
    if value is None:
        raise RunError(f"`{site.span.text}` has no value here", site, "Assign it on every path that leads here.")
    return value


def with_variables(stored: Variables, new: Iterable[tuple[str, str | None]]) -> Variables:
    return frozenset((dict(stored) | {name: value for name, value in new if value is not None}).items())
