"""The shuffle with which a result is checked."""

from typing import Any, Unpack

import numpy as np

from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.graphs import as_graph
from biperc._api.options import GraphOptions, LimitOptions, among, checks_options
from biperc._errors import whole_number
from biperc._execution.watch import watching
from biperc._model.events import shuffled_events
from biperc._model.graph import Graph
from biperc._model.weights import dealt_out


@checks_options
def shuffled(
    graph: Any,
    seed: int = 0,
    **options: Unpack[GraphOptions],
) -> BipartiteGraph:
    """Make a random graph in which every vertex keeps its label and its degree, and nothing else.

    A graph with times instead keeps who acted on what, and each item's timeline. Who came when is random.
    In a graph with records, each record keeps its left vertices, and takes another's right ones and times.
    Any weights are dealt out among the new edges.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        seed: The same graph and seed give the same shuffle.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A `BipartiteGraph`, in which `discover` should find nothing.

    Example:
        >>> len(biperc.discover(biperc.shuffled("examples/python_imports.csv")))
        0
    """
    seed, watch = whole_number("seed", seed, 0), watching(**among(options, LimitOptions))

    def mixed_edges(real: Graph) -> Graph:
        from biperc._discovery.record_shuffle import shuffled_records
        from biperc._discovery.shuffle import shuffled_lists

        if real.records is not None:
            return shuffled_records(real, seed)
        if real.events is not None:
            change = f"Shuffled each item's times with seed {seed}, keeping every edge."
            return real.shuffled(real.left, shuffled_events(real.events, seed), change)
        mixed = shuffled_lists(real.left, real.shape[1], seed, watch)
        return real.shuffled(mixed, None, f"Shuffled it with seed {seed}, keeping every degree.")

    def job() -> Graph:
        mixed = mixed_edges(real := as_graph(graph, None, options))
        if real.weights is None:
            return mixed
        return mixed.with_weights(dealt_out(real.weights, mixed.n_edges, np.random.default_rng([seed, 1])))

    return BipartiteGraph._of(watch.run(job))
