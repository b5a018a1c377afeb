"""Planning problems at the sizes of Eckstein's thesis, each as YAGI settings and as equivalent PDDL."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, permutations
from random import Random
from typing import NamedTuple

_ROADS = [(1, 2), (1, 4), (2, 3), (2, 4), (3, 5), (4, 5), (4, 6), (6, 8), (7, 8), (8, 9)]


class Problem(NamedTuple):
    """`strategy` is "first" where no planner could prove a plan optimal."""

    domain: str
    size: str
    settings: dict[str, list[tuple[object, ...]]]
    objects: str
    initial: list[str]
    goal: list[str]
    strategy: str = "shortest"

    def flags(self) -> list[str]:
        flags = ["--strategy", self.strategy]
        for name, rows in self.settings.items():
            listed = ", ".join(f"[{', '.join(map(str, row))}]" for row in rows)
            flags += ["--set", f"{name} = {{{listed}}}"]
        return flags

    def pddl(self) -> str:
        initial, goal = (" ".join(f"({atom})" for atom in atoms) for atoms in (self.initial, self.goal))
        heading = f"(problem p) (:domain {self.domain}) (:objects {self.objects})"
        return f"(define {heading} (:init {initial}) (:goal (and {goal})))"


def _names(prefix: str, numbers: Iterable[int]) -> str:
    return " ".join(f"{prefix}{number}" for number in numbers)


def hanoi(count: int) -> Problem:
    disks, pegs = range(1, count + 1), ("left", "middle", "right")
    tower = [f"on d{small} d{large}" for small, large in pairwise(disks)]
    fits = [f"fits d{disk} {under}" for disk in disks for under in (*pegs, *_names("d", disks[disk:]).split())]
    initial = [*tower, f"on d{count} left", "free d1", "free middle", "free right", *fits]
    objects = f"{_names('d', disks)} {' '.join(pegs)}"
    settings: dict[str, list[tuple[object, ...]]] = {"on": [("Peg.Left", disk) for disk in disks]}
    return Problem("hanoi", f"{count} disks", settings, objects, initial, [*tower, f"on d{count} right"])


def blocks(random: Random, count: int, piles: int) -> Problem:
    """Block 1 lies at the bottom of a pile, with block 0 somewhere else than on it."""
    order = [*random.sample(range(2, count), count - 2), 1, 0]
    stacks = [order[start::piles] for start in range(piles)]  # top first
    rests = [pair for stack in stacks for pair in pairwise(stack)]
    initial = [f"rests b{top} b{below}" for top, below in rests]
    initial += [atom for stack in stacks for atom in (f"free b{stack[0]}", f"tabled b{stack[-1]}")]
    initial += [f"other b{a} b{b}" for a, b in permutations(order, 2)]
    settings: dict[str, list[tuple[object, ...]]] = {"rests": [*rests], "free": [(stack[0],) for stack in stacks]}
    return Problem("blocks", f"{count} in {piles}", settings, _names("b", order), initial, ["rests b0 b1"])


def elevator(random: Random, floors: int, count: int) -> Problem:
    calls = random.sample(range(floors), count)
    used = sorted({0, *calls})
    initial = [
        "cabin f0",
        "shut",
        *(f"calls f{n}" for n in calls),
        *(f"other f{a} f{b}" for a, b in permutations(used, 2)),
    ]
    goal = ["shut", *(f"answered f{n}" for n in calls)]
    strategy = "shortest" if count <= 10 else "first"
    return Problem(
        "elevator", f"{count} calls", {"calls": [(n,) for n in calls]}, _names("f", used), initial, goal, strategy
    )


def delivery(random: Random, count: int) -> Problem:
    jobs = [(parcel, *random.sample(range(1, 10), 2)) for parcel in range(1, count + 1)]
    roads = [*_ROADS, *((b, a) for a, b in _ROADS)]
    settings: dict[str, list[tuple[object, ...]]] = {
        "road": [*roads],
        "waiting": [(parcel, source) for parcel, source, _ in jobs],
        "address": [(parcel, target) for parcel, _, target in jobs],
    }
    objects = f"{_names('p', range(1, 10))} - place {_names('x', range(1, count + 1))} - parcel n0 n1 n2 - amount"
    initial = ["robot p1", "holds n0", "one-more n0 n1", "one-more n1 n2", *(f"road p{a} p{b}" for a, b in roads)]
    initial += [atom for x, source, target in jobs for atom in (f"waiting x{x} p{source}", f"address x{x} p{target}")]
    return Problem("delivery", f"{count} parcels", settings, objects, initial, [f"delivered x{job[0]}" for job in jobs])


def problems(seed: int) -> Iterator[Problem]:
    random = Random(seed)
    yield from (elevator(random, *size) for size in ((7, 2), (20, 10), (50, 25), (70, 60), (100, 100)))
    yield from (blocks(random, *size) for size in ((4, 1), (5, 1), (6, 3), (10, 1), (10, 5)))
    yield from map(hanoi, (3, 4, 8, 10))
    yield from (delivery(random, count) for count in (2, 3, 4, 5, 6, 8))
