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


def nested(regions, parts, rows, columns, edges, seed=0):
    """Vertex v of either side is of part v modulo (regions × parts). A part draws 40% of its rows' edges, and
    its region another 45%."""
    random, count = np.random.default_rng(seed), regions * parts
    left, draw = random.integers(rows, size=edges), random.random(edges)
    sibling = left % count // parts * parts + random.integers(parts, size=edges)
    part = np.select([draw < 0.4, draw < 0.85], [left % count, sibling], random.integers(count, size=edges))
    right = random.integers(columns // count, size=edges) * count + part
    return biperc.BipartiteGraph(zip(left.tolist(), right.tolist(), strict=True))


def weighted_blocks(count, boost, rows=60, columns=90, seed=0):
    """A full table whose cells follow their row's and their column's size, times `boost` inside a block."""
    random = np.random.default_rng(seed)
    sizes = np.outer(random.lognormal(0, 0.7, rows), random.lognormal(0, 0.7, columns))
    inside = np.arange(rows)[:, None] % count == np.arange(columns) % count
    return sizes * random.lognormal(0, 0.4, sizes.shape) * np.where(inside, boost, 1)
