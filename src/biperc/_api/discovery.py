"""Finding what is more than chance, and the shuffle with which to check it."""

import math
import numbers
from typing import Any

from biperc._api.communities import Findings
from biperc._api.graphs import as_graph, take_tables, with_times
from biperc._api.groups import with_enrichment
from biperc._api.regions import Regions
from biperc._errors import InputError, whole_number
from biperc._events import shuffled_events
from biperc._execution.threads import watching_on
from biperc._execution.watch import watching
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._reading.reading import Column
from biperc._regions.result import LEAST_SHARE, MOST_REGIONS
from biperc._windows import Window, checked_window


def discover(
    graph: Any,
    top: int | None = 30,
    *,
    effort: float = 1,
    seed: int = 0,
    threads: int | None = None,
    time_column: Column | None = None,
    time_format: str | None = None,
    window: Window | None = None,
    **limits: Any,
) -> Findings:
    """The groups that are denser than their members' popularity explains, best first.

    Each is an exact community at some settings, and none repeats a better one.

    Args:
        graph: A `BipartiteGraph`, or anything that `read_graph` takes.
        top: How many to give at most, or None for all.
        effort: Scales the counted work. The same graph, seed and effort always give the same findings.
        seed: For the regions, and for the shuffles against which a lopsided graph is scored.
        time_column, time_format: As in `read_graph`. In a graph with times, groups that act in step are
            sought too, over a ladder of windows.
        window: Seek only those, and only at this one: text such as "15m", a `timedelta`, or seconds.
        limits: `time_limit`, `max_memory` and `progress`; and the tables of `read_graph`.
    """
    if not (isinstance(effort, numbers.Real) and 0 < float(effort) < math.inf):
        raise InputError(f"{flag('--effort')} must be a number above 0, such as 0.5 or 4, not {effort!r}.")
    top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
    tables, length = take_tables(limits), checked_window(window)
    watch, cores = watching_on(threads, **limits)

    def run() -> Findings:
        from biperc._discovery import discover as method

        whole = as_graph(with_times(graph, time_column, time_format), None, tables)
        return Findings(
            with_enrichment(method.discover(whole, top, float(effort), seed, length, cores, watch))
        )

    return watch.run(run)


def regions(
    graph: Any,
    count: int | None = None,
    min_share: float | None = None,
    seed: int = 0,
    *,
    effort: float = 1,
    threads: int | None = None,
    **limits: Any,
) -> Regions:
    """The few large, overlapping parts of a graph, largest first, with the findings that lie in each.

    Unlike a finding, a region is a fitted estimate. Regions come whatever their `p_value`, so look at it.

    Args:
        graph: A `BipartiteGraph`, or anything that `read_graph` takes.
        count: How many to fit. By default held-out edges decide.
        min_share: Also list a vertex under every other region that has this share of its edges.
        seed: The same graph and seed give the same regions, on any number of threads.
        effort: Scales the search for findings, as in `discover`.
        limits: `time_limit`, `max_memory` and `progress`; and the tables of `read_graph`.

    >>> import biperc
    >>> found = biperc.regions("examples/southern_women.csv")
    >>> [len(region.left) for region in found], found.p_value
    ([9, 9], 0.01)
    """
    if count is not None and whole_number("count", count) > MOST_REGIONS:
        raise InputError(
            f"{flag('--count')} must be at most {MOST_REGIONS}, not {count}. Regions are a few large parts; "
            "discover finds many small groups."
        )
    if min_share is not None and not (isinstance(min_share, numbers.Real) and LEAST_SHARE <= min_share <= 1):
        raise InputError(
            f"{flag('--min-share')} must be from {LEAST_SHARE} to 1, such as 0.25, not {min_share!r}."
        )
    tables, watch = take_tables(limits), watching(**limits)

    def run() -> Regions:
        findings = discover(graph, effort=effort, seed=seed, threads=threads, **tables)
        findings._fit(count and int(count))
        return Regions(findings, min_share and float(min_share))

    return watch.run(run)


def shuffled(
    graph: Any,
    seed: int = 0,
    *,
    time_column: Column | None = None,
    time_format: str | None = None,
    **limits: Any,
) -> BipartiteGraph:
    """A random graph in which every vertex keeps its label and its degree, and nothing else.

    A graph with times instead keeps who acted on what, and each item's timeline. Who came when is random.
    """
    seed, watch = whole_number("seed", seed, 0), watching(**limits)

    def run() -> BipartiteGraph:
        from biperc._discovery.shuffle import shuffled_lists

        real = as_graph(with_times(graph, time_column, time_format))
        if real._events is not None:
            mixed = BipartiteGraph._from_lists(real._labels, real._left)
            mixed._events = shuffled_events(real._events, seed)
            return mixed._made_from(real, f"Shuffled each item's times with seed {seed}, keeping every edge.")
        mixed = BipartiteGraph._from_lists(
            real._labels, shuffled_lists(real._left, real.shape[1], seed, watch)
        )
        return mixed._made_from(real, f"Shuffled it with seed {seed}, keeping every degree.")

    return watch.run(run)
