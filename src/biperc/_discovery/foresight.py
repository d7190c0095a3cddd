"""What a search of a large graph would cost at some chance, foreseen from its degrees alone.

Vertices of one degree have the same odds, so the model of chance gives each class of them an expected number
of edges below any chance. No edge is looked at.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._communities.engines import least_work
from biperc._discovery.chance import Chance, most_odds

_ROUNDS_OF_PEELING = 6
_MARGIN = 1.5  # A real graph's edges do not fall quite as the model's do.


class Foresight(NamedTuple):
    odds: list[Array]  # Of each side's classes, ascending.
    sizes: list[Array]  # The vertices in each.
    degrees: list[Array]

    @classmethod
    def of(cls, chance: Chance, degrees: tuple[Array, Array]) -> "Foresight":
        classes = [np.unique(side, return_index=True, return_counts=True) for side in degrees]
        odds = [side[firsts] for side, (_, firsts, _) in zip(chance.odds, classes, strict=True)]
        return cls(odds, [sizes for _, _, sizes in classes], [present for present, _, _ in classes])

    def _expected(self, side: int, max_chance: float, others: Array) -> Array:
        """Each class's edges of at most that chance to so many `others` of each class on the other side."""
        ours, theirs = self.odds[side], self.odds[1 - side]
        most = most_odds(max_chance) if max_chance < 1 else np.inf
        reach = np.searchsorted(theirs, most / ours.clip(1e-300), "right")
        # A low chance is about its odds. A high one is less, but no vertex has more than its degree.
        return np.minimum(ours * np.append(0, np.cumsum(others * theirs))[reach], self.degrees[side])

    def edges(self, max_chance: float) -> int:
        return int((self.sizes[0] * self._expected(0, max_chance, self.sizes[1])).sum())

    def rules_out(self, max_chance: float, needs: tuple[int, int], allowance: float) -> bool:
        """Whether the vertices with as many edges as their side `needs` are plainly too dear to search."""
        sizes, degrees = list(self.sizes), list(self.degrees)
        for side in (0, 1) * _ROUNDS_OF_PEELING:
            degrees[side] = self._expected(side, max_chance, sizes[1 - side])
            sizes[side] = sizes[side] * (degrees[side] >= needs[side])
        return least_work(degrees, sizes) > _MARGIN * allowance
