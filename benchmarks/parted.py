"""A synthetic graph in a few parts: each row draws most of its columns from one."""

import numpy as np
from scipy import sparse

import biperc


def parted(
    parts: int, rows: int, columns: int | None = None, degree: int = 16, loyalty: float = 0.7, seed: int = 0
) -> tuple[biperc.BipartiteGraph, np.ndarray]:
    """The graph, and each row's part. The degrees of both sides are skewed."""
    random, width = np.random.default_rng(seed), (columns or rows // 2) // parts
    truth, popularity = random.integers(parts, size=rows), random.lognormal(0, 0.8, width)
    ends = np.repeat(np.arange(rows), 3 + random.poisson((degree - 3) * random.lognormal(-0.12, 0.5, rows)))
    drawn = np.where(random.random(len(ends)) < loyalty, truth[ends], random.integers(parts, size=len(ends)))
    others = random.choice(width, len(ends), p=popularity / popularity.sum()) * parts + drawn
    return biperc.BipartiteGraph.from_matrix(sparse.coo_array((np.ones(len(ends)), (ends, others)))), truth
