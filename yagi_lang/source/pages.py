"""The page that explains each diagnostic. The texts are the files of explanations/, one a code."""

from importlib.resources import files
from typing import NamedTuple

from yagi_lang.source.codes import Code


class Page(NamedTuple):
    summary: str  # one sentence
    markdown: str  # the summary, then why, an example and the fix; it has no title


def page(code: Code) -> Page:
    markdown = (files("yagi_lang.source") / "explanations" / f"{code}.md").read_text(encoding="utf-8")
    return Page(markdown.partition("\n")[0], markdown)
