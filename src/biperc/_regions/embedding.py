"""A graph's leading singular vectors, and how well each foretells held-out edges.

The matrix is scaled by its rows' and columns' strengths, as in correspondence analysis. Its first vector is
then popularity, and each later one a way in which the rows differ. Judging them by held-out edges follows
Chen, Roch, Rohe and Yu (2021).
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.bits import LANES
from biperc._kernels.compile import kernel
from biperc._kernels.floats import load_floats, same_floats, store_floats
from biperc._kernels.vectors import Float32s, Int32s, Int64s
from biperc._regions.holding_out import HeldOutFold, fold_of
from biperc._regions.weighted_lists import Sides, WeightedLists

_WIDTH = 2 * LANES  # Dimensions. The last few only hasten the others.
_ROUNDS, _ROUNDS_OF_A_FOLD = 8, 4  # Of subspace iteration. A fold needs only the gist of each dimension.
_FOLDS_TRIED = 2
# Each row and each column counts as if it had this many more average ones' edges. Otherwise a few rare
# vertices that hang together would take up a whole dimension.
_REGULARISERS = 0.5, 2
_LEAST_VARIANCE = 1e-9  # As a share of the first dimension's. Less is rounding.
_MOST_STRATA, _EDGES_A_STRATUM = 8, 50


class Embedding(NamedTuple):
    """Each has a column for each dimension, the strongest first, without that of popularity."""

    rows: Array  # The singular vectors, times their singular values.
    row_effects: Array  # With `column_effects`: an edge's product says how far the dimension favours it.
    column_effects: Array


class Trial(NamedTuple):
    z_scores: Array  # Of each dimension, as the mean over the folds.
    embeddings: list[Array]  # The rows of each fold's.


@kernel
def _multiply(
    start: Int64s, members: Int32s, weights: Float32s, vectors: Float32s, product: Float32s
) -> None:
    for row in range(len(start) - 1):
        low, high = same_floats(0.0), same_floats(0.0)
        for edge in range(start[row], start[row + 1]):
            weight = same_floats(weights[edge] if len(weights) else 1.0)
            low += weight * load_floats(vectors, members[edge] * _WIDTH)
            high += weight * load_floats(vectors, members[edge] * _WIDTH + LANES)
        store_floats(product, row * _WIDTH, low)
        store_floats(product, row * _WIDTH + LANES, high)


def _times(side: WeightedLists, vectors: Array) -> Array:
    product = np.empty((side.size, _WIDTH), np.float32)
    _multiply(
        *side.lists, side.kernel_weights(), vectors.astype(np.float32, copy=False).ravel(), product.ravel()
    )
    return product


def _axes(vectors: Array) -> tuple[Array, Array]:
    """The lengths of their principal axes, the longest first, and the rotation to them."""
    wide = vectors.astype(float)
    variances, rotation = np.linalg.eigh(np.einsum("ij,ik->jk", wide, wide))
    variances = np.where(variances > _LEAST_VARIANCE * variances[-1], variances, 0)
    return np.sqrt(variances[::-1]), rotation[:, ::-1]


def _rotated(vectors: Array, rotation: Array) -> Array:
    return np.einsum("ij,jk->ik", vectors, rotation.astype(np.float32, order="C"))


def _inverse(values: Array) -> Array:
    return np.divide(1, values, out=np.zeros(len(values)), where=values > 0).astype(np.float32)


def _scales(side: WeightedLists, regulariser: float) -> Array:
    strengths = side.strengths()
    return _inverse(np.sqrt(strengths + regulariser * strengths.mean()))[:, None]


def embed(sides: Sides, random: np.random.Generator, watch: Watch, rounds: int = _ROUNDS) -> Embedding:
    rows, columns = sides
    row_scales, column_scales = map(_scales, sides, _REGULARISERS)
    basis = random.standard_normal((rows.size, _WIDTH), np.float32)
    for _ in range(rounds):
        across = _times(columns, basis * row_scales) * column_scales**2
        lengths, rotation = _axes(basis := _times(rows, across) * row_scales)
        basis = _rotated(basis, rotation * _inverse(lengths))
        watch.check()
    values, rotation = _axes(across := _times(columns, basis * row_scales) * column_scales)
    vectors, across = _rotated(basis, rotation)[:, 1:], _rotated(across, rotation)[:, 1:]
    effects = vectors * row_scales * (values[1:] > 0), across * column_scales
    return Embedding(vectors * values[1:].astype(np.float32), *effects)


def _centred(effects: Array, strengths: Array, weights: Array) -> Array:
    """Within strata of like strength. Hubs avoid hubs even in a shuffle, as a pair has only one edge."""
    count = min(_MOST_STRATA, 1 + len(weights) // _EDGES_A_STRATUM)
    strata = np.searchsorted(np.sort(strengths)[np.arange(1, count) * len(weights) // count], strengths)
    sums = np.column_stack([np.bincount(strata, weights * effect, count) for effect in effects.T])
    return effects - (sums * _inverse(np.bincount(strata, weights, count))[:, None])[strata]


def _z_scores(sides: Sides, fold: HeldOutFold, embedding: Embedding) -> Array:
    """Whether held-out edges join ends that a dimension favours, more than if ends were paired at random."""
    held = fold.held_out
    rows, columns = held.lists.owners(), held.lists.members
    weights = np.ones(held.n_edges) if held.weights is None else held.weights
    terms = _centred(embedding.row_effects[rows], sides[0].strengths()[rows], weights)
    terms *= _centred(embedding.column_effects[columns], sides[1].strengths()[columns], weights)
    terms *= (weights - fold.fillings)[:, None]
    return terms.sum(0) * _inverse(np.sqrt(np.square(terms).sum(0)))


def try_dimensions(sides: Sides, seed: int, watch: Watch, threads: int = 1) -> Trial:
    """The graph needs an edge for each fold."""

    def tried(number: int) -> tuple[Array, Array]:
        fold = fold_of(*sides, number, seed)
        fitted = fold.fitted, fold.fitted.transposed(sides[1].size)
        embedding = embed(fitted, np.random.default_rng([seed, number, 4]), watch, _ROUNDS_OF_A_FOLD)
        return _z_scores(sides, fold, embedding), embedding.rows

    z_scores, embeddings = zip(*parallel_map(tried, range(_FOLDS_TRIED), threads, watch), strict=True)
    return Trial(np.mean(z_scores, 0), list(embeddings))
