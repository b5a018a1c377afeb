"""Coverage-guided fuzzing of both parsers, the checker and the formatter, seeded from examples/.

    pip install atheris
    python -m fuzz.front_end modern -max_total_time=60
    python -m fuzz.front_end legacy -max_total_time=60

Further flags go to libFuzzer. It saves an input that fails or hangs as `crash-...` or `timeout-...`; pass that file in
place of the flags to repeat it. Add a folder to keep the corpus from run to run.
"""

import random
import re
import sys
import tempfile
from functools import partial
from importlib import import_module
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"
SUFFIXES = {"modern": ".yagi", "legacy": ".y"}
_PIECE = re.compile(rb'\s*(?:"[^"\n]*"|[$\w]+|[-+=!<>|&]+|.)', re.DOTALL)
_SEED_BYTES = 400  # short inputs run faster
# Tracing their inner loops costs most of the time and tells the fuzzer little.
_UNTRACED = [f"yagi_lang.syntax.{name}" for name in ("grammar", "damage", "tree", "formatting.concrete")]


def seeds(suffix: str) -> list[bytes]:
    """The examples, whole and in runs of paragraphs."""
    programs = [path.read_bytes() for path in sorted(EXAMPLES.rglob(f"*{suffix}"))]
    found = list(programs)
    for program in programs:
        found.append(b"")
        for paragraph in re.split(rb"(?<=\n\n)", re.sub(rb"(?m)^(?:#|//).*\n", b"", program)):
            if len(found[-1]) > _SEED_BYTES:
                found.append(b"")
            found[-1] += paragraph
    return found


def with_tokens_changed(data: bytes, vocabulary: list[bytes], chance: random.Random) -> bytes:
    """Changed bytes seldom parse. A token swapped for one that starts alike often does, and so reaches the checker."""
    pieces = _PIECE.findall(data) or [b""]
    at = chance.randrange(len(pieces))
    if chance.random() < 0.5:
        alike = [word for word in chance.choices(vocabulary, k=50) if _sort_of(word) == _sort_of(pieces[at])]
        pieces[at] = chance.choice(alike or vocabulary)
    else:
        start = chance.randrange(len(vocabulary))
        pieces[at : at + chance.randrange(4)] = vocabulary[start : start + chance.randrange(8)]
    return b"".join(pieces)


def _sort_of(piece: bytes) -> bytes:
    first = piece.lstrip()[:1]
    return b"word" if first.isalnum() or first in b'$"_' else b"operator" if first in b"-+=!<>|&*/%" else first


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in SUFFIXES:
        sys.exit(__doc__)
    suffix = SUFFIXES[sys.argv[1]]
    atheris = import_module("atheris")
    with atheris.instrument_imports(include=["yagi_lang"], exclude=_UNTRACED):
        import_module("yagi_lang.syntax.legacy.parser")  # otherwise loaded late, without coverage
        from fuzz.properties import check
    samples = seeds(suffix)
    vocabulary = _PIECE.findall(b"".join(samples))

    def mutate(data: bytes, most: int, seed: int) -> bytes:
        chance = random.Random(seed)
        if chance.random() < 0.3:
            return bytes(atheris.Mutate(data, most))
        return with_tokens_changed(data, vocabulary, chance)[:most]

    with tempfile.TemporaryDirectory() as corpus:
        for number, sample in enumerate(samples):
            Path(corpus, str(number)).write_bytes(sample)
        flags = [sys.argv[0], "-timeout=10", *sys.argv[2:]]
        repeats = any(Path(flag).is_file() for flag in sys.argv[2:])
        atheris.Setup(flags if repeats else [*flags, corpus], partial(check, suffix), custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
