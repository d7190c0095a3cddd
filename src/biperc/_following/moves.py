"""Which vertices really moved between regions.

A vertex in a near tie changes its region with any refit, and one of few edges with any new edge. It has
*moved* only if its own edges say so. Both periods' edges are sorted by the same regions of their other ends,
and Fisher's exact test asks whether they have shifted from the old region to the new.
"""

import numpy as np

from biperc._arrays import Array
from biperc._attributes.tails import upper_tails
from biperc._model.graph import Graph
from biperc._regions.weighted_lists import WeightedLists

_FALSE_SHARE = 0.05  # Of those that are said to have moved (Benjamini and Hochberg, 1995).
# A neighbour with fewer edges is mostly in whichever region the vertex in question is, and is no witness.
LEAST_DEGREE = 4


def saved_edges(graph: Graph, side: int, vertices: Array) -> WeightedLists:
    """Of some vertices. A saved graph has only the left side's lists, and turning them all takes long."""
    edges = WeightedLists(graph.left, graph.damped_weights)
    if side:
        is_wanted = np.zeros(graph.shape[1], bool)
        is_wanted[vertices] = True
        edges = edges.keeping(is_wanted[graph.left.members]).transposed(graph.shape[1])
    return edges.select(vertices)


def ties_to(edges: WeightedLists, witnesses: Array, regions: tuple[Array, Array]) -> Array:
    """For some vertices, their edges into each of two regions. Weights are rounded to whole edges."""
    owners, theirs = edges.lists.owners(), witnesses[edges.lists.members]
    weights = 1.0 if edges.weights is None else edges.weights
    ties = [np.bincount(owners, weights * (theirs == chosen[owners]), edges.size) for chosen in regions]
    return np.rint(ties).astype(np.int64)


def shifted(before: Array, now: Array, tested: int) -> Array:
    """Marks the vertices whose ties have shifted from the first row's region to the second's.

    They were chosen from `tested` vertices, of which the others stayed where they were.
    """
    count, size, total, among = now[1], now.sum(0), before[1] + now[1], before.sum(0) + now.sum(0)
    p_values, above = np.ones(len(count)), np.flatnonzero(count * among > size * total)
    if len(above):
        p_values[above] = upper_tails(count[above], size[above], total[above], among[above])
    in_order = np.sort(p_values)
    passing = in_order[in_order <= _FALSE_SHARE * np.arange(1, len(count) + 1) / max(tested, 1)]
    return p_values <= passing.max(initial=-1)
