"""Takes the best candidate, scores the rest on what it leaves unexplained, and repeats.

A score only falls as findings are taken, so a candidate is scored again only when it comes to the top.
"""

import heapq
import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from biperc._arrays import Array
from biperc._execution.watch import Watch

BAR = math.log(20)  # Chance passes it in at most one graph of twenty, and in practice in far fewer.
_LARGEST_BATCH = 256  # Of scores computed at once. A larger one saves calls, and computes more in vain.


class Judge(Protocol):
    """One kind of score over some candidates, which are known by their places."""

    def scores(self, chosen: Array) -> Array: ...
    def take(self, candidate: int) -> None: ...

    def better_part(self, whole: int, scores: Array, watch: Watch) -> int | None:
        """A candidate inside this one that is to be taken in its place. `scores` is kept up to date."""
        return None

    def near_copies(self) -> dict[int, Array]:
        """The other candidates that each finding stands for."""


class LazyGreedyQueue:
    def __init__(self, judge: Judge, chosen: Array, scores: Array, watch: Watch) -> None:
        """`scores` has a bound for every candidate, and is kept up to date."""
        self._judge, self._scores, self._watch = judge, scores, watch
        self._heap = self._entries(chosen)
        heapq.heapify(self._heap)

    def _entries(self, chosen: Array) -> list[tuple[float, int]]:
        chosen = chosen[self._scores[chosen] > BAR]
        return list(zip((-self._scores[chosen]).tolist(), chosen.tolist(), strict=True))

    def best(self) -> int | None:
        """It stays in the queue, and falls out once the judge has taken it."""
        heap, batch, current = self._heap, 4, set[int]()
        while heap and heap[0][1] not in current:
            self._watch.check()
            stale = np.array([heapq.heappop(heap)[1] for _ in range(min(batch, len(heap)))])
            self._scores[stale] = np.minimum(self._scores[stale], self._judge.scores(stale))
            for entry in self._entries(stale):
                heapq.heappush(heap, entry)
                current.add(entry[1])
            batch = min(4 * batch, _LARGEST_BATCH)
        return heap[0][1] if heap else None


def fold(judge: Judge, scores: Array, watch: Watch) -> Iterator[tuple[int, float]]:
    """The findings with their scores, best first."""
    scores = scores.copy()
    queue = LazyGreedyQueue(judge, np.arange(len(scores)), scores, watch)
    waiting: list[tuple[float, int]] = []  # Findings are told once nothing can outscore them.
    while (candidate := queue.best()) is not None:
        while waiting and -waiting[0][0] >= scores[candidate]:
            yield waiting[0][1], -heapq.heappop(waiting)[0]
        while (part := judge.better_part(candidate, scores, watch)) is not None:
            scores[candidate], candidate = -np.inf, part
        judge.take(candidate)
        heapq.heappush(waiting, (-float(scores[candidate]), candidate))
        scores[candidate] = -np.inf
    yield from ((candidate, -score) for score, candidate in sorted(waiting))
