"""Finding communities."""

from dataclasses import replace
from typing import Any, NamedTuple, Unpack

from biperc._api.compiling import LINK, ORDER, REDUCTION
from biperc._api.graphs import as_view
from biperc._api.options import GraphOptions, LimitOptions, SourceOptions, among, checks_options
from biperc._api.results import Communities
from biperc._api.results.later import Later, searched_graph
from biperc._attributes.enrichment import with_enrichment
from biperc._errors import InputError, whole_number
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.runner import cluster_at
from biperc._execution.threads import watching_on
from biperc._execution.watch import Progress, Watch
from biperc._kernels.ahead import expecting
from biperc._model.events import Timing
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._model.runs import ENGINES, DetectRun
from biperc._model.windows import Window
from biperc._system.files import StrPath
from biperc._system.flags import flag

_WORTH_DEFERRING = 100_000  # Communities. So many are sorted only when more than the first are needed.


class Estimate(NamedTuple):
    """What `estimate` expects a run to need.

    Attributes:
        seconds: Of the search, without reading or writing.
        memory: Bytes, for the whole process.
        threads: On how many.

    Example:
        >>> biperc.estimate("examples/southern_women.csv", 3, 3, threads=1).threads
        1
    """

    seconds: float
    memory: int
    threads: int


def _detected(
    whole: Graph,
    run: DetectRun,
    filters: tuple[int, int, int | None],
    threads: int,
    scheduler: Any,
    folder: StrPath | None,
    watch: Watch,
) -> tuple[Result, bool]:
    """The result, and whether it is in order yet."""
    (graph, occasions), checkpoint = searched_graph(whole, run), None
    if folder is not None:
        question = {"graph": graph.digest(), "alpha": run.alpha, "beta": run.beta, "model": run.model}
        checkpoint = Checkpoint(folder, question)
    from biperc._communities.detect import detect_in_any_order, put_in_order
    from biperc._communities.tasks import Options
    from biperc._communities.wanted import Wanted

    top = None if occasions and filters[1] > 1 else filters[2]  # Several occasions can be of one item.
    wanted = Wanted.of((run.alpha, run.beta), run.drop_minimal, *filters[:2], top)
    kernels = (REDUCTION, LINK, ORDER) if run.algorithm in ("auto", "link") else ()
    with cluster_at(scheduler, threads, watch) as cluster, expecting(watch, *kernels):
        options = Options(threads, wanted=wanted, cluster=cluster, checkpoint=checkpoint, resumable=True)
        found = detect_in_any_order(graph, run, options, watch)
        needs_order = whole.events or any(whole.tables) or filters != (1, 1, None)
        if not needs_order and _WORTH_DEFERRING < len(found.groups) == found.facts.communities:
            return replace(found, graph=whole), False
        found = put_in_order(found, threads, watch)
    groups = found.groups
    if occasions:
        accounts, lists = groups.members
        groups = replace(
            groups, members=(accounts, occasions.as_items(lists)), timing=occasions.timing(lists)
        )
    elif whole.events:
        groups = replace(groups, timing=Timing.of_none(len(groups)))
    return replace(found, graph=whole, groups=with_enrichment(whole, groups.filtered(*filters))), True


@checks_options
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
    window: Window | None = None,
    **options: Unpack[SourceOptions],
) -> Communities:
    """Find the (α,β)-biclique percolation communities of a graph, exactly.

    Two maximal bicliques are adjacent if they share `alpha` left and `beta` right vertices. A community is
    the vertices of a connected set of those with at least that many.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: How many left vertices, and how many right ones, bicliques must share.
        algorithm: "auto" chooses between the engines "link" and "sink". They and the paper's six give the
            same answer.
        model: "lehmann" joins bicliques that share one vertex fewer on each side.
        drop_minimal: Leave out communities of exactly α × β vertices, as the authors' program does.
        threads: By default, every core.
        min_left, min_right, top: As in `Communities.filter`.
        scheduler: A Dask `Client`, a scheduler's address, or "local".
        checkpoint: A folder in which finished tasks are saved, and from which the same call resumes.
        time_limit, max_memory, progress: See `LimitOptions`.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        window: Join accounts to their items' occasions of at most this length, in place of the items: text
            such as "15m", a `timedelta`, or seconds. `beta` then counts occasions. It needs `time_column`.
        options: See `ReadingOptions`.

    Returns:
        `Communities`, largest first.

    Example:
        >>> found = biperc.find_communities("examples/southern_women.csv", 3, 3)
        >>> len(found), found[0].shape
        (8, (8, 8))
    """
    run = DetectRun(alpha, beta, algorithm, model, drop_minimal, max_chance, window).checked()
    for name, value in (("min_left", min_left), ("min_right", min_right), ("top", top or 0)):
        whole_number(name, value, 0)
    if run.algorithm not in ENGINES and (scheduler is not None or checkpoint is not None):
        raise InputError(
            f"The algorithm {algorithm} runs in one piece on one thread. "
            "Use auto, link or sink with a scheduler or a checkpoint."
        )
    limits: dict[str, Any] = {"time_limit": time_limit, "max_memory": max_memory, "progress": progress}
    watch, cores = watching_on(threads, **limits)

    def job() -> Communities:
        view, filters = as_view(graph, options), (min_left, min_right, top)
        result, in_order = _detected(view._model, run, filters, cores, scheduler, checkpoint, watch)
        found = Communities(result, view, Later(threads, limits))
        found._in_order = in_order
        return found

    return watch.run(job)


@checks_options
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
    **options: Unpack[GraphOptions],
) -> Estimate:
    """Estimate what `find_communities` will need on this machine, from a sample of its search.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: How many left vertices, and how many right ones, bicliques must share.
        model, threads, max_chance, algorithm, drop_minimal, window: As in `find_communities`.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        An `Estimate`. It can be off by a factor of 2 or 3.

    Example:
        >>> seconds, memory, threads = biperc.estimate("examples/southern_women.csv", 3, 3)
        >>> memory > 0
        True
    """
    from biperc._communities.estimate import estimate_run
    from biperc._communities.tasks import Options
    from biperc._communities.wanted import Wanted

    run = DetectRun(alpha, beta, algorithm, model, drop_minimal, max_chance, window).checked()
    watch, cores = watching_on(threads, **among(options, LimitOptions))
    if run.algorithm not in ENGINES:
        raise InputError(f"Only the engines link and sink can be estimated. Leave out {flag('--algorithm')}.")
    wanted = Wanted.of((run.alpha, run.beta), run.drop_minimal, 1, 1, None)
    search = Options(cores, lehmann=run.model == "lehmann", wanted=wanted)

    def job() -> Estimate:
        searched, _ = searched_graph(as_view(graph, options)._model, run)
        return Estimate(*estimate_run(searched.sides, run, search, watch), cores)

    return watch.run(job)


@checks_options
def largest_thresholds(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    max_chance: float | None = None,
    window: Window | None = None,
    **options: Unpack[GraphOptions],
) -> tuple[int, int] | None:
    """Find large thresholds that give a community, for where yours give none.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The most that they may be.
        max_chance, window: As in `find_communities`.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        α and β, or None if there is no edge.

    Example:
        >>> biperc.largest_thresholds("examples/southern_women.csv", 9, 9)
        (5, 4)
    """
    from biperc._analysis.hints import largest_fruitful

    run = DetectRun(alpha, beta, max_chance=max_chance, window=window).checked()
    watch, _ = watching_on(None, **among(options, LimitOptions))

    def job() -> tuple[int, int] | None:
        # An occasion of one account counts too, as a threshold of 1 may be the answer.
        searched, _ = searched_graph(as_view(graph, options)._model, run._replace(alpha=1))
        return largest_fruitful(searched, run.alpha, run.beta, watch)

    return watch.run(job)
