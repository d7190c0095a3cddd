"""Finds the exact communities at each setting that the effort affords, and keeps those that score.

Every chain has its own allowance of counted work and runs on one thread. So what is found depends neither on
the number of threads nor on the speed of the machine.
"""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from biperc._arrays import Lists
from biperc._communities.engines import find_within
from biperc._communities.wanted import Found
from biperc._discovery import grid
from biperc._discovery.chance import Chance
from biperc._discovery.pool import Pool, joined
from biperc._discovery.ranking import Cell
from biperc._discovery.scoring import Scoring
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch

# A chain's allowance at effort 1. A unit takes two or three nanoseconds.
_WORK_A_CHAIN = 4e7
_WORK_AN_EDGE = 50
_CHEAP_SO_FAR = 4e6
_WORK_A_MEMBERSHIP = 40  # Of sorting and scoring it.


class Harvest(NamedTuple):
    pools: list[Pool]  # One for each scoring.
    searched: set[Cell]
    unaffordable: set[Cell]
    work: int


def _members(found: Found, level: grid.Level) -> list[Lists]:
    sides = zip(found.members, level.originals, strict=True)
    return [Lists(side.start, originals[side.members]) for side, originals in sides]


def _run_chain(
    chain: list[Cell],
    levels: dict[float, grid.Level],
    scorings: Sequence[Scoring],
    allowance: float,
    watch: Watch,
) -> Harvest:
    done = bisect.bisect(chain, False, key=lambda cell: not grid.is_empty(levels[cell.max_chance], cell))
    pools, spent = [list[Pool]() for _ in scorings], 0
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
            for kept, scoring in zip(pools, scorings, strict=True):
                kept.append(scoring.sift(members, cell))
        done += 1
        watch.advance(1)
    watch.advance(len(chain) - done)
    return Harvest(list(map(joined, pools)), set(chain[:done]), set(chain[done:]), spent)


def harvest(scorings: Sequence[Scoring], effort: float, threads: int, watch: Watch) -> Harvest:
    """The candidates of some scorings that share a graph."""
    graph = scorings[0].graph
    with watch.phase("prune"):
        levels = grid.levels(graph._sides, Chance.of(graph), watch)
    chains = [chain for scoring in scorings for chain in scoring.chains(levels)]
    allowance = effort * (_WORK_A_CHAIN + _WORK_AN_EDGE * graph.n_edges)

    def run(chain: grid.Chain) -> Harvest:
        return _run_chain(chain.cells, levels, scorings, chain.share * allowance, watch)

    with watch.phase("search", sum(len(chain.cells) for chain in chains)):
        parts = parallel_map(run, chains, threads, watch)
        pools = [
            scoring.scored(joined([part.pools[place] for part in parts]), effort)
            for place, scoring in enumerate(scorings)
        ]
    searched = set[Cell]().union(*(part.searched for part in parts))
    unaffordable = set[Cell]().union(*(part.unaffordable for part in parts)) - searched
    return Harvest(pools, searched, unaffordable, sum(part.work for part in parts))
