"""A graph with its connected components."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._kernels.compile import kernel
from biperc._kernels.sequences import find, union
from biperc._kernels.vectors import Int32s, Int64s


class ComponentGraph(NamedTuple):
    """A graph, and the number of each vertex's connected component."""

    sides: tuple[Lists, Lists]
    components: tuple[Array, Array]


@kernel
def _join_ends(start: Int64s, neighbours: Int32s, parents: Int32s) -> None:
    lefts = len(start) - 1
    for vertex in range(lefts):
        for other in neighbours[start[vertex] : start[vertex + 1]]:
            union(parents, vertex, lefts + other)
    for vertex in range(len(parents)):
        parents[vertex] = find(parents, vertex)


def with_components(sides: tuple[Lists, Lists]) -> ComponentGraph:
    parents = np.arange(sides[0].size + sides[1].size, dtype=np.int32)
    _join_ends(*sides[0], parents)
    return ComponentGraph(sides, (parents[: sides[0].size], parents[sides[0].size :]))
