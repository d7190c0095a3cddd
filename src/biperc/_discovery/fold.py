"""Takes the best candidate, scores the rest on what it leaves unexplained, and repeats.

A score only falls as findings are taken, so a candidate is scored again only when it comes to the top.
Groups that overlap percolate into one candidate that outscores each. So a candidate yields to the
smaller ones inside it if they add up to about as much.
"""

import heapq
import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from biperc._arrays import Array
from biperc._execution.watch import Watch

BAR = math.log(20)  # Chance passes it in at most one graph of twenty, and in practice in far fewer.
PART_INSIDE = 0.8  # A part has at least this share of its pairs in the whole,
PART_SIZE = 0.45  # and at most this share of the whole's number.
_PARTS_SHARE = 0.75  # Under 1, as parts pay twice to name the members that they share.
_FEWEST_PARTS, _MOST_PARTS = 2, 4  # With one, a loose group would yield to its own core.
_PARTS_TO_TRY = 1000
_LARGEST_BATCH = 256


class Judge(Protocol):
    """One kind of score over some candidates, which are known by their places."""

    def scores(self, chosen: Array) -> Array: ...
    def take(self, candidate: int) -> None: ...
    def put_back(self, candidate: int) -> None: ...
    def parts(self, whole: int) -> Array: ...
    def near_copies(self) -> dict[int, Array]:
        """The other candidates that each finding stands for."""


class _LazyGreedyQueue:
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


def _better_part(judge: Judge, whole: int, scores: Array, watch: Watch) -> int | None:
    """The best of a candidate's parts, if a few of them together do as well."""
    parts = judge.parts(whole)
    parts = parts[np.argsort(-scores[parts], kind="stable")[:_PARTS_TO_TRY]]
    queue, before, taken = _LazyGreedyQueue(judge, parts, scores, watch), scores[parts], list[int]()
    missing = _PARTS_SHARE * scores[whole]
    while len(taken) < _MOST_PARTS and (part := queue.best()) is not None:
        if (_MOST_PARTS - len(taken)) * scores[part] < missing:
            break
        missing -= scores[part]
        judge.take(part)
        taken.append(part)
        if len(taken) == 1:  # So far the scores are real ones, and worth keeping.
            before = scores[parts]
    for part in reversed(taken):
        judge.put_back(part)
    scores[parts] = before
    return taken[0] if missing <= 0 and len(taken) >= _FEWEST_PARTS else None


def fold(judge: Judge, scores: Array, watch: Watch) -> Iterator[tuple[int, float]]:
    """The findings with their scores, best first."""
    scores = scores.copy()
    queue = _LazyGreedyQueue(judge, np.arange(len(scores)), scores, watch)
    waiting: list[tuple[float, int]] = []  # Findings are told once nothing can outscore them.
    while (candidate := queue.best()) is not None:
        while waiting and -waiting[0][0] >= scores[candidate]:
            yield waiting[0][1], -heapq.heappop(waiting)[0]
        while (part := _better_part(judge, candidate, scores, watch)) is not None:
            scores[candidate], candidate = -np.inf, part
        judge.take(candidate)
        heapq.heappush(waiting, (-float(scores[candidate]), candidate))
        scores[candidate] = -np.inf
    yield from ((candidate, -score) for score, candidate in sorted(waiting))
