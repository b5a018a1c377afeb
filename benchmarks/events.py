"""How soon an idle agent handles an event, and its memory over many: `python -m benchmarks.events [EVENTS]`."""

import sys
import threading
import tracemalloc
from queue import SimpleQueue
from statistics import median, quantiles
from time import perf_counter, sleep

from yagi_lang import Agent, loads

PROGRAM = loads("""
fluent latest -> int = 0;
fluent answered -> int = 0;
signal pong()
exogenous action ping(int $n) { do { latest = $n; } }
action answer() { do { answered = latest; } signal pong() }
proc main() { whenever (answered != latest) { answer(); } }
""")


def latency(events: int) -> None:
    """From `post` in one thread to the handler of the answering action's signal in another."""
    agent, answers, delays = Agent(PROGRAM, seed=0), SimpleQueue[float](), []
    agent.on_signal("pong", lambda: answers.put(perf_counter()))
    agent.open_events()
    runner = threading.Thread(target=agent.start(history=False).finish, daemon=True)
    runner.start()
    for number in range(1, events + 1):
        sleep(0.002)  # so that the agent is asleep
        posted = perf_counter()
        agent.post("ping", number)
        delays.append((answers.get() - posted) * 1000)
    agent.close_events()
    runner.join()
    print(f"latency of {events:,} events: median {median(delays):.3f} ms, 99% {quantiles(delays, n=100)[-1]:.3f} ms")


def memory(events: int) -> None:
    """Every event leads to a situation that was never seen before."""
    agent = Agent(PROGRAM, seed=0)
    agent.open_events()
    run = agent.start(history=False)
    tracemalloc.start()
    for number in range(1, events + 1):
        agent.post("ping", number)
        while run.step(timeout=0):
            pass
        if number in (events // 100, events // 10, events):
            print(f"peak allocation over {number:,} events: {tracemalloc.get_traced_memory()[1] / 1024:,.0f} KB")
    tracemalloc.stop()
    assert agent["answered"] == events


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    latency(min(count // 20, 2_000))
    memory(count)
