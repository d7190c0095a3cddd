"""Finds the exact communities at each cell that the effort affords, and keeps those that score.

Every chain has its own allowance of counted work and runs on one thread. So what is found depends neither on
the number of threads nor on the speed of the machine.
"""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, joined_lists
from biperc._communities.engines import find_within
from biperc._communities.wanted import Found
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.blocks import first_of_each
from biperc._discovery.fold import BAR
from biperc._discovery.grid import Level, is_empty
from biperc._discovery.ranking import Cell
from biperc._discovery.set_score import SetScorer
from biperc._execution.watch import Watch

_BEST_OF_A_CELL = 3000
_SETS_OF_A_CELL = 40
_CHEAP_SO_FAR = 4e6
_WORK_A_MEMBERSHIP = 40  # Of sorting and scoring it.


class Pool(NamedTuple):
    """Candidates, each with a cell at which it is an exact community."""

    members: tuple[Lists, Lists]
    cells: Array  # α, β and the greatest chance, a row each.
    scores: Array
    edges: Array

    def select(self, chosen: Array) -> "Pool":
        members = self.members[0].select(chosen), self.members[1].select(chosen)
        return Pool(members, self.cells[chosen], self.scores[chosen], self.edges[chosen])


def joined(pools: Sequence[Pool]) -> Pool:
    """Each candidate once, with the first cell that gave it."""
    left, right = (joined_lists([own.members[side] for own in pools]) for side in (0, 1))
    pool = Pool(
        (left, right),
        np.concatenate([np.empty((0, 3)), *(own.cells for own in pools)]),
        np.concatenate([np.empty(0), *(own.scores for own in pools)]),
        np.concatenate([np.empty(0, np.int64), *(own.edges for own in pools)]),
    )
    return pool.select(first_of_each(pool.members))


def _pool(members: Sequence[Lists], cell: Cell, scores: Array, edges: Array) -> Pool:
    cells = np.broadcast_to(np.array(cell, float), (len(edges), 3))
    return Pool((members[0], members[1]), cells, scores, edges)


def scoring_blocks(members: list[Lists], cell: Cell, scorer: BlockScorer, most: int | None = None) -> Pool:
    pool = _pool(members, cell, *scorer.first_scores(members))
    passing = np.flatnonzero(pool.scores > BAR)
    return pool.select(passing[np.argsort(-pool.scores[passing], kind="stable")[:most]])


def largest_sets(members: list[Lists], cell: Cell, scorer: SetScorer, most: int = _SETS_OF_A_CELL) -> Pool:
    """They are scored later, once for each different set of columns."""
    count = members[0].size
    chosen = np.argsort(-members[1 - scorer.side].lengths, kind="stable")[:most]
    return _pool(members, cell, np.zeros(count), np.zeros(count, np.int64)).select(chosen)


class Harvest(NamedTuple):
    blocks: Pool
    sets: Pool
    searched: list[Cell]
    work: int


def _members(found: Found, level: Level) -> list[Lists]:
    sides = zip(found.members, level.originals, strict=True)
    return [Lists(side.start, originals[side.members]) for side, originals in sides]


def run_chain(
    chain: list[Cell],
    levels: dict[float, Level],
    scorers: tuple[BlockScorer, SetScorer | None],
    allowance: float,
    watch: Watch,
) -> Harvest:
    done = bisect.bisect(chain, False, key=lambda cell: not is_empty(levels[cell.max_chance], cell))
    blocks, sets, spent = list[Pool](), list[Pool](), 0
    watch.advance(done)
    for cell in chain[done:]:
        level = levels[cell.max_chance]
        found, work = find_within(
            level.sides, cell.alpha, cell.beta, allowance - spent, watch, spent < _CHEAP_SO_FAR
        )
        spent += work
        if found is None:
            break
        if found.total:
            members = _members(found, level)
            spent += _WORK_A_MEMBERSHIP * sum(len(side.members) for side in members)
            blocks.append(scoring_blocks(members, cell, scorers[0], _BEST_OF_A_CELL))
            if scorers[1]:
                sets.append(largest_sets(members, cell, scorers[1]))
        done += 1
        watch.advance(1)
    watch.advance(len(chain) - done)
    return Harvest(joined(blocks), joined(sets), chain[:done], spent)
