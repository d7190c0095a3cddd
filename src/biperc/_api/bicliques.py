"""Listing and counting bicliques. `limits` are `time_limit`, `max_memory` and `progress`."""

from collections.abc import Iterator
from typing import Any

from biperc._api.community import Biclique, named_bicliques
from biperc._api.graphs import as_graph
from biperc._errors import whole_number
from biperc._execution.threads import thread_count
from biperc._execution.watch import Advice, Watch, watching
from biperc._graph import BipartiteGraph

FEWER_MAXIMAL = Advice("Larger thresholds leave fewer maximal bicliques to visit.")


def prepared(
    graph: Any, alpha: int, beta: int, max_chance: float | None, limits: dict[str, Any]
) -> tuple[BipartiteGraph, tuple[int, int], Watch]:
    thresholds, watch = (whole_number("alpha", alpha), whole_number("beta", beta)), watching(**limits)
    return watch.run(lambda: as_graph(graph, max_chance)), thresholds, watch


def maximal_bicliques(
    graph: Any, alpha: int = 1, beta: int = 1, *, max_chance: float | None = None, **limits: Any
) -> Iterator[Biclique]:
    """The maximal bicliques with at least `alpha` left and `beta` right vertices, lazily (Algorithm 1).

    >>> sorted(maximal_bicliques([("a", 1), ("a", 2), ("b", 2)]))
    [Biclique(left=('a',), right=(1, 2)), Biclique(left=('a', 'b'), right=(2,))]
    """
    from biperc._bicliques.maximal import maximal_batches

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    return named_bicliques(
        graph, watch.each(maximal_batches(graph._sides, *thresholds, watch), FEWER_MAXIMAL)
    )


def count_maximal_bicliques(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    *,
    threads: int | None = None,
    max_chance: float | None = None,
    **limits: Any,
) -> int:
    """How many `maximal_bicliques` would list."""
    from biperc._bicliques.maximal import count_maximal

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    return watch.run(
        lambda: count_maximal(graph._sides, *thresholds, thread_count(threads), watch), FEWER_MAXIMAL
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

    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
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
