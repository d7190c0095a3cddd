"""One descent: from many seeds, merge two regions at a time, and score each count on edges that were held out.

On the edges that were fitted, cutting noise into more pieces always adds some modularity. On edges that
were not, it takes some away, so the score peaks where the real parts run out.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.watch import Watch
from biperc._regions.mixture import Mixture
from biperc._regions.seeds import find_seeds
from biperc._regions.terrain import Terrain

_HELD_OUT = 1 / 8
# Rounds of EM. Among many regions a merge moves few edges, and a round costs most.
_FIRST_ROUNDS, _ROUNDS_AMONG_MANY, _ROUNDS_AMONG_FEW, _FEW = 8, 1, 4, 12


class Level(NamedTuple):
    score: float  # The modularity of the shares, on the edges that were held out.
    main: list[Array]  # Each vertex's main region, or -1.


def _part(lists: Lists, kept: Array) -> Lists:
    return Lists(starts_of(kept)[lists.start], lists.members[kept])


def modularity(ties: Array, edges: float) -> float:
    return float(np.trace(ties) / edges - (ties.sum(0) * ties.sum(1)).sum() / edges**2)


def _entropy_lost(first: Array, second: Array) -> Array:
    """By no longer telling two amounts apart."""

    def spread(amounts: Array) -> Array:
        return amounts * np.log(np.maximum(amounts, 1e-300))

    return spread(first + second) - spread(first) - spread(second)


def cheapest_merge(ties: Array, homes: Array) -> tuple[int, int]:
    """The region to keep and the one to give up, so that one end of an edge still tells most about the other.

    Across components nothing is joined. There a region can only be dropped: if it is alone in its own, and is
    the smaller.
    """
    losses = np.zeros_like(ties)
    for table in (ties, ties.T):
        totals = table.sum(1)
        losses += _entropy_lost(totals[:, None], totals) - _entropy_lost(table[:, None], table).sum(2)
    together, sizes = homes[:, None] == homes, ties.sum(1)
    allowed = together | ((together.sum(0) == 1) & (sizes[:, None] >= sizes))
    np.fill_diagonal(allowed, False)
    # Rounded, as logarithms differ between processors in their last digit.
    kept, gone = divmod(int(np.where(allowed, losses.round(6), np.inf).argmin()), len(ties))
    return kept, gone


def descend(terrain: Terrain, least: int, random: np.random.Generator, watch: Watch) -> dict[int, Level]:
    """A level for each count, from at least `least` if the graph has that many vertices, down to 1."""
    side = int(terrain.sides[1].size < terrain.sides[0].size)  # Ties cost least from the shorter side.
    lists, edges = terrain.sides[side], len(terrain.sides[side].members)
    held = random.permutation(edges) < int(_HELD_OUT * edges)
    fitted, held_out = _part(lists, ~held), _part(lists, held)
    across = fitted.transposed(terrain.sides[1 - side].size)
    training = Terrain((across, fitted) if side else (fitted, across), terrain.components)
    mixture = Mixture(training, find_seeds(training.sides, least, random, watch))
    mixture.fit(_FIRST_ROUNDS, watch)
    levels, judged = dict[int, Level](), 0.0
    while True:
        held_ties = mixture.ties(side, held_out)
        judged = judged or max(held_ties.sum(), 1)  # An edge whose end has no other cannot be foretold.
        levels[len(mixture)] = Level(modularity(held_ties, judged), mixture.main_regions())
        if len(mixture) == 1:
            return levels
        mixture.merge(*cheapest_merge(mixture.ties(side, fitted), mixture.homes))
        mixture.fit(_ROUNDS_AMONG_FEW if len(mixture) <= _FEW else _ROUNDS_AMONG_MANY, watch)
