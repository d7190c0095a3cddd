"""One vertex's communities beside what the case study's rival models give it."""

import numpy as np

from biperc._analysis.groups import ModelGroup
from biperc._arrays import Array
from biperc._bicliques.maximum import maximum_containing
from biperc._cohesion.bitruss import bitruss_numbers
from biperc._cohesion.core import core_edges
from biperc._communities.settings import Detection
from biperc._execution.watch import Watch
from biperc._graph import BipartiteGraph


def default_k(alpha: int, beta: int) -> int:
    """The case study's: the fewest butterflies at an edge of a biclique one vertex larger than α × β."""
    return max(1, min(alpha * (beta - 1), (alpha - 1) * beta))


def _connected(graph: BipartiteGraph, kept: Array, side: int, vertex: int) -> BipartiteGraph:
    """The part of some edges that a vertex can reach."""
    from scipy.sparse import coo_array, csgraph

    left, right = graph._left.owners()[kept], graph._left.members[kept]
    size = sum(graph.shape)
    links = coo_array(
        (np.ones(len(left), bool), (left, right.astype(np.int64) + graph.shape[0])), (size, size)
    )
    parts = csgraph.connected_components(links, directed=False)[1]
    reached = parts[left] == parts[vertex + side * graph.shape[0]]
    return graph._subgraph(left[reached], right[reached])


def compare_models(found: Detection, side: int, vertex: int, k: int, watch: Watch) -> list[ModelGroup]:
    """`found` holds the vertex's communities."""
    graph, (alpha, beta) = found.graph, found.settings[:2]
    nothing = [np.empty(0, np.int32)] * 2

    def induced(members: list[Array]) -> BipartiteGraph:
        return graph._subgraph(*graph._edges_between(*members))

    groups = [
        ModelGroup(
            "community",
            f"({alpha},{beta})-community {number}",
            induced([side.at(place) for side in found.members]),
            int(number),
        )
        for place, number in enumerate(found.ids)
    ] or [ModelGroup("community", f"({alpha},{beta})-community", induced(nothing))]
    largest = maximum_containing(
        graph._sides, (alpha, beta), [vertex if place == side else None for place in (0, 1)], watch
    )
    truss = bitruss_numbers(graph._sides, watch) >= k
    return [
        *groups,
        ModelGroup("maximum biclique", "maximum biclique", induced(largest or nothing)),
        ModelGroup("bitruss", f"{k}-bitruss", _connected(graph, truss, side, vertex)),
        # In an α × β biclique a left vertex has β neighbours, and a right one α.
        ModelGroup(
            "core",
            f"({beta},{alpha})-core",
            _connected(graph, core_edges(graph._sides, beta, alpha), side, vertex),
        ),
    ]
