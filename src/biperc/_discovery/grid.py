"""The settings at which candidates are sought, as chains that get dearer from each setting to the next."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from biperc._discovery.ranking import Setting

# Low thresholds hold thin groups together; high and unequal ones part groups that overlap. Each pair
# costs a chain of searches. These constants are checked on planted groups of 8 to 100 vertices a side.
_THRESHOLDS = (
    *(pair for pair in itertools.product(range(2, 9), repeat=2) if sum(pair) <= 12),
    *((6, 7), (7, 6), (8, 8), (10, 10)),
    *((16, 2), (2, 16)),  # Cheap at any chance, so that even a large group of popular vertices is noticed.
)
_LOW_THRESHOLDS = 6  # Up to this sum of α and β, a chain has every rung and a full allowance.
_FEW_RUNGS = 6  # So has every chain on a ladder as short as this.
_RUNGS_IN_TURNS = 20  # About how many any other chain has. More miss fewer groups, but end lower.
_LESSER_SHARE = 0.4  # Of a full allowance, for those others, which are many and much alike.


class Chain(NamedTuple):
    settings: list[Setting]  # Each has at least the communities' members of the one before.
    share: float  # Of a full allowance of work.

    @property
    def leads(self) -> bool:
        return all(setting.alpha + setting.beta <= _LOW_THRESHOLDS for setting in self.settings)


def block_chains(chances: list[float]) -> Iterator[Chain]:
    """Neighbouring pairs of high thresholds give much the same, so they take the rungs in turns."""
    for alpha, beta in _THRESHOLDS:
        settings = [Setting(alpha, beta, chance) for chance in chances]
        if alpha + beta <= _LOW_THRESHOLDS or len(settings) <= _FEW_RUNGS:
            yield Chain(settings, 1.0)
        else:
            stride = max(2, round(len(settings) / _RUNGS_IN_TURNS))
            yield Chain(settings[(len(settings) - 1 + alpha - beta) % stride :: stride], _LESSER_SHARE)
