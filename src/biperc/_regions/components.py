"""A graph with its connected components."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._kernels.compile import kernel
from biperc._kernels.sequences import find, union
from biperc._kernels.vectors import Int32s, Int64s
from biperc._regions.weighted_lists import Sides


class ComponentGraph(NamedTuple):
    """A graph, and the number of each vertex's connected component."""

    sides: Sides
    components: tuple[Array, Array]


@kernel
def _join_ends(start: Int64s, neighbours: Int32s, parents: Int32s) -> None:
    lefts = len(start) - 1
    for vertex in range(lefts):
        for other in neighbours[start[vertex] : start[vertex + 1]]:
            union(parents, vertex, lefts + other)
    for vertex in range(len(parents)):
        parents[vertex] = find(parents, vertex)


def with_components(sides: Sides) -> ComponentGraph:
    parents = np.arange(sides[0].size + sides[1].size, dtype=np.int32)
    _join_ends(*sides[0].lists, parents)
    return ComponentGraph(sides, (parents[: sides[0].size], parents[sides[0].size :]))
