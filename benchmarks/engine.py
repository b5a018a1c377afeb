"""How a search scales in time and memory, and how fast a program runs online."""

import json
import tracemalloc
from statistics import median
from time import perf_counter

from benchmarks.planners import DOMAINS
from benchmarks.problems import hanoi
from benchmarks.processes import YAGI, timed
from yagi_lang import Agent, load

PATROL = load(DOMAINS / "patrol.yagi")


def scaling() -> None:
    print("| disks | states | µs a state | peak memory, MB |\n|--:|--:|--:|--:|")
    for disks in (8, 10, 11, 12):
        run = timed([*YAGI, "plan", DOMAINS / "hanoi.yagi", "--json", *hanoi(disks).flags()], timeout=120, repeats=3)
        assert run is not None
        stats = json.loads(run.output)["stats"]
        print(
            f"| {disks} | {stats['states']:,} | {stats['seconds'] / stats['states'] * 1e6:.1f} | {run.megabytes:.0f} |"
        )


def patrol(rounds: int) -> float:
    agent = Agent(PATROL, seed=0)
    agent.on_signal("drive", lambda _: None)
    started = perf_counter()
    result = agent.run(f"patrol({rounds})", history=False)
    seconds = perf_counter() - started
    assert result.cost == rounds
    return seconds


def online() -> None:
    print(f"\nonline: {500_000 / median(patrol(500_000) for _ in range(3)):,.0f} actions a second")
    for rounds in (10_000, 300_000):
        tracemalloc.start()
        patrol(rounds)
        print(f"peak allocation over {rounds:,} actions: {tracemalloc.get_traced_memory()[1] / 1024:,.0f} KB")
        tracemalloc.stop()


if __name__ == "__main__":
    scaling()
    online()
