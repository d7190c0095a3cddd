"""Scores a candidate as a dense block, and looks closer at the large ones."""

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery import grid
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.chance import Chance
from biperc._discovery.closer_look import CloserLook
from biperc._discovery.ladder import Ladder
from biperc._discovery.pool import Pool, joined
from biperc._discovery.record_index import RecordIndex
from biperc._discovery.record_judge import RecordBlockJudge, RecordSifter, rescored
from biperc._discovery.record_score import RecordScorer
from biperc._discovery.scoring import Scoring, Sift
from biperc._discovery.targets import ANY_BLOCK, LARGE_BLOCK, TargetBlock, find_targets
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

_BEST_OF_A_SETTING = 3000  # More cost memory and time in the fold, and add only weaker candidates.
# At effort 1. They trade time against the large groups that get a look; the planted graphs have ten.
_WORK_A_TARGET, _TRIES_FOR_TARGETS = 1.2e8, 32
# Where the ladder was climbed to less than this share of the edges, even a small group has likely lost its
# popular members. A greater share spends looks on groups that are whole already. Checked on MovieLens-100K,
# and on a synthetic graph at a tenth of the effort.
_LITTLE_SEARCHED = 0.25


class BlockSifter(NamedTuple):
    new_scorer: Callable[[Array], BlockScorer]  # From a signal.
    most: int | None

    def start(self, watch: Watch) -> Sift:
        scorer = self.new_scorer(watch.signal)
        return lambda members, setting: Pool.of(members, setting, *scorer.first_scores(members)).passing(
            self.most
        )


class LookResult(NamedTuple):
    """A closer look's work, and its best match, if any, in the arrays of a `FlatPool`."""

    work: Array
    left_start: Array
    left: Array
    right_start: Array
    right: Array
    settings: Array
    scores: Array
    edges: Array


def _look(shared: tuple[Graph, float], target: TargetBlock, watch: Watch) -> LookResult:
    graph, allowance = shared
    search, pool = CloserLook(graph, target, allowance, watch), joined([])
    if match := search.run():
        members = [Lists(np.array([0, len(side)]), side.astype(np.int32)) for side in match.members]
        pool = BlockScoring(graph, watch).edge_sifter(None).start(watch)(members, match.setting)
    return LookResult(work=np.array([search.work]), **pool.arrays())


class BlockScoring(Scoring):
    def __init__(self, graph: Graph, watch: Watch) -> None:
        self.graph, self._watch = graph, watch

    def chains(self, ladder: Ladder) -> Iterable[grid.Chain]:
        return grid.block_chains(ladder)

    @functools.cached_property
    def records(self) -> RecordIndex | None:
        return None if self.graph.records is None else RecordIndex.of(self.graph)

    def edge_sifter(self, most: int | None) -> BlockSifter:
        return BlockSifter(functools.partial(BlockScorer, self.graph.bare(), Chance.of(self.graph)), most)

    def sifter(self, whole_result: bool = False) -> BlockSifter | RecordSifter:
        most = None if whole_result else _BEST_OF_A_SETTING
        if self.records is None:
            return self.edge_sifter(most)
        return RecordSifter(self.edge_sifter(None).new_scorer, self.records, most)

    @functools.cached_property
    def scorer(self) -> BlockScorer:
        """Of the edges, whatever their records."""
        return self.sifter().new_scorer(self._watch.signal)

    def scored(self, pool: Pool, effort: float) -> Pool:
        if self.records is None:
            return pool
        return rescored(RecordScorer(self.records, self._watch.signal), pool)

    def may_have_windows(self, members: list[Lists]) -> Array:
        """Marks the blocks of a log whose timing is more than their records give by definition."""
        if self.records is None:
            return np.ones(members[0].size, bool)
        return RecordScorer(self.records, self._watch.signal).upholds_timing(members)

    def improved(self, pool: Pool, effort: float, searched_share: float, runner: Runner) -> tuple[Pool, int]:
        least = ANY_BLOCK if searched_share < _LITTLE_SEARCHED else LARGE_BLOCK
        targets = find_targets(self.graph, pool, round(effort * _TRIES_FOR_TARGETS), least, self._watch)
        with self._watch.phase("look closer"):
            shared = self.graph.bare(), effort * _WORK_A_TARGET
            looks = runner.map("look", _look, shared, targets)
        closer = [self.scored(Pool.restored(look), effort) for look in looks]
        return joined([pool, *closer]), sum(look.work.item() for look in looks)

    def judge(self, pool: Pool) -> BlockJudge:
        if self.records is not None:
            return RecordBlockJudge(self.scorer, pool, self.records, self._watch)
        return BlockJudge(self.scorer, pool.members, pool.edges, self.graph)
