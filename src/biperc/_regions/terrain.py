"""The graph that regions are sought on: its components, and of a large one a sample."""

import itertools
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._kernels.compile import kernel
from biperc._kernels.sequences import find, union
from biperc._kernels.subgraphs import core_degrees
from biperc._kernels.vectors import Int32s, Int64s

# The count and the seeds are chosen on about this many edges, or this many for each vertex of the shorter
# side if that is more. With fewer, faint or small regions are lost; more only cost time.
_SAMPLE_EDGES, _EDGES_A_COLUMN = 250_000, 20
# Time follows the vertices in a sparse graph. Its core shows the same large parts, and the rest hangs on
# those.
_MOST_VERTICES, _LEAST_CORE_EDGES = 150_000, 100_000
_SMALL_EDGES = 20_000  # Up to here all of a fit takes a fraction of a second.
_WORTH_A_SAMPLE = 0.85  # As a share of the edges: the whole must be fitted once more after it.
_LEAST_EDGES = 2_000  # If fewer are left, the graph is little but stars, and those are its parts.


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


def _by_degree(vertices: Array, degrees: Array) -> Array:
    """Short loops of like length, one after another, are far easier for a processor to predict."""
    return vertices[np.argsort(degrees[vertices], kind="stable")]


def _in_core(sides: tuple[Lists, Lists]) -> list[Array]:
    """Marks the vertices of the widest core that is small enough, but never of one that is too small."""
    kept = [lists.lengths > 0 for lists in sides]
    for least in itertools.count(2):
        if sum(map(np.count_nonzero, kept)) <= _MOST_VERTICES:
            break
        degrees = core_degrees(sides, (least, least))
        if degrees[0].sum() < _LEAST_CORE_EDGES:
            break
        kept = [side > 0 for side in degrees]
    return kept


def sampled(terrain: Terrain, random: np.random.Generator) -> tuple[Terrain, list[Array] | None]:
    """The graph among some vertices, and each side's vertices; or the whole and None, if that is as cheap.

    They are drawn from the longer side. Vertices of one edge join nothing, and are left out of both. If a
    sparse graph still has very many, only a core is kept.
    """
    side = int(terrain.sides[1].size > terrain.sides[0].size)
    rows, columns = terrain.sides[side], terrain.sides[1 - side]
    if len(rows.members) <= _SMALL_EDGES:
        return terrain, None
    wanted = max(_SAMPLE_EDGES, _EDGES_A_COLUMN * int(np.count_nonzero(columns.lengths > 1)))
    drawn = random.permutation(np.flatnonzero(rows.lengths > 1))
    drawn = drawn[: 1 + np.searchsorted(np.cumsum(rows.lengths[drawn]), wanted)]
    reached = rows.select(drawn)
    in_core = _in_core((reached, reached.transposed(columns.size)))
    drawn = _by_degree(drawn[in_core[0]], rows.lengths)
    reached = rows.select(drawn).transposed(columns.size)
    shared = _by_degree(np.flatnonzero(in_core[1] & (reached.lengths > 1)), reached.lengths)
    part = reached.select(shared)
    if not _LEAST_EDGES <= len(part.members) <= _WORTH_A_SAMPLE * len(rows.members):
        return terrain, None
    across = part.transposed(len(drawn))
    sides, chosen = ((part, across), [shared, drawn]) if side else ((across, part), [drawn, shared])
    return Terrain(sides, (terrain.components[0][chosen[0]], terrain.components[1][chosen[1]])), chosen
