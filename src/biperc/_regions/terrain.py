"""The graph that regions are sought on: its components, and of a large one a sample."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._kernels.compile import kernel
from biperc._kernels.sequences import find, union
from biperc._kernels.vectors import Int32s, Int64s

# The count and the seeds are chosen on about this many edges, or this many for each vertex of the shorter side
# if that is more. With fewer, faint or small regions are lost; more only cost time.
_SAMPLE_EDGES, _EDGES_A_COLUMN = 300_000, 20


class Terrain(NamedTuple):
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


def terrain_of(sides: tuple[Lists, Lists]) -> Terrain:
    parents = np.arange(sides[0].size + sides[1].size, dtype=np.int32)
    _join_ends(*sides[0], parents)
    return Terrain(sides, (parents[: sides[0].size], parents[sides[0].size :]))


def sampled(terrain: Terrain, random: np.random.Generator) -> tuple[Terrain, int, Array | None]:
    """Some vertices of the longer side, with all their edges; that side; and those vertices, or None for all.

    Vertices of one edge join nothing, so they come last.
    """
    side = int(terrain.sides[1].size > terrain.sides[0].size)
    rows, columns = terrain.sides[side], terrain.sides[1 - side]
    wanted = max(_SAMPLE_EDGES, _EDGES_A_COLUMN * columns.size)
    if len(rows.members) <= wanted:
        return terrain, side, None
    order = random.permutation(rows.size)
    order = order[np.argsort(rows.lengths[order] < 2, kind="stable")]
    chosen = np.sort(order[: 1 + np.searchsorted(np.cumsum(rows.lengths[order]), wanted)])
    part = rows.select(chosen)
    sides = part, part.transposed(columns.size)
    components = terrain.components[side][chosen], terrain.components[1 - side]
    return Terrain(*(pair[::-1] if side else pair for pair in (sides, components))), side, chosen
