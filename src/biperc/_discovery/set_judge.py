"""The score of sets of columns, as the fold asks for it."""

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.blocks import NEAR_COPY, count_overlaps
from biperc._discovery.fold import PART_INSIDE
from biperc._discovery.set_score import SetScorer

_PART_SIZE = 0.7  # A part has at most this share of the whole's columns.


class SetJudge:
    def __init__(self, scorer: SetScorer, sets: Lists, columns: int) -> None:
        self._scorer, self._sets, self._holders = scorer, sets, sets.transposed(columns)
        self._sizes, self._taken = sets.lengths, list[int]()
        # For each finding, which sets lie half inside it, or hold nearly all of it.
        self._copies: list[Array] = []
        # Each sequence of findings has a number. A set's score follows from the last that took a column of
        # it, so after each finding there is that number for every set, and no score is computed twice.
        self._sequences: dict[tuple[int, ...], int] = {}
        self._last_touched = [np.zeros(sets.size, np.int64)]
        self._known: dict[tuple[int, int], float] = {}

    def _shared_with(self, candidate: int) -> Array:
        shared = np.zeros(len(self._sizes), np.int32)
        count_overlaps(*self._holders, self._sets.at(candidate), shared)
        return shared

    def scores(self, chosen: Array) -> Array:
        scores, fresh = np.full(len(chosen), -np.inf), np.ones(len(chosen), bool)
        for copies in self._copies:
            fresh &= ~copies[chosen]
        keys = list(zip(chosen[fresh].tolist(), self._last_touched[-1][chosen[fresh]].tolist(), strict=True))
        if unknown := [key for key in keys if key not in self._known]:
            wanted, taken = np.array([place for place, _ in unknown]), np.array(self._taken, np.int64)
            found = self._scorer.scores(self._sets.select(wanted), self._sets.select(taken))
            self._known.update(zip(unknown, found.tolist(), strict=True))
        scores[fresh] = [self._known[key] for key in keys]
        return scores

    def take(self, candidate: int) -> None:
        shared = self._shared_with(candidate)
        self._taken.append(candidate)
        sequence = self._sequences.setdefault(tuple(self._taken), len(self._sequences) + 1)
        self._last_touched.append(np.where(shared > 0, sequence, self._last_touched[-1]))
        self._copies.append(
            (shared >= NEAR_COPY * self._sizes) | (shared >= PART_INSIDE * self._sizes[candidate])
        )

    def put_back(self, candidate: int) -> None:
        self._taken.pop()
        self._copies.pop()
        self._last_touched.pop()

    def parts(self, whole: int) -> Array:
        inside = self._shared_with(whole) >= PART_INSIDE * self._sizes
        return np.flatnonzero(inside & (self._sizes <= _PART_SIZE * self._sizes[whole]))

    def near_copies(self) -> dict[int, Array]:
        free, near = np.ones(len(self._sizes), bool), {}
        free[self._taken] = False
        for finding, copies in zip(self._taken, self._copies, strict=True):
            near[finding] = np.flatnonzero(free & copies)
            free &= ~copies
        return near
