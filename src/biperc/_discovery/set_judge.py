"""The score of sets of columns, as the fold asks for it."""

import numpy as np

from biperc._arrays import Array
from biperc._discovery.fold import PART_INSIDE
from biperc._discovery.set_score import SetScorer

_PART_SIZE = 0.7  # A part has at most this share of the whole's columns.


class SetJudge:
    def __init__(self, scorer: SetScorer, sets: Array) -> None:
        self._scorer, self._sets, self._taken = scorer, sets, list[int]()
        self._sizes = self._inside(sets, sets)

    @staticmethod
    def _inside(sets: Array, others: Array) -> Array:
        return np.bitwise_count((sets & others).view(np.uint64)).sum(-1, dtype=np.int64)

    def _copies(self, chosen: Array) -> Array:
        """For each finding, which of these lie half inside it, or hold nearly all of it."""
        shared = self._inside(self._sets[chosen], self._sets[self._taken, None])
        return (2 * shared >= self._sizes[chosen]) | (shared >= PART_INSIDE * self._sizes[self._taken, None])

    def scores(self, chosen: Array) -> Array:
        scores, own = np.full(len(chosen), -np.inf), ~self._copies(chosen).any(0)
        scores[own] = self._scorer.evidence(self._sets[chosen[own]], self._sets[self._taken]).scores
        return scores

    def take(self, candidate: int) -> None:
        self._taken.append(candidate)

    def put_back(self, candidate: int) -> None:
        self._taken.pop()

    def parts(self, whole: int) -> Array:
        inside = self._inside(self._sets, self._sets[whole]) >= PART_INSIDE * self._sizes
        return np.flatnonzero(inside & (self._sizes <= _PART_SIZE * self._sizes[whole]))

    def likenesses(self, candidate: int, score: float) -> Array:
        return np.empty(0, np.int64)

    def near_copies(self) -> dict[int, Array]:
        others = np.delete(np.arange(len(self._sets)), self._taken)
        copies = self._copies(others)
        return {
            own: others[first]
            for own, first in zip(self._taken, copies & (copies.cumsum(0) == 1), strict=True)
        }
