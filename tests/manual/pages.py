"""The manual's pages and their fenced blocks, and how to run what they show."""

import io
import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from yagi_lang.cli.main import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*) ?([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    page: str
    tag: str
    remark: str  # what follows the tag
    text: str


BLOCKS = [Block(page.name, *found) for page in PAGES for found in FENCE.findall(page.read_text(encoding="utf-8"))]


def read(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, tag):
    return [block.text for block in BLOCKS if (block.page, block.tag) == (page, tag)]


def run(line):
    """A `yagi` command's exit code, and both of its streams as a terminal shows them."""
    program, *words = shlex.split(line, comments=True)
    assert program == "yagi"
    screen = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="\n", write_through=True)
    with redirect_stdout(screen), redirect_stderr(screen):
        code = main(words)
    return code, screen.buffer.getvalue().decode()


def assert_as_shown(transcript):
    command, _, shown = transcript.removeprefix("$ ").partition("\n")
    assert _steady(run(command)[1]) == _steady(shown)


def _steady(output):
    return re.sub(r"\(seed \d+\)|\d+\.\d+ s\)", "...", output)
