"""The (α,β)-core and the bitruss."""

from typing import Any, Unpack

from biperc._api.bicliques import prepared
from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.options import (
    GraphOptions,
    checks_options,
)
from biperc._arrays import Array
from biperc._errors import whole_number
from biperc._execution.watch import Advice, Watch
from biperc._model.graph import Graph
from biperc._system.files import StrPath
from biperc._writing.target import TABLES, Target


def _part(graph: Graph, kept: Array, name: str) -> BipartiteGraph:
    return BipartiteGraph._of(graph.keep_edges(kept, f"Kept its {name}."))


@checks_options
def core(
    graph: Any, alpha: int, beta: int, *, max_chance: float | None = None, **options: Unpack[GraphOptions]
) -> BipartiteGraph:
    """Find the (α,β)-core: the largest subgraph in which every vertex has enough neighbours.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The neighbours that each left vertex needs, and each right one.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A `BipartiteGraph`, which may be empty.

    Example:
        >>> biperc.core("examples/southern_women.csv", 4, 4)
        <BipartiteGraph: 14 left, 9 right, 66 edges>
    """
    from biperc._cohesion.core import core_edges

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options)
    return watch.run(lambda: _part(graph, core_edges(graph.sides, *thresholds), f"({alpha},{beta})-core"))


@checks_options
def bitruss_numbers(graph: Any, **options: Unpack[GraphOptions]) -> Array:
    """Find for each edge the largest k whose k-bitruss holds it.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        An array, in the order of `BipartiteGraph.edges`.

    Example:
        >>> pairs = [("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("Cy", "jam")]
        >>> biperc.bitruss_numbers(pairs).tolist()
        [1, 1, 1, 1, 0]
    """
    graph, _, watch = prepared(graph, 1, 1, None, options)
    return _numbers(graph, watch)


def _numbers(graph: Graph, watch: Watch) -> Array:
    from biperc._cohesion import bitruss

    advice = "A core of the graph is far cheaper."
    return watch.run(lambda: bitruss.bitruss_numbers(graph.sides, watch), Advice(advice, advice))


@checks_options
def bitruss(
    graph: Any, k: int, *, max_chance: float | None = None, **options: Unpack[GraphOptions]
) -> BipartiteGraph:
    """Find the k-bitruss: the largest subgraph in which every edge is in enough butterflies.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        k: The butterflies (2 × 2 bicliques) that each edge needs.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A `BipartiteGraph`, which may be empty.

    Example:
        >>> biperc.bitruss("examples/southern_women.csv", 10)
        <BipartiteGraph: 6 left, 8 right, 35 edges>
    """
    least = whole_number("k", k, 0)
    graph, _, watch = prepared(graph, 1, 1, max_chance, options)
    return _part(graph, _numbers(graph, watch) >= least, f"{least}-bitruss")


class Butterflies:
    """What `butterflies` returns.

    Attributes:
        graph: The graph that was counted.
        left, right: Arrays of the butterflies at each vertex, in the order of the graph's labels.

    Example:
        >>> pairs = [("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("Cy", "jam")]
        >>> biperc.butterflies(pairs).left.tolist()
        [1, 1, 0]
    """

    def __init__(self, graph: BipartiteGraph, left: Array, right: Array) -> None:
        self.graph, self.left, self.right = graph, left, right

    @property
    def total(self) -> int:
        """How many the graph has."""
        return sum(self.left.tolist()) // 2

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """Write the columns side, vertex, degree and butterflies.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        from biperc._tables.vertices import vertex_tables

        degrees = [side.lengths for side in self.graph._model.sides]
        tables = vertex_tables(self.graph._model, {"degree": degrees, "butterflies": [self.left, self.right]})
        Target.of(path, format, TABLES, exact_labels).write_tables(tables)


@checks_options
def butterflies(
    graph: Any, *, max_chance: float | None = None, **options: Unpack[GraphOptions]
) -> Butterflies:
    """Count the butterflies (2 × 2 bicliques) that each vertex is in.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        `Butterflies`.

    Example:
        >>> biperc.butterflies("examples/southern_women.csv").total
        341
    """
    from biperc._cohesion.butterflies import vertex_butterflies

    graph, _, watch = prepared(graph, 1, 1, max_chance, options)
    return Butterflies(BipartiteGraph._of(graph), *watch.run(lambda: vertex_butterflies(graph.sides, watch)))
