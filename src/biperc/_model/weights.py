"""The weights of edges: how repeats add up, and how much each edge counts in the regions."""

from __future__ import annotations  # Or naming a generator's type would import `numpy.random` at start-up.

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError

_LEAST_DAMPED = 1e-4  # So that no sum of 32-bit floats loses an edge altogether.


def summed(edges: Array, weights: Array, count: int) -> Array:
    """The weight of each of `count` edges, from rows that may name one edge several times."""
    if len(edges) > count:  # The last digit of a sum depends on its order, which must not be the rows'.
        order = np.argsort(weights)
        edges, weights = edges[order], weights[order]
    totals = np.bincount(edges, weights, count)
    with np.errstate(over="ignore"):
        if not np.isfinite(totals.sum()):
            raise InputError("The weights are too large to add up. Divide them all by one number first.")
    return totals


def damped(weights: Array | None, usual: Array | None = None) -> Array | None:
    """What each edge counts: log(1 + w / the median w), scaled to a mean of 1. None if all count alike.

    Raw counts would let a few heavy edges decide everything. The unit of the weights makes no difference.
    For edges that come later, the median and the mean are those of the `usual` weights.
    """
    usual = weights if usual is None else usual
    if weights is None or usual is None or not len(usual) or usual.min() == usual.max():
        return None
    middle = np.log(np.median(usual))
    counts = np.logaddexp(0, np.log(weights) - middle)
    mean = (counts if usual is weights else np.logaddexp(0, np.log(usual) - middle)).mean()
    return np.maximum(counts / mean, _LEAST_DAMPED).astype(np.float32)


def dealt_out(weights: Array, count: int, random: np.random.Generator) -> Array:
    """For the `count` edges of a shuffle: the same weights, in a random order."""
    return np.resize(random.permutation(weights), count)
