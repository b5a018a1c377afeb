"""Documentation as blocks, shown as Markdown or as plain text. What a program says never becomes markup."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_SPECIAL = re.compile(r"[\\`*\[\]<&~|]|(?<![^\W_])_|_(?![^\W_])|^[-+=#>:]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])")


@dataclass(frozen=True, slots=True)
class Code:
    text: str
    language: str = "yagi"

    def markdown(self) -> str:
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", self.text))])
        return f"{fence}{self.language}\n{self.text}\n{fence}"


@dataclass(frozen=True, slots=True)
class Quoted:
    """Text from a program, such as a comment."""

    text: str

    def markdown(self) -> str:
        lines = (_SPECIAL.sub(r"\\\g<0>", line.strip()) for line in self.text.split("\n"))
        return "  \n".join(_LIST_NUMBER.sub(r"\1\\\2", line) for line in lines)


@dataclass(frozen=True, slots=True)
class Remark:
    """Our own words, which read well either way. Names and types stand in backticks."""

    text: str

    def markdown(self) -> str:
        return self.text


Block = Code | Quoted | Remark


def render(blocks: Iterable[Block], *, markdown: bool) -> str:
    return "\n\n".join(block.markdown() if markdown else block.text for block in blocks if block.text)
