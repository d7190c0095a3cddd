"""Finding what is more than chance."""

import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from biperc._api.compiling import FINDINGS, LINK, REDUCTION, REGIONS
from biperc._api.graphs import as_view
from biperc._api.loading import load
from biperc._api.options import (
    GraphOptions,
    LimitOptions,
    among,
    checks_options,
)
from biperc._api.results import Communities, Findings, Regions
from biperc._api.results.later import Later, findings_of, fit_of
from biperc._api.results.regions import checked_depth
from biperc._api.results.sequence import view_of
from biperc._errors import InputError, whole_number
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.notices import tell
from biperc._execution.runner import Runner, cluster_at
from biperc._execution.threads import watching_on
from biperc._execution.watch import Advice
from biperc._kernels.ahead import expecting
from biperc._model.fit import LEAST_SHARE, MOST_REGIONS
from biperc._model.graph import Graph
from biperc._model.groups import Groups
from biperc._model.lineage import Lineage
from biperc._model.result import Facts, Result
from biperc._model.runs import USUAL_TOP, DiscoverRun, RegionsRun
from biperc._model.tree import USUAL_DEPTH
from biperc._model.windows import Window, checked_window, in_seconds
from biperc._system.files import StrPath
from biperc._system.flags import flag
from biperc._tables.region_listing import list_regions


def _checkpoint(folder: StrPath, graph: Graph, run: DiscoverRun) -> Checkpoint:
    checkpoint = Checkpoint(
        folder,
        {
            "graph": graph.digest(),
            "effort": run.effort,
            "seed": run.seed,
            "window": run.window,
            "times": graph.values_digest(),
        },
    )
    if checkpoint.plan is None:
        checkpoint.begin({})
    return checkpoint


class _Machines(NamedTuple):
    threads: int | None
    scheduler: Any
    checkpoint: StrPath | None


def _checked_run(
    top: int | None, effort: float, seed: int, window: Window | None = None, in_step: bool = False
) -> DiscoverRun:
    if not (isinstance(effort, numbers.Real) and 0 < float(effort) < math.inf):
        raise InputError(f"{flag('--effort')} must be a number above 0, such as 0.5 or 4, not {effort!r}.")
    top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
    length = checked_window(window)
    return DiscoverRun(float(effort), seed, length and in_seconds(length), top, bool(in_step))


class _AtOnce(NamedTuple):
    """What is done on the machines that were given. The rest waits for its first use."""

    findings: bool
    depth: int  # Of the regions, or 0.


class _Since(NamedTuple):
    """The run to start from, and the labels to give."""

    result: Any
    afresh: bool
    labels: Any


def _earlier_result(since: Any, later: Later) -> Result:
    """With its findings and its regions. Plain communities have neither, so their graph is searched."""
    if isinstance(since, str | os.PathLike):
        since = load(since)
    if not isinstance(since, Communities | Regions):
        raise InputError(
            f"{flag('--since')} takes a .biperc file, or what discover or regions returned, "
            f"not {type(since).__name__}."
        )
    if not isinstance(since, Findings | Regions):
        tell("The earlier result holds plain communities, so its findings and regions are worked out first.")
        since = discover(since.graph, threads=later.threads, **later.limits)
    return since._with_regions()


def _next_lineage(earlier: Result, since: _Since) -> Lineage:
    labels = earlier.lineage.labels
    if since.labels is not None:
        from biperc._following.labels import with_labels

        labels = with_labels(labels, since.labels, earlier.keys())
    keys, is_file = set(earlier.keys()), isinstance(since.result, str | os.PathLike)
    return Lineage(
        run=earlier.lineage.run + 1,
        labels={key: label for key, label in labels.items() if key in keys},
        since=earlier.graph.origin.title,
        since_file=Path(since.result).name if is_file else "",
    )


def _check_since(since: _Since) -> None:
    for name, given in (("--afresh", since.afresh), ("--labels", since.labels is not None)):
        if given and since.result is None:
            raise InputError(f"{flag(name)} is about an earlier run. Name its result with {flag('--since')}.")


def _computed(
    graph: Any,
    options: Mapping[str, Any],
    machines: _Machines,
    run: DiscoverRun | RegionsRun,
    depth: int | None,
    at_once: _AtOnce,
    since: _Since,
) -> Any:
    search, count = (run.findings, run.asked_count) if isinstance(run, RegionsRun) else (run, None)
    assert isinstance(search, DiscoverRun)
    threads, scheduler, folder = machines
    later = Later(threads, among(options, LimitOptions))
    watch, cores = watching_on(threads, **later.limits)

    _check_since(since)

    def job() -> Any:
        earlier = None if since.result is None else _earlier_result(since.result, later)
        lineage = Lineage() if earlier is None else _next_lineage(earlier, since)
        view = as_view(graph, options)
        result = Result(
            view._model, search, Groups.none(), Facts(), {}, awaits_findings=True, lineage=lineage
        )
        asked_depth = depth
        if earlier is not None:
            from biperc._following.earlier import Earlier

            later.earlier = Earlier.of(earlier, view._model, bool(since.afresh))
            # Deeper parts would lose their keys.
            asked_depth = depth or (earlier.depth if earlier.depth > USUAL_DEPTH else None)
        checkpoint = None if folder is None else _checkpoint(folder, view._model, search)
        fewer = f"A lower {flag('--effort')} tries fewer settings."
        resumes = f"Finished tasks are kept in {folder}; the same run resumes."
        kernels = [REDUCTION, LINK, FINDINGS] if at_once.findings else []
        kernels += [REGIONS] if at_once.depth else []
        with cluster_at(scheduler, cores, watch) as cluster, expecting(watch, *kernels):
            runner = Runner(cores, watch, cluster, checkpoint)
            if at_once.findings:
                watch.advice = Advice(resumes if checkpoint else fewer, fewer)
                result = findings_of(result, later.earlier, runner)
            result = replace(result, run=run, asked_depth=asked_depth)
            if at_once.depth:
                watch.advice = Advice(resumes if checkpoint else "")
                fit = fit_of(result, later.earlier, count, max(at_once.depth, asked_depth or 0), runner)
                result = replace(result, fit=fit, stats=result.stats | runner.stats())
        if isinstance(run, RegionsRun):
            result = replace(result, regions=list_regions(result, depth or 1))
        return view_of(result, view, later)

    return watch.run(job)


@checks_options
def discover(
    graph: Any,
    top: int | None = 30,
    *,
    effort: float = 1,
    seed: int = 0,
    threads: int | None = None,
    window: Window | None = None,
    scheduler: Any = None,
    checkpoint: StrPath | None = None,
    with_regions: bool = False,
    in_step: bool = False,
    depth: int | None = None,
    since: Any = None,
    afresh: bool = False,
    labels: Any = None,
    **options: Unpack[GraphOptions],
) -> Findings:
    """Find the groups that are denser than their members' popularity explains, with no thresholds to guess.

    Each is an exact community at some settings, and none repeats a better one. With `time_column`, groups
    that act in step are sought too, over a range of windows.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        top: How many to give at most, or None for all.
        effort: Scales the counted work. The same graph, seed and effort always give the same findings.
        seed: For the regions, and for the shuffles against which a lopsided graph is scored.
        threads: By default, every core.
        window: Give only groups that act within this window, and try no other: text such as "15m", a
            `timedelta`, or seconds.
        scheduler, checkpoint: As in `find_communities`. The findings are the same with and without them.
        with_regions: Fit the regions now, on that cluster and checkpoint, and not at their first use.
        in_step: In a log, give only the findings that act in step, the strongest first, up to `top`.
        depth: How deep the tree of regions goes. By default 2, of which `regions` lists only the top.
        since: An earlier result, or its .biperc file. The regions are refitted from its regions, what
            persists keeps its key and its label, and `changes` tells the rest. The findings stay the same.
        afresh: With `since`, fit the regions from new seeds, and only then match them with the earlier ones.
        labels: With `since`, more labels for its keys, as `Findings.with_labels` takes them.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        `Findings`, best first.

    Example:
        >>> findings = biperc.discover("examples/python_imports.csv")
        >>> findings[0].right, findings[0].evidence
        (['lib2to3.fixer_base', 'lib2to3.fixer_util'], '26 times as dense as chance')
    """
    run, depth = (
        _checked_run(top, effort, seed, window, in_step),
        None if depth is None else checked_depth(depth),
    )
    at_once = _AtOnce(findings=True, depth=(depth or USUAL_DEPTH) if with_regions else 0)
    return _computed(
        graph,
        options,
        _Machines(threads, scheduler, checkpoint),
        run,
        depth,
        at_once,
        _Since(since, afresh, labels),
    )


@checks_options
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
    depth: int | None = None,
    with_findings: bool = False,
    since: Any = None,
    afresh: bool = False,
    labels: Any = None,
    **options: Unpack[GraphOptions],
) -> Regions:
    """Fit the few large, overlapping parts of a graph, with the findings that lie in each.

    Unlike a finding, a region is an estimate. Regions come whatever their `p_value`, so look at it.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        count: How many to fit. By default held-out edges decide.
        min_share: Also list a vertex under every other region that has this share of its edges.
        seed: The same graph and seed give the same regions, on any number of threads.
        effort: Scales the search for findings, as in `discover`.
        threads: By default, every core.
        scheduler, checkpoint: As in `find_communities`.
        depth: List the regions' parts too, and theirs, down to this depth. By default only the top is listed,
            and each has its `parts`.
        with_findings: Search for the findings now, and not at their first use.
        since, afresh, labels: As in `discover`. A `count` that is not the earlier one fits afresh.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        `Regions`, largest first.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> [len(region.left) for region in regions], regions.p_value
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
    run = RegionsRun(
        _checked_run(USUAL_TOP, effort, seed), count and int(count), min_share and float(min_share)
    )
    depth = None if depth is None else checked_depth(depth)
    # Work that waits runs here and keeps no checkpoint, so none waits if either was asked for.
    everything = with_findings or scheduler is not None or checkpoint is not None
    at_once = _AtOnce(findings=everything, depth=depth or (USUAL_DEPTH if everything else 1))
    return _computed(
        graph,
        options,
        _Machines(threads, scheduler, checkpoint),
        run,
        depth,
        at_once,
        _Since(since, afresh, labels),
    )
