"""The cheapest plan: A* whose estimate is 1 if a configuration needs another action, else 0.

That estimate finds a goal as soon as it is made, without expanding the rest of its parent's level.
A branch that goes on without acting would hold its level for ever. It is put off, one level at a time.
"""

from collections import deque
from heapq import heappop, heappush
from math import inf

from yagi_lang.runtime.frames import END, Configuration, Node
from yagi_lang.runtime.search.outcome import Found
from yagi_lang.runtime.search.searcher import Searcher, may_end

_DONE = -1  # in the place of an estimate: the program has ended
_QUIET_STEPS = 200_000  # how long a level may go on without acting, at first
_FRUITFUL_ROUNDS = 8  # how often a level may come round and act again
_PATIENCE = 600_000  # the states spent on branches that were put off, before giving them up


_Key = tuple[float, int, int, float]  # priority, estimate, delay, cost


class _Bucket:
    """Nodes of one key. Those that they reach without acting wait in `next_round`."""

    __slots__ = ("fruit", "fruitful_rounds", "is_fruitful", "next_round", "nodes", "quiet_steps", "seeds")

    def __init__(self) -> None:
        self.nodes: deque[Node] = deque()
        self.next_round: list[Node] = []
        self.seeds = self.quiet_steps = self.fruit = self.fruitful_rounds = 0
        self.is_fruitful = False


class _Search:
    def __init__(self, searcher: Searcher, start: Configuration) -> None:
        self.searcher = searcher
        self.out = searcher.successors()
        self.costs: dict[Configuration, float] = {start: 0}
        self.buckets: dict[_Key, _Bucket] = {}
        self.keys: list[_Key] = []
        self.best: Found | None = None
        self.patience = _PATIENCE
        self.endless = start[0]  # the frame that was last put off
        searcher.budget.states += 1
        self.file([(start, None)], 0, _DONE if start[0] is END else 0, 0)

    def file(self, nodes: list[Node], cost: float, estimate: int, delay: int) -> None:
        key = (cost + max(estimate, 0) + delay, estimate, delay, cost)
        bucket = self.buckets.get(key)
        if bucket is None:
            bucket = self.buckets[key] = _Bucket()
            heappush(self.keys, key)
        bucket.nodes += nodes
        bucket.seeds += len(nodes)

    def run(self) -> Found | None:
        keys, buckets = self.keys, self.buckets
        while keys:
            key = keys[0]
            _, estimate, delay, cost = key
            bucket = buckets[key]
            if self.best and cost + max(estimate, 0) >= self.best.cost:
                del buckets[heappop(keys)]
            elif estimate == _DONE:
                # Only what was put off can still be cheaper, and it gets a limited try.
                self.patience = len(self.costs) + (_PATIENCE // 2 if self.searcher.optimal else 0)
                self.best = Found(bucket.nodes[0], cost)
            elif (delay or self.best) and self.is_out_of_patience():
                break
            elif bucket.nodes:
                self.expand(bucket, cost, delay)
            elif bucket.next_round and not self.seems_endless(bucket):
                bucket.nodes += bucket.next_round
                bucket.next_round.clear()
            else:
                del buckets[heappop(keys)]
                if bucket.next_round:
                    self.searcher.put_off += 1
                    self.endless = bucket.next_round[0][0][0]
                    self.file(bucket.next_round, cost, estimate, delay + 1)
        return self.best

    def is_out_of_patience(self) -> bool:
        budget = self.searcher.budget
        if self.best:
            if self.patience > 0 and budget.states_left > 10 * self.searcher.batch:
                return False
            self.searcher.optimal = False
            return True
        if self.patience > 0 or not all(delay for _, _, delay, _ in self.keys) or budget.max_states:
            return False
        self.searcher.cut(self.endless)
        return True

    def seems_endless(self, bucket: _Bucket) -> bool:
        bucket.quiet_steps += len(bucket.next_round)
        bucket.fruitful_rounds += bucket.is_fruitful
        bucket.is_fruitful = False
        put_off = self.searcher.put_off
        if bucket.fruitful_rounds > _FRUITFUL_ROUNDS and bucket.fruit > (32 if put_off else 256 + 32 * bucket.seeds):
            return True
        return bucket.quiet_steps > max(_QUIET_STEPS >> 2 * put_off, 2_000) + (1 if put_off else 256) * bucket.seeds

    def expand(self, bucket: _Bucket, cost: float, delay: int) -> None:
        out, costs, nodes = self.out, self.costs, bucket.nodes
        acted, silent, paid = out.sinks
        for _ in range(min(len(nodes), self.searcher.batch)):
            node = nodes.popleft()
            configuration = node[0]
            configuration[0].label.run(node, configuration, acted, silent, paid)
        known = len(costs)
        if out.acted:
            self.file_new(out.acted, cost + 1, delay)
        for price, successor in out.paid:
            if price:
                self.file_new([successor], cost + price, delay)
            else:
                out.silent.append(successor)
        if len(costs) > known:
            bucket.is_fruitful = True
            bucket.fruit += len(costs) - known
        for successor in out.silent:
            configuration = successor[0]
            if costs.get(configuration, inf) > cost:
                costs[configuration] = cost
                if configuration[0] is END:
                    self.file([successor], cost, _DONE, delay)
                else:
                    bucket.next_round.append(successor)
        out.clear()
        if delay or self.best:
            self.patience -= len(costs) - known
        self.searcher.account(len(costs) - known, node)

    def file_new(self, nodes: list[Node], cost: float, delay: int) -> None:
        costs = self.costs
        cost_of = costs.get
        needy: list[Node] = []
        for node in nodes:
            configuration = node[0]
            if cost_of(configuration, inf) > cost:
                costs[configuration] = cost
                if may_end(configuration):
                    self.file([node], cost, _DONE if configuration[0] is END else 0, delay)
                else:
                    needy.append(node)
        if needy:
            self.file(needy, cost, 1, delay)


def shortest(searcher: Searcher, start: Configuration) -> Found | None:
    return _Search(searcher, start).run()
