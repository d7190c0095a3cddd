"""Finding what is more than chance, and the shuffle with which to check it."""

import math
import numbers
from typing import Any

from biperc._api.communities import Findings, with_enrichment
from biperc._api.graphs import as_graph, take_tables
from biperc._errors import InputError, whole_number
from biperc._execution.threads import thread_count
from biperc._execution.watch import watching
from biperc._flags import flag
from biperc._graph import BipartiteGraph


def discover(
    graph: Any,
    top: int | None = 30,
    *,
    effort: float = 1,
    seed: int = 0,
    threads: int | None = None,
    **limits: Any,
) -> Findings:
    """The groups that are denser than their members' popularity explains, best first.

    Each is an exact community at some settings, and none repeats a better one.

    Args:
        graph: A `BipartiteGraph`, or anything that `read_graph` takes.
        top: How many to give at most, or None for all.
        effort: Scales the counted work. The same graph, seed and effort always give the same findings.
        seed: For the shuffles against which a lopsided graph is scored. No other step is random.
        limits: `time_limit`, `max_memory` and `progress`; and the tables of `read_graph`.
    """
    if not (isinstance(effort, numbers.Real) and 0 < float(effort) < math.inf):
        raise InputError(f"{flag('--effort')} must be a number above 0, such as 0.5 or 4, not {effort!r}.")
    top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
    tables = take_tables(limits)
    cores, watch = thread_count(threads), watching(**limits)

    def run() -> Findings:
        from biperc._discovery import discover as method

        return Findings(
            with_enrichment(
                method.discover(as_graph(graph, None, tables), top, float(effort), seed, cores, watch)
            )
        )

    return watch.run(run)


def shuffled(graph: Any, seed: int = 0, **limits: Any) -> BipartiteGraph:
    """A random graph in which every vertex keeps its label and its degree, and nothing else."""
    seed, watch = whole_number("seed", seed, 0), watching(**limits)

    def run() -> BipartiteGraph:
        from biperc._discovery.shuffle import shuffled_lists

        real = as_graph(graph)
        mixed = BipartiteGraph._from_lists(
            real._labels, shuffled_lists(real._left, real.shape[1], seed, watch)
        )
        return mixed._made_from(real, f"Shuffled it with seed {seed}, keeping every degree.")

    return watch.run(run)
