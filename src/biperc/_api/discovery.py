"""Finding what is more than chance, and the shuffle with which to check it."""

import hashlib
import math
import numbers
from typing import Any

from biperc._api.communities import Findings
from biperc._api.graphs import as_graph, take_tables, with_times
from biperc._api.groups import with_enrichment
from biperc._api.regions import Regions
from biperc._errors import InputError, whole_number
from biperc._events import shuffled_events
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.runner import Runner, cluster_at
from biperc._execution.threads import watching_on
from biperc._execution.watch import Advice, watching
from biperc._files import StrPath
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._reading.reading import Column
from biperc._regions.result import LEAST_SHARE, MOST_REGIONS
from biperc._windows import Window, checked_window, in_seconds


def _checkpoint(folder: StrPath, graph: BipartiteGraph, settings: dict[str, Any]) -> Checkpoint:
    times = graph._events and hashlib.sha256(b"".join(part.data for part in graph._events[:3])).hexdigest()
    checkpoint = Checkpoint(folder, {"graph": graph._digest(), **settings, "times": times})
    if checkpoint.plan is None:
        checkpoint.begin({})
    return checkpoint


def _discovered(
    graph: Any,
    top: int | None,
    effort: float,
    seed: int,
    window: Window | None,
    machines: tuple[int | None, Any, StrPath | None],
    counts: list[int | None],
    limits: dict[str, Any],
) -> Findings:
    """`machines` are threads, scheduler and checkpoint. If `counts` has one, regions are fitted."""
    if not (isinstance(effort, numbers.Real) and 0 < float(effort) < math.inf):
        raise InputError(f"{flag('--effort')} must be a number above 0, such as 0.5 or 4, not {effort!r}.")
    top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
    tables, length, (threads, scheduler, folder) = take_tables(limits), checked_window(window), machines
    watch, cores = watching_on(threads, **limits)

    def run() -> Findings:
        from biperc._discovery import discover as method

        whole = as_graph(graph, None, tables)
        settings = {"effort": float(effort), "seed": seed, "window": length and in_seconds(length)}
        checkpoint = None if folder is None else _checkpoint(folder, whole, settings)
        fewer = f"A lower {flag('--effort')} tries fewer settings."
        resumes = f"Finished tasks are kept in {folder}; the same run resumes."
        watch.advice = Advice(resumes if checkpoint else fewer, fewer)
        with cluster_at(scheduler, cores, watch) as cluster:
            runner = Runner(cores, watch, cluster, checkpoint)
            found = Findings(
                with_enrichment(method.discover(whole, top, float(effort), seed, length, runner))
            )
            for count in counts:
                watch.advice = Advice(resumes if checkpoint else "")
                found._fit(count, runner)
                found._found.stats.update(runner.stats())
        return found

    return watch.run(run)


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
    scheduler: Any = None,
    checkpoint: StrPath | None = None,
    with_regions: bool = False,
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
        scheduler, checkpoint: As in `find_communities`. The findings are the same with and without them.
        with_regions: Fit the regions now, on that cluster and checkpoint, and not at their first use.
        limits: `time_limit`, `max_memory` and `progress`; and the tables of `read_graph`.
    """
    graph, machines = with_times(graph, time_column, time_format), (threads, scheduler, checkpoint)
    return _discovered(graph, top, effort, seed, window, machines, [None] * with_regions, limits)


def regions(
    graph: Any,
    count: int | None = None,
    min_share: float | None = None,
    seed: int = 0,
    *,
    effort: float = 1,
    threads: int | None = None,
    scheduler: Any = None,
    checkpoint: StrPath | None = None,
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
        scheduler, checkpoint: As in `find_communities`.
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
    machines, counts = (threads, scheduler, checkpoint), [count and int(count)]
    findings = _discovered(graph, 30, effort, seed, None, machines, counts, limits)
    return Regions(findings, min_share and float(min_share))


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
