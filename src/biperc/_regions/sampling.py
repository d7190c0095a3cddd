"""The sample of a large graph on which its regions are first sought."""

import itertools

import numpy as np

from biperc._arrays import Array, Lists
from biperc._kernels.subgraphs import core_degrees
from biperc._regions.components import ComponentGraph
from biperc._regions.weighted_lists import Sides, WeightedLists

# The count and the initial regions are chosen on about this many edges, or this many for each vertex of the
# shorter side if that is more. With fewer, faint or small regions are lost; more only cost time.
_SAMPLE_EDGES, _EDGES_A_COLUMN, _AMPLE_EDGES = 250_000, 20, 2_000_000
# Time follows the vertices in a sparse graph. Its core shows the same large parts, and the rest hangs on
# those.
_MOST_VERTICES, _LEAST_CORE_EDGES = 150_000, 100_000
_SMALL_EDGES = 20_000  # Up to here all of a fit takes a fraction of a second.
_WORTH_A_SAMPLE = 0.85  # As a share of the edges: the whole must be fitted once more after it.
_LEAST_EDGES = 2_000  # If fewer are left, the graph is little but stars, and those are its parts.


def _by_degree(vertices: Array, degrees: Array) -> Array:
    """Short loops of like length, one after another, are far easier for a processor to predict."""
    return vertices[np.argsort(degrees[vertices], kind="stable")]


def _in_core(sides: Sides) -> list[Array]:
    """Marks the vertices of the widest core that is small enough, but never of one that is too small."""
    kept = [lists.lengths > 0 for lists in sides]
    for least in itertools.count(2):
        if sum(map(np.count_nonzero, kept)) <= _MOST_VERTICES:
            break
        degrees = core_degrees((sides[0].lists, sides[1].lists), (least, least))
        if degrees[0].sum() < _LEAST_CORE_EDGES:
            break
        kept = [side > 0 for side in degrees]
    return kept


def _edges_to_draw(degrees: Array) -> int:
    """From the degrees of the columns. Among very many, those with half of the edges can speak for all."""
    wanted = max(_SAMPLE_EDGES, _EDGES_A_COLUMN * int(np.count_nonzero(degrees > 1)))
    if wanted <= _AMPLE_EDGES:
        return wanted
    ends = np.cumsum(np.bincount(degrees, degrees))
    usual_degree = int(np.searchsorted(ends, ends[-1] / 2))
    return min(wanted, max(_AMPLE_EDGES, int(_EDGES_A_COLUMN * ends[-1] / usual_degree)))


def sampled(graph: ComponentGraph, random: np.random.Generator) -> tuple[ComponentGraph, list[Array] | None]:
    """The graph among some vertices, and each side's vertices; or the whole and None, if that is as cheap.

    They are drawn from the longer side. Vertices of one edge join nothing, and are left out of both. If a
    sparse graph still has very many, only a core is kept.
    """
    side = int(graph.sides[1].size > graph.sides[0].size)
    rows, columns = graph.sides[side], graph.sides[1 - side]
    if rows.n_edges <= _SMALL_EDGES:
        return graph, None
    wanted = _edges_to_draw(columns.lengths)
    drawn = random.permutation(np.flatnonzero(rows.lengths > 1))
    drawn = drawn[: 1 + np.searchsorted(np.cumsum(rows.lengths[drawn]), wanted)]
    edges = rows.select(drawn)
    in_core = _in_core((edges, edges.transposed(columns.size)))
    drawn = _by_degree(drawn[in_core[0]], rows.lengths)
    edges = rows.select(drawn).transposed(columns.size)
    shared = _by_degree(np.flatnonzero(in_core[1] & (edges.lengths > 1)), edges.lengths)
    part = edges.select(shared)
    if not _LEAST_EDGES <= part.n_edges <= _WORTH_A_SAMPLE * rows.n_edges:
        return graph, None
    across = part.transposed(len(drawn))
    sides, chosen = ((part, across), [shared, drawn]) if side else ((across, part), [drawn, shared])
    return ComponentGraph(sides, (graph.components[0][chosen[0]], graph.components[1][chosen[1]])), chosen


def with_shared_columns(rows: WeightedLists, size: int, random: np.random.Generator) -> Sides:
    """The graph of some rows and those of `size` columns that join two of them, or of a sample of those."""
    degrees = rows.lists.tally(size)
    columns = np.flatnonzero(degrees > 1)
    if degrees[columns].sum() > (wanted := max(_SAMPLE_EDGES, _EDGES_A_COLUMN * rows.size)):
        columns = random.permutation(columns)
        columns = np.sort(columns[: 1 + np.searchsorted(np.cumsum(degrees[columns]), wanted)])
    is_kept = np.zeros(size, bool)
    is_kept[columns] = True
    edges = np.flatnonzero(is_kept[rows.lists.members])
    numbers = np.cumsum(is_kept, dtype=np.int32) - 1
    lists = Lists(np.searchsorted(edges, rows.lists.start), numbers[rows.lists.members[edges]])
    kept = WeightedLists(lists, None if rows.weights is None else rows.weights[edges])
    return kept, kept.transposed(len(columns))
