"""The settings at which candidates are sought, as chains that get dearer from each setting to the next."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from biperc._discovery.ladder import Ladder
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
_LARGE_RUNG, _TURNS = 2_000_000, 3  # Edges; and how many chains share such rungs.
_SHARE_IN_TURNS = 0.6  # With it, such a chain climbs about as high as it would on every rung.


class Chain(NamedTuple):
    settings: list[Setting]  # Each has at least the communities' members of the one before.
    share: float  # Of a full allowance of work.

    @property
    def leads(self) -> bool:
        return all(setting.alpha + setting.beta <= _LOW_THRESHOLDS for setting in self.settings)


def _rungs_for(ladder: Ladder, turn: int) -> list[int]:
    """Where no chain can reach the top, even low thresholds take the large rungs in turns."""
    return [
        rung
        for rung, edges in enumerate(ladder.edges)
        if ladder.ceiling == 1 or edges <= _LARGE_RUNG or (rung - turn) % _TURNS == 0
    ]


def block_chains(ladder: Ladder) -> Iterator[Chain]:
    """Neighbouring pairs of high thresholds give much the same, so they take the rungs in turns."""
    for alpha, beta in _THRESHOLDS:
        settings = [Setting(alpha, beta, chance) for chance in ladder.chances]
        if alpha + beta <= _LOW_THRESHOLDS or len(settings) <= _FEW_RUNGS:
            rungs = _rungs_for(ladder, alpha - beta)
            yield Chain(
                [settings[rung] for rung in rungs], 1.0 if len(rungs) == len(settings) else _SHARE_IN_TURNS
            )
        else:
            stride = max(2, round(len(settings) / _RUNGS_IN_TURNS))
            yield Chain(settings[(len(settings) - 1 + alpha - beta) % stride :: stride], _LESSER_SHARE)
