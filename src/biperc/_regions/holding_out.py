"""Holds out some edges from a fit, so that they can judge it."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._regions.components import ComponentGraph
from biperc._regions.weighted_lists import WeightedLists

FOLDS = 8  # Each fit holds out another.
_LEAST_CHANCE = 0.05  # A less likely edge leaves no hole worth filling, and its filling would betray it.


class HeldOutFold(NamedTuple):
    fitted: WeightedLists
    held_out: WeightedLists
    fillings: Array  # What stands for each held-out edge among the fitted ones.


def fold_of(rows: WeightedLists, columns: WeightedLists, number: int, seed: int) -> HeldOutFold:
    """Both sides list the same edges, and the fold lists them as `rows` does.

    In a dense table a held-out edge would leave a hole, and a fit would learn the holes. So it is replaced
    by what the strengths of its two ends lead one to expect, which says nothing of any region.
    """
    held = np.random.default_rng([seed, 0, 3]).permutation(rows.n_edges) % FOLDS == number
    if rows.n_edges == 1:
        held[0] = False  # Nothing would be left to fit.
    held_out = rows.keeping(held)
    ours, theirs = held_out.lists.owners(), held_out.lists.members
    chances = rows.lengths[ours] * (columns.lengths[theirs] / rows.n_edges)
    expected = rows.strengths()[ours] * (columns.strengths()[theirs] / rows.total())
    fillings = np.where(chances < _LEAST_CHANCE, 0, expected / np.maximum(chances, 1))
    weights = np.ones(rows.n_edges, np.float32) if rows.weights is None else rows.weights.copy()
    weights[held] = fillings
    return HeldOutFold(WeightedLists(rows.lists, weights).keeping(weights > 0), held_out, fillings)


def training_part(graph: ComponentGraph, number: int, seed: int) -> tuple[ComponentGraph, int, WeightedLists]:
    """The graph without one fold; its shorter side, from which ties cost least; and that side's fold."""
    side = int(graph.sides[1].size < graph.sides[0].size)
    fitted, held_out, _ = fold_of(graph.sides[side], graph.sides[1 - side], number, seed)
    across = fitted.transposed(graph.sides[1 - side].size)
    return ComponentGraph((across, fitted) if side else (fitted, across), graph.components), side, held_out
