"""The block score, as the fold asks for it."""

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery import blocks
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.fold import PART_INSIDE, PART_SIZE

# A popular member can belong to a group and still not repay the cost of its name.
_FAVOUR_A_MEMBER = 2.0


class BlockJudge:
    def __init__(
        self, scorer: BlockScorer, members: Sequence[Lists], edges: Array, shape: tuple[int, int]
    ) -> None:
        self._scorer, self._members, self._edges = scorer, members, edges
        self._blocks, self._claims = blocks.new_blocks(members, edges), blocks.new_claims(shape)
        self._holders = [side.transposed(size) for side, size in zip(members, shape, strict=True)]
        self._cells = members[0].lengths * members[1].lengths
        self._taken: list[int] = []
        self.favour = _FAVOUR_A_MEMBER * (members[0].lengths + members[1].lengths)

    def scores(self, chosen: Array) -> Array:
        return self._scorer.scores(self._blocks, chosen, self._claims)

    def take(self, candidate: int) -> None:
        left, right = (side.at(candidate) for side in self._members)
        blocks.claim(self._claims, left, right, self._edges[candidate])
        self._taken.append(candidate)

    def put_back(self, candidate: int) -> None:
        blocks.release(self._claims, *(side.at(candidate) for side in self._members))
        self._taken.pop()

    def parts(self, whole: int) -> Array:
        shared = np.zeros((2, len(self._cells)), np.int32)
        for side in (0, 1):
            blocks.count_overlaps(*self._holders[side], self._members[side].at(whole), shared[side])
        near = np.flatnonzero(np.minimum(*shared) > 1)
        cells, inside = self._cells[near], shared[0, near].astype(np.int64) * shared[1, near]
        return near[(inside >= PART_INSIDE * cells) & (cells <= PART_SIZE * self._cells[whole])]

    def near_copies(self) -> dict[int, int]:
        """How many other candidates each finding stands for."""
        originals = np.empty(len(self._cells), np.int64)
        blocks.find_originals(self._blocks, self._claims, originals)
        originals[self._taken] = -1
        counts = np.bincount(originals[originals >= 0], minlength=len(self._taken))
        return dict(zip(self._taken, counts.tolist(), strict=True))
