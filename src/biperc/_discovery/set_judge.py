"""The score of sets of columns, as the fold asks for it."""

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.blocks import NEAR_COPY, count_overlaps
from biperc._discovery.fold import Judge
from biperc._discovery.set_score import SetScorer

# Of a finding's columns. More lets unions of sets through, and less loses sets that overlap. Checked on
# synthetic graphs with four favoured sets.
_NEARLY_ALL = 0.8


class SetJudge(Judge):
    def __init__(self, scorer: SetScorer, sets: Lists, columns: int) -> None:
        self._scorer, self._sets, self._holders = scorer, sets, sets.transposed(columns)
        self._sizes, self._taken = sets.lengths, list[int]()
        # For each finding, which sets lie half inside it, or hold nearly all of it.
        self._copies: list[Array] = []
        # A set's score changes only when a finding takes one of its columns. It is NaN until it is asked for.
        self._known = np.full(sets.size, np.nan)

    def scores(self, chosen: Array) -> Array:
        if len(unknown := chosen[np.isnan(self._known[chosen])]):
            taken = self._sets.select(np.array(self._taken, np.int64))
            self._known[unknown] = self._scorer.scores(self._sets.select(unknown), taken)
        return self._known[chosen]

    def take(self, candidate: int) -> None:
        shared = np.zeros(len(self._sizes), np.int32)
        count_overlaps(*self._holders, self._sets.at(candidate), shared)
        copies = (shared >= NEAR_COPY * self._sizes) | (shared >= _NEARLY_ALL * self._sizes[candidate])
        self._taken.append(candidate)
        self._copies.append(copies)
        self._known[(shared > 0) & (self._known != -np.inf)] = np.nan
        self._known[copies] = -np.inf

    def near_copies(self) -> dict[int, Array]:
        free, near = np.ones(len(self._sizes), bool), {}
        free[self._taken] = False
        for finding, copies in zip(self._taken, self._copies, strict=True):
            near[finding] = np.flatnonzero(free & copies)
            free &= ~copies
        return near
