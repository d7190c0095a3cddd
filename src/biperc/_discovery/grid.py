"""The settings at which candidates are sought, as chains that get dearer from each setting to the next."""

import bisect
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biperc._discovery.ladder import FEWER_EDGES, Ladder
from biperc._discovery.ranking import Setting

# Low thresholds hold thin groups together; high and unequal ones part groups that overlap.
_THRESHOLDS = (
    *(pair for pair in itertools.product(range(2, 9), repeat=2) if sum(pair) <= 12),
    *((6, 7), (7, 6), (8, 8), (10, 10)),
    *((16, 2), (2, 16)),  # Cheap at any chance, so that even a large group of popular vertices is noticed.
)
_LOW_THRESHOLDS = 6  # Up to this sum of α and β, a chain has every rung and a full allowance.
_FEW_RUNGS = 6
_RUNGS_IN_TURNS = 20  # About how many any other chain has.
_LESSER_SHARE = 0.4
_COLUMN_THRESHOLDS = (2, 3, 4)
_COLUMN_CHANCES = (1.0, 0.5, 0.3, 0.15)
_ROW_STEP = 2**0.5
_LEAST_POWER = 5


class Chain(NamedTuple):
    settings: list[Setting]  # Each has at least the communities' members of the one before.
    share: float  # Of a full allowance of work.
    is_at_top: bool = False  # Of the ladder, where the leading chains seldom get.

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


def _set_rungs(ladder: Ladder) -> list[int]:
    """In a sparse graph hardly an edge is likely, and the rungs would all be one."""
    rungs, edges = [], np.inf
    for most in _COLUMN_CHANCES:
        rung = bisect.bisect(ladder.chances, most) - 1
        if rung >= 0 and ladder.edges[rung] <= FEWER_EDGES * edges:
            rungs.append(rung)
            edges = ladder.edges[rung]
    return rungs[::-1]


def set_chains(ladder: Ladder, side: int) -> Iterator[Chain]:
    """For a lopsided graph: a few columns, shared by ever fewer rows."""
    rungs = [(ladder.chances[rung], np.sort(ladder.degrees(rung, side))) for rung in _set_rungs(ladder)]
    for columns, (chance, degrees) in itertools.product(_COLUMN_THRESHOLDS, rungs):
        most = degrees[-columns] if columns <= len(degrees) else 1
        powers = np.arange(int(np.log(most) / np.log(_ROW_STEP)), _LEAST_POWER - 1, -1)
        counts = [round(_ROW_STEP**power) for power in powers.tolist()]
        settings = [
            Setting(rows, columns, chance) if side else Setting(columns, rows, chance) for rows in counts
        ]
        yield Chain(settings, _LESSER_SHARE, is_at_top=True)
