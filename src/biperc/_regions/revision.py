"""Births, splits and merges among regions that were refitted from earlier ones.

EM keeps its count of regions. So the regions of a fit from fresh seeds are tried beside them, one at a time,
and so is each merge of two. A step is taken if it raises the modularity of held-out edges, by clearly more
than it would have raised that of the earlier graph. Otherwise it would only be another way to draw what was
already there.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array

# In modularity. Parting two of twenty equal regions gains about 0.003.
_LEAST_GAIN = 0.002
_LEAST_Z = 3  # Some hundred steps are tried, and the error below is on the safe side.
# What the earlier graph would have gained is forgiven only up to here, or slow growth would never be seen.
_MOST_FORGIVEN = 0.015
_MOST_TAKEN = 0.75  # Seeds that take more of the region that they draw on most are that region again.


class Edges(NamedTuple):
    left: Array
    right: Array
    weights: Array

    def ties(self, rows: Array, columns: Array, shape: tuple[int, int]) -> Array:
        """The share of the weight for each pair of two labels of an edge. Place 0 is for the label -1."""
        cells = (rows.astype(np.int64) + 1) * (shape[1] + 1) + columns + 1
        totals = np.bincount(cells, self.weights, (shape[0] + 1) * (shape[1] + 1))
        return totals.reshape(shape[0] + 1, -1) / max(self.weights.sum(), 1e-300)

    def error(self, shares: Array) -> Array:
        """The standard error of such shares of the weight."""
        return np.sqrt(shares * np.square(self.weights).sum()) / max(self.weights.sum(), 1e-300)


class Gains(NamedTuple):
    """Of each of some steps."""

    modularity: Array
    at_stake: Array  # The share of the edges that the step brings into or out of a region, and of chance's.


def _count(labels: list[Array]) -> int:
    return 1 + max(int(side.max(initial=-1)) for side in labels)


def _masses(edges: Edges, regions: list[Array], seeds: list[Array]) -> list[Array]:
    """For each side, the share of the edges' ends in each region (a row) and each seed (a column)."""
    shape = _count(regions), _count(seeds)
    return [edges.ties(regions[side][edges[side]], seeds[side][edges[side]], shape) for side in (0, 1)]


def birth_gains(edges: Edges, regions: list[Array], seeds: list[Array]) -> Gains:
    """If the vertices of one seed left their regions for a new one."""
    inside = (regions[0][edges.left] == regions[1][edges.right]) & (regions[0][edges.left] >= 0)
    ends, shape = (seeds[0][edges.left], seeds[1][edges.right]), (_count(seeds),) * 2
    share = edges.weights[inside].sum() / max(edges.weights.sum(), 1e-300)
    were_inside, were_between = (
        part * Edges(*(values[chosen] for values in edges)).ties(ends[0][chosen], ends[1][chosen], shape)
        for chosen, part in ((inside, share), (~inside, 1 - share))
    )
    won = np.diag(were_between)
    lost = were_inside.sum(0) + were_inside.sum(1) - 2 * np.diag(were_inside)
    left, right = _masses(edges, regions, seeds)
    whole = left.sum(1, keepdims=True), right.sum(1, keepdims=True)
    shrinking = (whole[0] * whole[1] - (whole[0] - left) * (whole[1] - right))[1:].sum(0)
    by_chance = left.sum(0) * right.sum(0) - shrinking
    return Gains((won - lost - by_chance)[1:], (won + lost + np.abs(by_chance))[1:])


def merge_gains(edges: Edges, regions: list[Array]) -> Gains:
    """If two regions became one: a row for the one, and a column for the other."""
    ties = edges.ties(regions[0][edges.left], regions[1][edges.right], (_count(regions),) * 2)
    by_chance = np.outer(ties.sum(1), ties.sum(0))
    between, by_chance = (np.triu(table + table.T, 1)[1:, 1:] for table in (ties, by_chance))
    return Gains(between - by_chance, between + by_chance)


def _worth(gains_on: Callable[[Edges], Gains], held_out: Edges, earlier: Edges) -> Array:
    """Each step's new gain, or 0 where that is too small to act on."""
    now, before = gains_on(held_out), gains_on(earlier)
    gains = now.modularity - before.modularity.clip(0, _MOST_FORGIVEN)
    return np.where(gains >= np.maximum(_LEAST_GAIN, _LEAST_Z * held_out.error(now.at_stake)), gains, 0)


def _is_a_region_again(edges: Edges, regions: list[Array], seeds: list[Array]) -> Array:
    left, right = _masses(edges, regions, seeds)
    masses = left + right
    donors = masses[:, 1:].argmax(0)
    return (donors > 0) & (masses[:, 1:].max(0) > _MOST_TAKEN * masses.sum(1)[donors])


class Revision(NamedTuple):
    regions: list[Array]
    successors: Array  # For each region that it began with, the one that this is now.
    born: list[Array]  # Marks the vertices of the new regions.


def revised(regions: list[Array], seeds: list[Array], held_out: Edges, earlier: Edges) -> Revision | None:
    """Takes the best step until none is worth it. None if there was none.

    `regions` and `seeds` give each side's vertices a label or -1, and were fitted without `held_out`.
    """
    regions, successors = [side.astype(np.int32) for side in regions], np.arange(_count(regions))
    born, steps = [np.zeros(len(side), bool) for side in regions], 0
    unused = np.ones(_count(seeds), bool)
    while True:
        births = _worth(lambda edges: birth_gains(edges, regions, seeds), held_out, earlier)
        births[~unused | _is_a_region_again(held_out, regions, seeds)] = 0
        merges = _worth(lambda edges: merge_gains(edges, regions), held_out, earlier)
        # Rounded, as the last digits of a sum differ between processors.
        births, merges = births.round(9), merges.round(9)
        if not births.any() and not merges.any():
            return Revision(regions, successors, born) if steps else None
        if births.max(initial=0) >= merges.max(initial=0):
            seed, region = births.argmax(), max(_count(regions), len(successors))
            unused[seed] = False
            for side in (0, 1):
                regions[side][seeds[side] == seed] = region
                born[side] |= seeds[side] == seed
        else:
            kept, gone = np.unravel_index(merges.argmax(), merges.shape)
            for labels in (*regions, successors):
                labels[labels == gone] = kept
        steps += 1
