"""The settings at which candidates are sought, as chains that get dearer from each cell to the next."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.chance import Chance, most_odds
from biperc._discovery.ranking import Cell
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import Sides, core_degrees, subgraph

_STEPS = (10, 9, 8, 7, 6.3, 5.6, 5, 4.5, 4, 3.6, 3.2, 2.8, 2.5, 2.2, 2, 1.8, 1.6, 1.4, 1.25, 1.1)
CHANCES = tuple(float(f"{step}e-{power}") for power in range(1, 11) for step in _STEPS)
# Low thresholds hold thin groups together; high and unequal ones part groups that overlap.
_THRESHOLDS = (
    *(pair for pair in itertools.product(range(2, 9), repeat=2) if sum(pair) <= 12),
    *((6, 7), (7, 6), (8, 8), (10, 10)),
    *((16, 2), (2, 16)),  # Cheap at any chance, so that even a large group of popular vertices is noticed.
)
_LOW_THRESHOLDS = 6  # Up to this sum of α and β, a chain has every level and a full allowance.
_FEW_LEVELS = 6
_LEVELS_IN_TURNS = 20  # About how many any other chain has.
_LESSER_SHARE = 0.4
_COLUMN_THRESHOLDS = (2, 3, 4)
_COLUMN_CHANCES = (1.0, 0.5, 0.3, 0.15)
_ROW_STEP = 2**0.5
# A level must differ enough from the one above: by a share of its edges, or by a ratio of chances.
_FEWER_EDGES, _LOWER_CHANCE = 0.9, 0.55


class Chain(NamedTuple):
    cells: list[Cell]  # Each has at least the communities' members of the one before.
    share: float  # Of a full allowance of work.


class Level(NamedTuple):
    """The edges of at most some chance, without the vertices that are in no 2 × 2 biclique's core."""

    sides: Sides
    originals: list[Array]  # Each vertex's number in the whole graph. They ascend.


def levels(sides: Sides, chance: Chance, watch: Watch) -> dict[float, Level]:
    """From the greatest chance down. Each is cut from the one before."""
    found: dict[float, Level] = {}
    originals = [np.arange(side.size, dtype=np.int32) for side in sides]
    odds, own = np.empty(0), chance
    for max_chance in CHANCES:
        if found:
            share = np.searchsorted(odds, most_odds(max_chance), "right") / len(odds)
            if share == 1 or (share > _FEWER_EDGES and max_chance > _LOWER_CHANCE * min(found)):
                continue
        watch.check()
        sides = own.unlikely(0, sides[0], max_chance), own.unlikely(1, sides[1], max_chance)
        kept = [np.flatnonzero(degrees) for degrees in core_degrees(sides, (2, 2))]
        if len(kept[0]) == 0:
            break
        sides, originals = subgraph(sides, kept), [originals[side][kept[side]] for side in (0, 1)]
        found[max_chance], own = Level(sides, originals), own.among(kept)
        odds = np.sort(own.of_edges(0, sides[0]))
    return found


def is_empty(level: Level, cell: Cell) -> bool:
    return not core_degrees(level.sides, (cell.beta, cell.alpha))[0].any()


def block_chains(chances: list[float]) -> Iterator[Chain]:
    """Neighbouring pairs of high thresholds give much the same, so they take the levels in turns."""
    for alpha, beta in _THRESHOLDS:
        cells = [Cell(alpha, beta, own) for own in sorted(chances)]
        if alpha + beta <= _LOW_THRESHOLDS or len(cells) <= _FEW_LEVELS:
            yield Chain(cells, 1.0)
        else:
            stride = max(2, round(len(cells) / _LEVELS_IN_TURNS))
            yield Chain(cells[(len(cells) - 1 + alpha - beta) % stride :: stride], _LESSER_SHARE)


def _set_chances(found: dict[float, Level]) -> list[float]:
    """In a sparse graph hardly an edge is likely, and the levels would all be one."""
    chances, edges = [], np.inf
    for most in _COLUMN_CHANCES:
        chance = max((level for level in found if level <= most), default=None)
        if chance and (kept := len(found[chance].sides[0].members)) <= _FEWER_EDGES * edges:
            chances.append(chance)
            edges = kept
    return chances[::-1]


def set_chains(found: dict[float, Level], side: int) -> Iterator[Chain]:
    """For a lopsided graph: a few columns, shared by ever fewer rows."""
    for columns, max_chance in itertools.product(_COLUMN_THRESHOLDS, _set_chances(found)):
        degrees = np.sort(found[max_chance].sides[side].lengths)[::-1]
        most = degrees[columns - 1] if columns <= len(degrees) else 1
        powers = np.arange(int(np.log(most) / np.log(_ROW_STEP)), 4, -1)
        rows = [round(_ROW_STEP**power) for power in powers.tolist()]
        cells = [Cell(own, columns, max_chance) if side else Cell(columns, own, max_chance) for own in rows]
        yield Chain(cells, _LESSER_SHARE)
