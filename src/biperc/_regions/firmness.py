"""How far independent fits agree."""

import numpy as np

from biperc._arrays import Array


def agreement(ours: Array, theirs: Array) -> Array:
    """For each vertex, how far its region in one fit is its region in another: their F1, or 0 if it has none.

    It is 1 only where the other fit has the very same region, with that vertex in it.
    """
    rows, columns = ours.astype(np.int64) + 1, theirs.astype(np.int64) + 1
    pairs = rows * (columns.max() + 1) + columns
    overlap = 2 * np.bincount(pairs)[pairs] / (np.bincount(rows)[rows] + np.bincount(columns)[columns])
    return np.where((ours < 0) | (theirs < 0), 0, overlap)
