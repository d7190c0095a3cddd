"""In a lopsided graph, scores a candidate by how many rows share its set of columns."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.blocks import first_of_each
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import Setting, rounded
from biperc._discovery.record_index import RecordIndex
from biperc._discovery.record_judge import rescored
from biperc._discovery.record_score import RecordScorer
from biperc._discovery.scoring import Scoring, Sift, Taken
from biperc._discovery.set_judge import SetJudge
from biperc._discovery.set_score import SetScorer
from biperc._discovery.targets import f1_score, ties_to
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

# Scoring a set meets all rows of its columns, so these trade time against the sets that have fewer rows. They
# are checked on synthetic graphs of up to 300,000 rows with four favoured sets.
_SETS_OF_A_SETTING, _SETS_OF_A_RESULT = 40, 10_000
_WORK = 2e8  # For scoring at effort 1, in rows met.
_FEWEST_SETS, _LEAST_COST = 50, 1e5  # So many are scored whatever they cost, and none counts as cheaper.
_SAME_COLUMNS = 2 / 3  # An F1. More tells a group twice, as a set and as a block; less hides another group.


class _MostRows(NamedTuple):
    side: int  # Of the rows.
    most: int

    def start(self, watch: Watch) -> Sift:
        return self.sift

    def sift(self, members: list[Lists], setting: Setting) -> Pool:
        count, order = members[0].size, np.argsort(-members[self.side].lengths, kind="stable")
        return Pool.of(members, setting, np.zeros(count), np.zeros(count, np.int64)).select(
            order[: self.most]
        )


class SetScoring(Scoring):
    stage = "sets-"

    def __init__(
        self, graph: Graph, side: int, records: RecordIndex | None, seed: int, runner: Runner
    ) -> None:
        """`side` is the narrow one, of the columns."""
        self.graph, self._side, self._scorer = graph, side, SetScorer(graph, side, seed, runner)
        self.narrow_side = side
        self._records = None if records is None else RecordScorer(records, runner.watch.signal)

    def sifter(self, whole_result: bool = False) -> _MostRows:
        return _MostRows(1 - self._side, _SETS_OF_A_RESULT if whole_result else _SETS_OF_A_SETTING)

    def scored(self, pool: Pool, effort: float) -> Pool:
        """Each set of columns once, by its community with the most rows."""
        pool = pool.select(np.argsort(-pool.members[1 - self._side].lengths, kind="stable"))
        pool = pool.select(first_of_each([pool.members[self._side]]))
        affordable = (
            np.cumsum(self._scorer.costs(pool.members[self._side]).clip(_LEAST_COST)) <= effort * _WORK
        )
        pool = pool.select(np.arange(len(affordable))[: _FEWEST_SETS + np.count_nonzero(affordable)])
        pool = pool._replace(scores=self._scorer.scores(pool.members[self._side]))
        if self._records is None:
            return pool
        # The rows of one record share its columns by definition. The fold never raises a score again.
        return pool._replace(scores=np.minimum(pool.scores, rescored(self._records, pool).scores))

    def judge(self, pool: Pool) -> SetJudge:
        return SetJudge(
            self._scorer, self._scorer.usable(pool.members[self._side]), self.graph.shape[self._side]
        )

    def repeats(self, finding: Taken, better: Taken) -> bool:
        """A set and a block can tell of the same columns. The better one speaks for both."""
        columns, others = finding.vertices[self._side], better.vertices[self._side]
        return f1_score([columns], [others]) > _SAME_COLUMNS

    def columns(self, members: tuple[Lists, Lists]) -> dict[str, Array]:
        sets = members[self._side]
        _, least, expected = self._scorer.evidence(sets)
        sharers = [
            np.count_nonzero(ties_to(self.graph, 1 - self._side, sets.at(place)) >= least[place])
            for place in range(sets.size)
        ]
        return {
            "shared": least,
            "sharers": np.array(sharers, np.int64),
            "expected_sharers": rounded(expected),
        }
