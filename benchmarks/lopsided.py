"""A synthetic graph of many rows and few columns, in which each row favours one set of columns."""

import numpy as np


def lopsided(
    seed: int, rows: int = 15_000, columns: int = 20, sets: int = 4, loyalty: float = 0.8, skew: float = 0.8
) -> tuple[np.ndarray, list[list[int]]]:
    """Its matrix, and the sets. The degrees of both sides follow power laws."""
    random = np.random.default_rng(seed)
    homes = random.permutation(columns) % sets
    popularity = np.arange(1.0, columns + 1) ** -skew
    inside = random.integers(sets, size=rows)[:, None] == homes
    weights = sum(
        share * weights / weights.sum(1, keepdims=True)
        for share, weights in (
            (loyalty, popularity * inside),
            (1 - loyalty, popularity * np.ones_like(inside)),
        )
    )
    # A row takes the columns whose exponential clocks ring first.
    order = np.argsort(np.argsort(random.exponential(size=weights.shape) / weights, axis=1), axis=1)
    degrees = np.minimum(random.zipf(2.2, rows), columns // 2)
    return order < degrees[:, None], [np.flatnonzero(homes == home).tolist() for home in range(sets)]
