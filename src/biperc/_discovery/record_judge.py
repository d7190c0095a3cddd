"""In a graph with records, a candidate must pass by its edges, and then has the score of its records."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.fold import BAR
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import Setting
from biperc._discovery.record_index import RecordIndex
from biperc._discovery.record_score import RecordScorer
from biperc._discovery.scoring import Sift
from biperc._execution.watch import Watch


def _by_records(scorer: RecordScorer, pool: Pool, chosen: Array, by_edges: Array) -> Array:
    scores, passing = np.full(len(chosen), -np.inf), by_edges > BAR
    scores[passing] = scorer.scores([side.select(chosen[passing]) for side in pool.members])
    return scores


def rescored(scorer: RecordScorer, pool: Pool) -> Pool:
    return pool._replace(scores=_by_records(scorer, pool, np.arange(pool.size), pool.scores))


class RecordSifter(NamedTuple):
    """It makes the cut itself, or single records would crowd the rest out."""

    new_scorer: Callable[[Array], BlockScorer]  # From a signal.
    records: RecordIndex
    most: int | None

    def start(self, watch: Watch) -> Sift:
        by_edges, by_records = self.new_scorer(watch.signal), RecordScorer(self.records, watch.signal)

        def sift(members: list[Lists], setting: Setting) -> Pool:
            pool = Pool.of(members, setting, *by_edges.first_scores(members))
            return rescored(by_records, pool).passing(self.most)

        return sift


class RecordBlockJudge(BlockJudge):
    def __init__(self, scorer: BlockScorer, pool: Pool, records: RecordIndex, watch: Watch) -> None:
        super().__init__(scorer, pool.members, pool.edges, records.graph)
        self._pool, self._records = pool, RecordScorer(records, watch.signal)

    def scores(self, chosen: Array) -> Array:
        return _by_records(self._records, self._pool, chosen, super().scores(chosen))

    def take(self, candidate: int) -> None:
        super().take(candidate)
        self._records.claim([side.select(np.array([candidate])) for side in self._pool.members])

    def put_back(self, candidate: int) -> None:
        super().put_back(candidate)
        self._records.release()
