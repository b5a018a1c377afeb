"""What completion offers."""

from collections.abc import Iterable
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from yagi_lang.semantics.symbols import Kind


class Rank(IntEnum):
    """Lower comes first."""

    FITTING_VARIABLE = auto()
    FITTING = auto()  # has the type that is wanted
    LIKELY = auto()
    KEYWORD = auto()
    UNLIKELY = auto()


class Category(Enum):
    """What an item is, unless it is a declaration."""

    VARIABLE = auto()
    MEMBER = auto()
    KEYWORD = auto()
    BUILTIN = auto()
    OPTION = auto()
    FILE = auto()
    FOLDER = auto()


class Completion(NamedTuple):
    label: str  # also the text for a client that takes no snippets
    kind: Kind | Category
    rank: Rank
    detail: str = ""
    snippet: str = ""
    filter_text: str = ""
    comment: str = ""


class Completions(NamedTuple):
    """The items, best first, and the word that they replace."""

    start: int
    end: int
    items: list[Completion]
    is_incomplete: bool = False


def stops(placeholders: Iterable[str]) -> str:
    """The tab stops of a snippet's list."""
    return ", ".join(f"${{{number}:{text}}}" for number, text in enumerate(placeholders, 1))
