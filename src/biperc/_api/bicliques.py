"""Listing and counting bicliques."""

from collections.abc import Iterator, Mapping
from typing import Any, Unpack

import numpy as np

from biperc._api.biclique import Biclique, named_bicliques
from biperc._api.graphs import as_graph
from biperc._api.options import (
    GraphOptions,
    LimitOptions,
    VertexOptions,
    among,
    checks_options,
)
from biperc._arrays import Lists, lists_from_pairs
from biperc._errors import whole_number
from biperc._execution.threads import thread_count, watching_on
from biperc._execution.watch import Advice, Watch
from biperc._model.graph import Graph
from biperc._model.lookup import find_vertex

FEWER_MAXIMAL = Advice("Larger thresholds leave fewer maximal bicliques to visit.")


def prepared(
    graph: Any,
    alpha: int,
    beta: int,
    max_chance: float | None,
    options: Mapping[str, Any],
    threads: int | None = None,
) -> tuple[Graph, tuple[int, int], Watch]:
    thresholds = whole_number("alpha", alpha), whole_number("beta", beta)
    watch = watching_on(threads, **among(options, LimitOptions))[0]
    return watch.run(lambda: as_graph(graph, max_chance, options)), thresholds, watch


def holding(graph: Graph, left: Any, right: Any) -> tuple[Lists, Lists]:
    """The edges among the named vertices' neighbours. Their maximal bicliques are those that hold them."""
    if left is None and right is None:
        return graph.sides
    named = [
        None if name is None else find_vertex(graph, side, name) for side, name in enumerate((left, right))
    ]
    near = [None if vertex is None else graph.sides[side].at(vertex) for side, vertex in enumerate(named)]
    side = int(left is not None)
    ties = graph.sides[side].select(near[1 - side])  # type: ignore[arg-type]
    ends = [near[1 - side][ties.owners()], ties.members]  # type: ignore[index]
    if near[1] is not None and near[0] is not None:
        ends = [vertices[np.isin(ends[1], near[1]) & (named[1] in near[0])] for vertices in ends]
    lefts, rights = ends[::-1] if side else ends
    return lists_from_pairs(lefts, rights, graph.shape[0]), lists_from_pairs(rights, lefts, graph.shape[1])


@checks_options
def maximal_bicliques(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    left: Any = None,
    right: Any = None,
    max_chance: float | None = None,
    **options: Unpack[VertexOptions],
) -> Iterator[Biclique]:
    """List the bicliques to which no vertex can be added (the paper's Algorithm 1).

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The least number of left vertices, and of right ones.
        left, right: A vertex that each must hold, by its id or its name. The others are then never visited.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A lazy iterator of `Biclique`, in no fixed order.

    Example:
        >>> sorted(biperc.maximal_bicliques([("a", 1), ("a", 2), ("b", 2)]))
        [Biclique(left=('a',), right=(1, 2)), Biclique(left=('a', 'b'), right=(2,))]
    """
    from biperc._bicliques.maximal import maximal_batches

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options)
    return named_bicliques(
        graph, watch.each(maximal_batches(holding(graph, left, right), *thresholds, watch), FEWER_MAXIMAL)
    )


@checks_options
def count_maximal_bicliques(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    left: Any = None,
    right: Any = None,
    threads: int | None = None,
    max_chance: float | None = None,
    **options: Unpack[VertexOptions],
) -> int:
    """Count the bicliques to which no vertex can be added.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The least number of left vertices, and of right ones.
        left, right: A vertex that each must hold, by its id or its name.
        threads: By default, every core.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        How many `maximal_bicliques` would list.

    Example:
        >>> biperc.count_maximal_bicliques("examples/southern_women.csv", 3, 3)
        22
    """
    from biperc._bicliques.maximal import count_maximal

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options, threads)
    return watch.run(
        lambda: count_maximal(holding(graph, left, right), *thresholds, thread_count(threads), watch),
        FEWER_MAXIMAL,
    )


@checks_options
def bicliques(
    graph: Any, alpha: int, beta: int, *, max_chance: float | None = None, **options: Unpack[GraphOptions]
) -> Iterator[Biclique]:
    """List the bicliques of exactly one size, maximal or not (the paper's Algorithm 2).

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The number of left vertices, and of right ones.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A lazy iterator of `Biclique`, in no fixed order.

    Example:
        >>> pairs = [("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("Cy", "jam")]
        >>> list(biperc.bicliques(pairs, 3, 1))
        [Biclique(left=('Ada', 'Bo', 'Cy'), right=('jam',))]
    """
    from biperc._bicliques.exact import exact_batches

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options)
    return named_bicliques(graph, watch.each(exact_batches(graph.sides, *thresholds, watch)))


@checks_options
def count_bicliques(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    threads: int | None = None,
    max_chance: float | None = None,
    **options: Unpack[GraphOptions],
) -> int:
    """Count the bicliques of exactly one size, without listing them.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The number of left vertices, and of right ones.
        threads: By default, every core.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        How many `bicliques` would list, however large that is.

    Example:
        >>> import numpy
        >>> biperc.count_bicliques(numpy.ones((40, 40)), 20, 20)
        19001665507723090592400
    """
    from biperc._bicliques.exact import count_exact

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options, threads)
    return watch.run(lambda: count_exact(graph.sides, *thresholds, thread_count(threads), watch))


def largest_members(graph: Graph, thresholds: tuple[int, int], names: tuple[Any, Any], watch: Watch) -> Any:
    from biperc._bicliques.maximum import maximum_containing

    vertices = [None if name is None else find_vertex(graph, side, name) for side, name in enumerate(names)]
    return watch.run(lambda: maximum_containing(graph.sides, thresholds, vertices, watch), FEWER_MAXIMAL)


@checks_options
def maximum_biclique(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    left: Any = None,
    right: Any = None,
    max_chance: float | None = None,
    **options: Unpack[VertexOptions],
) -> Biclique | None:
    """Find a biclique with the most edges.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The least number of left vertices, and of right ones.
        left, right: A vertex that it must hold, by its id or its name.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A `Biclique`, or None if there is none of that size.

    Example:
        >>> pairs = [("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("Cy", "jam")]
        >>> biperc.maximum_biclique(pairs)
        Biclique(left=('Ada', 'Bo'), right=('jam', 'tea'))
    """
    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options)
    found = largest_members(graph, thresholds, (left, right), watch)
    return found and Biclique(
        *(tuple(graph.labels_of(side, vertices)) for side, vertices in enumerate(found))
    )
