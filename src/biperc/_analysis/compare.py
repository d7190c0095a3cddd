"""One vertex's communities beside what the case study's rival models give it."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._bicliques.maximum import maximum_containing
from biperc._cohesion.bitruss import bitruss_numbers
from biperc._cohesion.core import core_edges
from biperc._execution.watch import Watch
from biperc._model.graph import Graph
from biperc._model.result import Result


class ModelAnswer(NamedTuple):
    """See `ModelGroup`, which is its view."""

    model: str
    name: str
    graph: Graph
    id: int | None = None


def default_k(alpha: int, beta: int) -> int:
    """The case study's: the fewest butterflies at an edge of a biclique one vertex larger than α × β."""
    return max(1, min(alpha * (beta - 1), (alpha - 1) * beta))


def _connected(graph: Graph, kept: Array, side: int, vertex: int) -> Graph:
    """The part of some edges that a vertex is connected to."""
    from scipy.sparse import coo_array, csgraph

    left, right = graph.left.owners()[kept], graph.left.members[kept]
    size = sum(graph.shape)
    links = coo_array(
        (np.ones(len(left), bool), (left, right.astype(np.int64) + graph.shape[0])), (size, size)
    )
    parts = csgraph.connected_components(links, directed=False)[1]
    connected = parts[left] == parts[vertex + side * graph.shape[0]]
    return graph.keep_edges(np.flatnonzero(kept)[connected])


def compare_models(found: Result, side: int, vertex: int, k: int, watch: Watch) -> list[ModelAnswer]:
    """`found` holds the vertex's communities."""
    assert found.thresholds is not None
    graph, groups, (alpha, beta) = found.graph, found.groups, found.thresholds[:2]
    nothing, name = [np.empty(0, np.int32)] * 2, f"({alpha},{beta})-community"
    communities = [
        ModelAnswer("community", f"{name} {number}", graph.induced(*groups.at(place)), number)
        for place, number in enumerate(groups.ids.tolist())
    ] or [ModelAnswer("community", name, graph.induced(*nothing))]
    largest = maximum_containing(
        graph.sides, (alpha, beta), [vertex if place == side else None for place in (0, 1)], watch
    )
    truss = bitruss_numbers(graph.sides, watch) >= k
    # In an α × β biclique a left vertex has β neighbours, and a right one α.
    core = core_edges(graph.sides, beta, alpha)
    return [
        *communities,
        ModelAnswer("maximum biclique", "maximum biclique", graph.induced(*largest or nothing)),
        ModelAnswer("bitruss", f"{k}-bitruss", _connected(graph, truss, side, vertex)),
        ModelAnswer("core", f"({beta},{alpha})-core", _connected(graph, core, side, vertex)),
    ]
