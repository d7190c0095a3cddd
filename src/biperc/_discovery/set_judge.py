"""The score of sets of columns, as the fold asks for it."""

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.blocks import count_overlaps
from biperc._discovery.fold import PART_INSIDE
from biperc._discovery.set_score import SetScorer

_PART_SIZE = 0.7  # A part has at most this share of the whole's columns.


class SetJudge:
    def __init__(self, scorer: SetScorer, sets: Lists, columns: int) -> None:
        self._scorer, self._sets, self._holders = scorer, sets, sets.transposed(columns)
        self._sizes, self._taken = sets.lengths, list[int]()
        self._copies: list[
            Array
        ] = []  # For each finding, which sets lie half inside it, or hold nearly all of it.

    def _shared_with(self, candidate: int) -> Array:
        shared = np.zeros(len(self._sizes), np.int32)
        count_overlaps(*self._holders, self._sets.at(candidate), shared)
        return shared

    def scores(self, chosen: Array) -> Array:
        scores, fresh = np.full(len(chosen), -np.inf), np.ones(len(chosen), bool)
        for copies in self._copies:
            fresh &= ~copies[chosen]
        taken = self._sets.select(np.array(self._taken, np.int64))
        scores[fresh] = self._scorer.evidence(self._sets.select(chosen[fresh]), taken).scores
        return scores

    def take(self, candidate: int) -> None:
        shared = self._shared_with(candidate)
        self._taken.append(candidate)
        self._copies.append((2 * shared >= self._sizes) | (shared >= PART_INSIDE * self._sizes[candidate]))

    def put_back(self, candidate: int) -> None:
        self._taken.pop()
        self._copies.pop()

    def parts(self, whole: int) -> Array:
        inside = self._shared_with(whole) >= PART_INSIDE * self._sizes
        return np.flatnonzero(inside & (self._sizes <= _PART_SIZE * self._sizes[whole]))

    def likenesses(self, candidate: int, score: float) -> Array:
        return np.empty(0, np.int64)

    def near_copies(self) -> dict[int, Array]:
        free, near = np.ones(len(self._sizes), bool), {}
        free[self._taken] = False
        for finding, copies in zip(self._taken, self._copies, strict=True):
            near[finding] = np.flatnonzero(free & copies)
            free &= ~copies
        return near
