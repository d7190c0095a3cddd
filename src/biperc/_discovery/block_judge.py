"""The block score, as the fold asks for it."""

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery import blocks
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.fold import Judge, LazyGreedyQueue
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

# What counts as a part, checked on planted pairs and chains of groups that share a third of a side. Laxer
# values part more chains, and cut more single groups in pieces.
# Groups that ran together leave empty corners, so each is denser than the whole. A piece of one group is not.
_PART_DENSER = 1.3
_PART_INSIDE = 0.8  # A part has at least this share of its pairs in the whole,
_PART_SIZE = 0.45  # and at most this share of the whole's number.
# Of the whole's score. It is under 1, as parts pay twice to name the members that they share.
_PARTS_SHARE = 0.75
# With one, a loose group would yield to its own core. The longest planted chains have four groups.
_FEWEST_PARTS, _MOST_PARTS = 2, 4
_PARTS_TO_TRY = 1000  # More cost time, and add only parts that score less.


class BlockJudge(Judge):
    def __init__(self, scorer: BlockScorer, members: Sequence[Lists], edges: Array, graph: Graph) -> None:
        self._scorer, self._members, self._edges = scorer, members, edges
        self._blocks, self._claims = blocks.new_blocks(members, edges), blocks.new_claims(graph.shape)
        self._holders = [side.transposed(size) for side, size in zip(members, graph.shape, strict=True)]
        self._pairs = members[0].lengths * members[1].lengths
        self._taken: list[int] = []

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
        shared = np.zeros((2, len(self._pairs)), np.int32)
        for side in (0, 1):
            blocks.count_overlaps(*self._holders[side], self._members[side].at(whole), shared[side])
        near = np.flatnonzero(np.minimum(*shared) > 1)
        pairs, inside = self._pairs[near], shared[0, near].astype(np.int64) * shared[1, near]
        denser = self._edges[near] * self._pairs[whole] >= _PART_DENSER * self._edges[whole] * pairs
        return near[denser & (inside >= _PART_INSIDE * pairs) & (pairs <= _PART_SIZE * self._pairs[whole])]

    def better_part(self, whole: int, scores: Array, watch: Watch) -> int | None:
        """The best of its parts, if a few of them together score about as much.

        Groups that overlap percolate into one candidate that outscores each.
        """
        parts = self.parts(whole)
        parts = parts[np.argsort(-scores[parts], kind="stable")[:_PARTS_TO_TRY]]
        queue, before, taken = LazyGreedyQueue(self, parts, scores, watch), scores[parts], list[int]()
        missing = _PARTS_SHARE * scores[whole]
        while len(taken) < _MOST_PARTS and (part := queue.best()) is not None:
            if (_MOST_PARTS - len(taken)) * scores[part] < missing:
                break
            missing -= scores[part]
            self.take(part)
            taken.append(part)
            if len(taken) == 1:  # So far the scores are real ones, and worth keeping.
                before = scores[parts]
        for part in reversed(taken):
            self.put_back(part)
        scores[parts] = before
        return taken[0] if missing <= 0 and len(taken) >= _FEWEST_PARTS else None

    def near_copies(self) -> dict[int, Array]:
        """The other candidates that each finding stands for."""
        originals = np.empty(len(self._pairs), np.int64)
        blocks.find_originals(self._blocks, self._claims, originals)
        originals[self._taken] = -1
        order = np.argsort(originals, kind="stable")
        return dict(
            zip(
                self._taken,
                np.split(order, np.searchsorted(originals[order], range(len(self._taken))))[1:],
                strict=True,
            )
        )
