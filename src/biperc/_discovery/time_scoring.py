"""Scores a community of accounts and occasions, and keeps it if time is what makes it surprising."""

import functools
import math
from collections.abc import Iterable, Sequence

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery import grid
from biperc._discovery.block_scoring import BlockScoring, BlockSifter
from biperc._discovery.coincidence import beats_luck, beats_rhythm
from biperc._discovery.fold import BAR
from biperc._discovery.habits import habits_on
from biperc._discovery.ladder import Ladder
from biperc._discovery.occasions import Occasions
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import Setting
from biperc._discovery.scoring import Taken
from biperc._discovery.time_score import TimeScorer
from biperc._discovery.timeline import Timeline
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.graph import Graph
from biperc._model.windows import span_of

# These are checked on groups of 6 to 12 accounts, planted in real logs. Chance makes few bicliques among
# occasions, so a few thresholds keep groups apart.
_THRESHOLDS = ((2, 2), (2, 3), (3, 2), (3, 3), (4, 2), (2, 4), (4, 3), (3, 4), (5, 2), (4, 4), (6, 2), (6, 3))
_MOST_RUNGS, _SHARE_OF_WORK = 12, 0.4  # Of a chain. More search finer and further, once for every window.
_NEARLY_AS_WELL = 0.9  # Of a group's score, at a narrower window. Less would trade evidence for sharpness.
# The share of its pairs that a better finding must hold to stand for one. More tells a group once for each
# window, and less hides groups that overlap.
_COVERED = 0.5


class TimeScoring(BlockScoring):
    def __init__(self, log: Graph, occasions: Occasions, watch: Watch) -> None:
        super().__init__(occasions.graph, watch)
        self._log, self._occasions, self._untimed = log, occasions, BlockScoring(log, watch)
        self.stage = f"{occasions.window}ms-"
        self._span = span_of(log.events) if log.events else 0
        self._groups = 1  # About how many different ones score at this window, for whatever reason.

    def chains(self, ladder: Ladder) -> Iterable[grid.Chain]:
        if not ladder.chances:
            return
        chances, stride = ladder.chances, math.ceil(len(ladder.chances) / _MOST_RUNGS)
        for turn, (alpha, beta) in enumerate(_THRESHOLDS):
            chosen = sorted({*chances[turn % stride :: stride], chances[-1]})
            yield grid.Chain([Setting(alpha, beta, chance) for chance in chosen], _SHARE_OF_WORK)

    def sifter(self, whole_result: bool = False) -> BlockSifter:
        """It keeps all that pass, as the best may owe nothing to time."""
        occasions = self._occasions._replace(graph=self.graph.bare())
        return BlockSifter(functools.partial(TimeScorer, self._log.bare(), occasions), None)

    def _without_time(self, members: Sequence[Lists], places: Array) -> Array:
        """The score of the same accounts and items, if those were as cheap to name."""
        accounts, occasions = (side.select(places) for side in members)
        scores, _ = self._untimed.scorer.first_scores([accounts, self._occasions.as_items(occasions)], True)
        assert isinstance(self.scorer, TimeScorer)
        return scores + self.scorer.savings(occasions)

    def scored(self, pool: Pool, effort: float) -> Pool:
        """−∞ unless time adds the usual bar to the score without it."""
        places, scores, accounts = np.flatnonzero(pool.scores > BAR), pool.scores.copy(), pool.members[0]
        self._groups = max(1, len(np.unique(accounts.members[accounts.start[places]])))
        scores[places[scores[places] <= BAR + self._without_time(pool.members, places)]] = -np.inf
        return pool._replace(scores=scores)

    def improved(self, pool: Pool, effort: float, searched_share: float, runner: Runner) -> tuple[Pool, int]:
        return pool.select(np.flatnonzero(pool.scores > BAR)), 0

    def vertices(self, members: list[Array]) -> list[Array]:
        return [members[0], np.unique(self._occasions.items[members[1]])]

    def upholds(self, pool: Pool, place: int) -> bool:
        members = pool.at(place)
        window, starts, stops = self.occasions(members)
        gain = pool.scores[place] - self._without_time(pool.members, np.array([place]))[0]
        timeline = Timeline(self._log, members[0], starts, stops)
        return (
            beats_luck(self._log, self.vertices(members), gain, self._groups)
            and beats_rhythm(timeline, window, self._span)
            and not timeline.habits.explain_the_timing()
        )

    def repeats(self, finding: Taken, better: Taken) -> bool:
        """A finding without time never stands for one with a window, which says more."""
        if not isinstance(better.scoring, TimeScoring):
            return False
        pairs = zip(finding.vertices, better.vertices, strict=True)
        if math.prod(np.isin(ours, theirs).mean() for ours, theirs in pairs) >= _COVERED:
            return True
        # Around accounts on one schedule, a wider window only takes in those whose habits lie beside theirs.
        return (
            finding.scoring is self
            and np.isin(better.vertices[0], finding.vertices[0]).mean() >= _COVERED
            and habits_on(self._log, *finding.vertices).are_kept()
        )

    def restated(self, finding: Taken, pool: Pool) -> Taken | None:
        """A wider window has fewer occasions to name, and so may score more for the very same group."""
        wider = finding.scoring
        if not isinstance(wider, TimeScoring) or wider._occasions.window <= self._occasions.window:
            return None
        alike = np.flatnonzero(pool.members[0].lengths == len(finding.vertices[0]))
        for place in alike[pool.scores[alike] >= _NEARLY_AS_WELL * finding.score].tolist():
            if all(map(np.array_equal, self.vertices(pool.at(place)), finding.vertices)):
                return finding._replace(scoring=self, place=place)
        return None

    def occasions(self, members: list[Array]) -> tuple[int, Array, Array]:
        return self._occasions.window, self._occasions.starts[members[1]], self._occasions.stops[members[1]]
