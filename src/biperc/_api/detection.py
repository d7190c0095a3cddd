"""Finding communities."""

import functools
from dataclasses import replace
from typing import Any

from biperc._api.bicliques import prepared
from biperc._api.communities import Communities
from biperc._api.graphs import as_graph, take_tables, with_times
from biperc._api.groups import with_enrichment
from biperc._communities.settings import ENGINES, Detection, Estimate, Settings
from biperc._errors import InputError, whole_number
from biperc._events import Timing
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.runner import cluster_at
from biperc._execution.threads import watching_on
from biperc._execution.watch import Progress, Watch
from biperc._files import StrPath
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._reading.reading import Column
from biperc._windows import Window


def _occasions(graph: BipartiteGraph, settings: Settings) -> Any:
    if settings.window is None:  # Then their kernels need not be loaded.
        return None
    from biperc._discovery.occasions import occasions_for

    return occasions_for(graph, settings)


def _searched(source: Any, settings: Settings) -> BipartiteGraph:
    whole = as_graph(source)
    occasions = _occasions(whole, settings)
    return as_graph(occasions.graph if occasions else whole, settings.max_chance)


def _run(
    source: Any,
    settings: Settings,
    filters: tuple[int, int, int | None],
    threads: int,
    scheduler: Any,
    folder: StrPath | None,
    watch: Watch,
) -> Detection:
    whole = as_graph(source)
    occasions = _occasions(whole, settings)
    graph, checkpoint = as_graph(occasions.graph if occasions else whole, settings.max_chance), None
    if folder is not None:
        checkpoint = Checkpoint(
            folder,
            {
                "graph": graph._digest(),
                "alpha": settings.alpha,
                "beta": settings.beta,
                "model": settings.model,
            },
        )
    from biperc._communities.detect import detect
    from biperc._communities.tasks import Options
    from biperc._communities.wanted import Wanted

    top = None if occasions and filters[1] > 1 else filters[2]  # Several occasions can be of one item.
    wanted = Wanted.of((settings.alpha, settings.beta), settings.drop_minimal, *filters[:2], top)
    with cluster_at(scheduler, threads, watch) as cluster:
        options = Options(threads, wanted=wanted, cluster=cluster, checkpoint=checkpoint, resumable=True)
        found = replace(detect(graph, settings, options, watch), graph=whole)
    if occasions:
        accounts, lists = found.members
        found = replace(found, members=(accounts, occasions.as_items(lists)), timing=occasions.timing(lists))
    elif whole.has_times:
        found = replace(found, timing=Timing.of_none(len(found)))
    return found.filtered(*filters)


def find_communities(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    algorithm: str = "auto",
    model: str = "bcpc",
    drop_minimal: bool = False,
    threads: int | None = None,
    min_left: int = 1,
    min_right: int = 1,
    top: int | None = None,
    scheduler: Any = None,
    checkpoint: StrPath | None = None,
    time_limit: float | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
    max_chance: float | None = None,
    time_column: Column | None = None,
    time_format: str | None = None,
    window: Window | None = None,
    **tables: Any,
) -> Communities:
    """The (α,β)-biclique percolation communities of a graph, exactly.

    Two maximal bicliques are adjacent if they share `alpha` left and `beta` right vertices. A community is
    the vertices of a connected set of those with at least that many.

    Args:
        graph: A `BipartiteGraph`, or anything that `read_graph` takes.
        algorithm: "auto" chooses between the engines "link" and "sink". They and the paper's six give the
            same answer.
        model: "lehmann" joins bicliques that share one vertex fewer on each side.
        drop_minimal: Leave out communities of exactly α × β vertices, as the authors' program does.
        threads: By default, every core.
        min_left, min_right, top: As in `Communities.filter`.
        scheduler: A Dask `Client`, a scheduler's address, or "local".
        checkpoint: A folder in which finished tasks are saved, and from which the same call resumes.
        time_limit, max_memory: Seconds, and bytes or text such as "8G". Passing one raises `LimitError`.
        progress: Called now and then with the phase and the share of it that is done, or None.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        time_column, time_format: As in `read_graph`.
        window: Join accounts to their items' occasions of at most this length, in place of the items: text
            such as "15m", a `timedelta`, or seconds. `beta` then counts occasions.
        tables: `left_table`, `right_table` and their options, as `read_graph` takes them.
    """
    settings = Settings(alpha, beta, algorithm, model, drop_minimal, max_chance, window).checked()
    for name, value in (("min_left", min_left), ("min_right", min_right), ("top", top or 0)):
        whole_number(name, value, 0)
    if settings.algorithm not in ENGINES and (scheduler is not None or checkpoint is not None):
        raise InputError(
            f"The algorithm {algorithm} runs in one piece on one thread. "
            "Use auto, link or sink with a scheduler or a checkpoint."
        )
    watch, cores = watching_on(threads, time_limit=time_limit, max_memory=max_memory, progress=progress)
    asked = take_tables(tables)
    if tables:
        raise TypeError(f"find_communities() got an unexpected keyword argument {next(iter(tables))!r}")

    def run() -> Detection:
        whole, filters = (
            as_graph(with_times(graph, time_column, time_format), None, asked),
            (min_left, min_right, top),
        )
        return with_enrichment(_run(whole, settings, filters, cores, scheduler, checkpoint, watch))

    return Communities(watch.run(run))


def estimate(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    model: str = "bcpc",
    threads: int | None = None,
    max_chance: float | None = None,
    algorithm: str = "auto",
    drop_minimal: bool = False,
    window: Window | None = None,
    **limits: Any,
) -> Estimate:
    """The time and memory that `find_communities` is expected to need here, from a sample of its search."""
    from biperc._communities.estimate import estimate_run
    from biperc._communities.tasks import Options
    from biperc._communities.wanted import Wanted

    settings = Settings(alpha, beta, algorithm, model, drop_minimal, max_chance, window).checked()
    watch, cores = watching_on(threads, **limits)
    if settings.algorithm not in ENGINES:
        raise InputError(f"Only the engines link and sink can be estimated. Leave out {flag('--algorithm')}.")
    wanted = Wanted.of((settings.alpha, settings.beta), settings.drop_minimal, 1, 1, None)
    options = Options(cores, lehmann=settings.model == "lehmann", wanted=wanted)
    return watch.run(lambda: estimate_run(_searched(graph, settings)._sides, settings, options, watch))


def largest_thresholds(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    max_chance: float | None = None,
    window: Window | None = None,
    **limits: Any,
) -> tuple[int, int] | None:
    """Where α and β give no community, large thresholds below them that do. None if there is no edge."""
    from biperc._analysis.hints import largest_fruitful

    if window is not None:
        graph = functools.partial(_searched, graph, Settings(1, 1, window=window).checked())
    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, limits)
    return watch.run(lambda: largest_fruitful(graph, *thresholds, watch))
