"""Listing and counting bicliques. `limits` are `time_limit`, `max_memory` and `progress`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from biperc._api.community import Biclique, named_bicliques
from biperc._api.graphs import as_graph, take_tables
from biperc._arrays import Lists, lists_from_pairs
from biperc._errors import whole_number
from biperc._execution.threads import thread_count, watching_on
from biperc._execution.watch import Advice, Watch
from biperc._graph import BipartiteGraph

FEWER_MAXIMAL = Advice("Larger thresholds leave fewer maximal bicliques to visit.")


def prepared(
    graph: Any,
    alpha: int,
    beta: int,
    max_chance: float | None,
    limits: dict[str, Any],
    threads: int | None = None,
) -> tuple[BipartiteGraph, tuple[int, int], Watch]:
    thresholds, tables = (whole_number("alpha", alpha), whole_number("beta", beta)), take_tables(limits)
    watch = watching_on(threads, **limits)[0]
    return watch.run(lambda: as_graph(graph, max_chance, tables)), thresholds, watch


def holding(graph: BipartiteGraph, left: Any, right: Any) -> tuple[Lists, Lists]:
    """The edges among the named vertices' neighbours. Their maximal bicliques are those that hold them."""
    if left is None and right is None:
        return graph._sides
    named = [None if own is None else graph._vertex(side, own) for side, own in enumerate((left, right))]
    near = [None if own is None else graph._sides[side].at(own) for side, own in enumerate(named)]
    side = int(left is not None)
    ties = graph._sides[side].select(near[1 - side])  # type: ignore[arg-type]
    ends = [near[1 - side][ties.owners()], ties.members]  # type: ignore[index]
    if near[1] is not None and near[0] is not None:
        ends = [own[np.isin(ends[1], near[1]) & (named[1] in near[0])] for own in ends]
    lefts, rights = ends[::-1] if side else ends
    return lists_from_pairs(lefts, rights, graph.shape[0]), lists_from_pairs(rights, lefts, graph.shape[1])


def maximal_bicliques(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    left: Any = None,
    right: Any = None,
    max_chance: float | None = None,
    **limits: Any,
) -> Iterator[Biclique]:
    """The maximal bicliques with at least `alpha` left and `beta` right vertices, lazily (Algorithm 1).

    `left` and `right` name vertices that each must hold; the others are then never visited.

    >>> sorted(maximal_bicliques([("a", 1), ("a", 2), ("b", 2)]))
    [Biclique(left=('a',), right=(1, 2)), Biclique(left=('a', 'b'), right=(2,))]
    """
    from biperc._bicliques.maximal import maximal_batches

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    return named_bicliques(
        graph, watch.each(maximal_batches(holding(graph, left, right), *thresholds, watch), FEWER_MAXIMAL)
    )


def count_maximal_bicliques(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    left: Any = None,
    right: Any = None,
    threads: int | None = None,
    max_chance: float | None = None,
    **limits: Any,
) -> int:
    """How many `maximal_bicliques` would list."""
    from biperc._bicliques.maximal import count_maximal

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits, threads)
    return watch.run(
        lambda: count_maximal(holding(graph, left, right), *thresholds, thread_count(threads), watch),
        FEWER_MAXIMAL,
    )


def bicliques(
    graph: Any, alpha: int, beta: int, *, max_chance: float | None = None, **limits: Any
) -> Iterator[Biclique]:
    """The bicliques with exactly `alpha` left and `beta` right vertices, lazily (Algorithm 2)."""
    from biperc._bicliques.exact import exact_batches

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    return named_bicliques(graph, watch.each(exact_batches(graph._sides, *thresholds, watch)))


def count_bicliques(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    threads: int | None = None,
    max_chance: float | None = None,
    **limits: Any,
) -> int:
    """How many `bicliques` would list, however large that is.

    >>> import numpy
    >>> count_bicliques(numpy.ones((40, 40)), 20, 20)
    19001665507723090592400
    """
    from biperc._bicliques.exact import count_exact

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits, threads)
    return watch.run(lambda: count_exact(graph._sides, *thresholds, thread_count(threads), watch))


def largest_members(
    graph: BipartiteGraph, thresholds: tuple[int, int], names: tuple[Any, Any], watch: Watch
) -> Any:
    from biperc._bicliques.maximum import maximum_containing

    vertices = [None if name is None else graph._vertex(side, name) for side, name in enumerate(names)]
    return watch.run(lambda: maximum_containing(graph._sides, thresholds, vertices, watch), FEWER_MAXIMAL)


def maximum_biclique(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    left: Any = None,
    right: Any = None,
    max_chance: float | None = None,
    **limits: Any,
) -> Biclique | None:
    """A biclique with the most edges among those of at least α × β, or None if there is none.

    `left` and `right` name vertices that it must hold.
    """
    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    found = largest_members(graph, thresholds, (left, right), watch)
    return found and Biclique(*(tuple(graph._names(side, own)) for side, own in enumerate(found)))
