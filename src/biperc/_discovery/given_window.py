"""Scores the communities at a window that the user chose.

Time adds nothing to a group on items of its own, as it is those items' timelines. Such a group is kept all
the same if it is more than chance and keeps step.
"""

import numpy as np

from biperc._discovery.fold import BAR
from biperc._discovery.occasions import Occasions
from biperc._discovery.pace import LEAST_REPEATS, Pace, usual_spread
from biperc._discovery.pool import Pool
from biperc._discovery.time_scoring import TimeScoring
from biperc._execution.watch import Watch
from biperc._model.graph import Graph


class GivenWindowScoring(TimeScoring):
    def __init__(self, log: Graph, occasions: Occasions, watch: Watch) -> None:
        super().__init__(log, occasions, watch)
        self._usual = log.events and usual_spread(log.events)

    def _keeps_step(self, pool: Pool, place: int) -> bool:
        self._watch.check()
        accounts, items = self.vertices(pool.at(place))
        return len(items) >= LEAST_REPEATS and Pace(self._log, accounts, items, self._usual).keeps_step

    def scored(self, pool: Pool, effort: float) -> Pool:
        scores = super().scored(pool, effort).scores
        for place in np.flatnonzero((pool.scores > BAR) & (scores <= BAR)).tolist():
            if self._keeps_step(pool, place):
                scores[place] = pool.scores[place]
        return pool._replace(scores=scores)

    def upholds(self, pool: Pool, place: int) -> bool:
        return super().upholds(pool, place) or self._keeps_step(pool, place)
