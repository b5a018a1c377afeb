"""Whatever a page points to is there."""

import re

import pytest

from tests.manual.pages import FENCE, PAGES, ROOT


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "code", prose(page)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = [(page.parent / path if path else page, anchor) for path, anchor in links(page)]
    assert [(to, anchor) for to, anchor in targets if not to.exists() or (anchor and anchor not in anchors(to))] == []


@pytest.mark.parametrize(("index", "pattern"), [("README.md", "docs/*.md"), ("examples/README.md", "examples/*.yagi")])
def test_the_index_is_whole(index, pattern):
    page = ROOT / index
    assert set(ROOT.glob(pattern)) - {page.parent / path for path, _ in links(page)} == set()


def test_the_architecture_page_names_real_files():
    names = re.findall(r"`([\w/]+(?:\.py|\.lark|\.txt|/))`", prose(ROOT / "docs" / "architecture.md"))
    folders = ("yagi_lang", "yagi_lsp", "tests", "benchmarks", "fuzz", "vscode-extension/syntaxes")
    paths = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*")]
    assert names
    assert [name for name in names if not any(f"/{name}" in path for path in paths)] == []
