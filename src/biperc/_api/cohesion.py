"""The (α,β)-core and the bitruss. `limits` are `time_limit`, `max_memory` and `progress`."""

from typing import Any

from biperc._api.bicliques import prepared
from biperc._api.graphs import as_graph
from biperc._arrays import Array
from biperc._errors import whole_number
from biperc._execution.watch import Advice, watching
from biperc._files import StrPath
from biperc._graph import BipartiteGraph
from biperc._writing.target import TABLES, Target


def with_edges(graph: BipartiteGraph, kept: Array, name: str) -> BipartiteGraph:
    return graph._subgraph(graph._left.owners()[kept], graph._left.members[kept], f"Kept its {name}.")


def core(
    graph: Any, alpha: int, beta: int, *, max_chance: float | None = None, **limits: Any
) -> BipartiteGraph:
    """The largest subgraph in which every left vertex has `alpha` neighbours and every right one `beta`."""
    from biperc._cohesion.core import core_edges

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    return watch.run(
        lambda: with_edges(graph, core_edges(graph._sides, *thresholds), f"({alpha},{beta})-core")
    )


def bitruss_numbers(graph: Any, **limits: Any) -> Array:
    """For each edge, in the order of `BipartiteGraph.edges`, the largest k whose k-bitruss holds it."""
    from biperc._cohesion import bitruss

    watch = watching(**limits)
    graph, advice = watch.run(lambda: as_graph(graph)), "A core of the graph is far cheaper."
    return watch.run(lambda: bitruss.bitruss_numbers(graph._sides, watch), Advice(advice, advice))


def bitruss(graph: Any, k: int, *, max_chance: float | None = None, **limits: Any) -> BipartiteGraph:
    """The largest subgraph in which every edge is in `k` butterflies (2 × 2 bicliques)."""
    least, graph = whole_number("k", k, 0), as_graph(graph, max_chance)
    return with_edges(graph, bitruss_numbers(graph, **limits) >= least, f"{least}-bitruss")


class Butterflies:
    """`left` and `right` count the butterflies at each vertex, in the order of the graph's labels."""

    def __init__(self, graph: BipartiteGraph, left: Array, right: Array) -> None:
        self.graph, self.left, self.right = graph, left, right

    @property
    def total(self) -> int:
        return sum(self.left.tolist()) // 2

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """The columns side, vertex, degree and butterflies."""
        from biperc._writing.result_tables import vertex_tables

        degrees = [side.lengths for side in self.graph._sides]
        tables = vertex_tables(self.graph, {"degree": degrees, "butterflies": [self.left, self.right]})
        Target.of(path, format, TABLES, exact_labels).write_tables(tables)


def butterflies(graph: Any, *, max_chance: float | None = None, **limits: Any) -> Butterflies:
    """How many butterflies (2 × 2 bicliques) each vertex is in."""
    from biperc._cohesion.butterflies import vertex_butterflies

    graph, _, watch = prepared(graph, 1, 1, max_chance, limits)
    return Butterflies(graph, *watch.run(lambda: vertex_butterflies(graph._sides, watch)))
