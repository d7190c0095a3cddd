"""biperc detect"""

import time
from dataclasses import asdict
from typing import Annotated, Any

from biperc._cli.console import duration, notice, say
from biperc._cli.options import (
    Alpha,
    Beta,
    DropMinimal,
    Filters,
    Input,
    MembersOnly,
    Model,
    Output,
    PlotFile,
    Threads,
    option,
)
from biperc._cli.showing import SUMMARY_ROWS, send_communities, show_communities
from biperc._errors import InputError, counted


def _show_summary(found: Any) -> None:
    say(f"{found._headline()}.")
    memberships = [found._found.memberships(side) for side in (0, 1)]
    if len(found):
        covered = [
            f"{(own > 0).sum():,} of {len(own):,} {side} ({(own > 0).mean():.0%})"
            for own, side in zip(memberships, ("left", "right"), strict=True)
        ]
        say(
            f"They cover {covered[0]} and {covered[1]} vertices; "
            f"{sum((own > 1).sum() for own in memberships):,} are in more than one."
        )
    show_communities(found, SUMMARY_ROWS, 6)


def _show_stats(stats: dict[str, Any], reading_seconds: float) -> None:
    from biperc._execution.memory import format_size, peak_memory

    seconds = {"read": reading_seconds, **stats["seconds"]}
    notice("seconds: " + ", ".join(f"{phase} {own:.3f}" for phase, own in seconds.items()))
    notice(f"peak memory: {format_size(peak_memory())}")
    for name, value in stats.items():
        if name not in ("seconds", "peak_memory"):
            notice(f"{name.replace('_', ' ')}: {value:,}" if isinstance(value, int) else f"{name}: {value}")


def _hint(found: Any) -> str:
    from biperc._analysis.hints import largest_fruitful
    from biperc._execution.watch import watching

    if found.stats["communities"]:
        return f"The filters leave none of the {found.stats['communities']:,} communities."
    best = largest_fruitful(found.graph, found.alpha, found.beta, watching())
    if best is None:
        return "No community: the graph has no edges."
    dropped = ", or leave out --drop-minimal" if found.settings["drop_minimal"] else ""
    return (
        f"No community. The largest thresholds worth trying are -a {best[0]} -b {best[1]}{dropped}; "
        "biperc sweep shows a whole grid."
    )


def _show_estimate(graph: Any, settings: Any, threads: int | None, as_json: bool) -> None:
    import json

    from biperc._api.detection import estimate
    from biperc._execution.memory import format_size

    expected = estimate(graph, settings.alpha, settings.beta, model=settings.model, threads=threads)
    if as_json:
        say(json.dumps(expected._asdict()))
    else:
        say(
            f"Expected: about {duration(expected.seconds)} on {counted(expected.threads, 'thread')}, and "
            f"{format_size(expected.memory)} of memory."
        )
        say(
            "That is from a sample of the search, without reading or writing; it can be off by a factor of 3."
        )


def detect(
    source: Input,
    alpha: Alpha,
    beta: Beta,
    out: Output,
    filters: Filters,
    algorithm: Annotated[
        str,
        option(
            "--algorithm",
            metavar="NAME",
            help="link (the default), or the paper's mbag, pbcpc, pbcpc-plus, biclique, biclique-m or "
            "biclique-p.",
        ),
    ] = "link",
    model: Model = "bcpc",
    drop_minimal: DropMinimal = False,
    count_bicliques: Annotated[
        bool, option("--count-bicliques", help="Count each community's maximal bicliques.")
    ] = False,
    stats: Annotated[bool, option("--stats", help="Show time by phase, peak memory and counts.")] = False,
    estimate: Annotated[bool, option("--estimate", help="Only estimate the run's time and memory.")] = False,
    threads: Threads = None,
    scheduler: Annotated[
        str | None,
        option("--scheduler", metavar="ADDRESS", help="Search on a Dask cluster; local starts one here."),
    ] = None,
    checkpoint: Annotated[
        str | None,
        option("--checkpoint", metavar="DIR", help="Save finished tasks here, and resume from them."),
    ] = None,
    plot: PlotFile = None,
    members_only: MembersOnly = False,
) -> None:
    """Find the communities of a graph.

    -o takes .csv, .tsv, .jsonl, .parquet, .xlsx, .graphml, .gexf, .html (a report) and .biperc (for query).
    """
    from biperc._api.detection import find_communities
    from biperc._cli.delivery import Delivery
    from biperc._communities.settings import Settings
    from biperc._execution.threads import thread_count
    from biperc._writing.target import RESULTS

    settings, threads = Settings(alpha, beta, algorithm, model, drop_minimal).checked(), thread_count(threads)
    if estimate:
        if settings.algorithm != "link":
            raise InputError("Only the algorithm link can be estimated. Leave out --algorithm.")
        if out.output or plot:
            notice("--estimate only prints: -o and --plot write nothing.")
        return _show_estimate(source.read(), settings, threads, out.format in ("json", "jsonl"))
    delivery = Delivery(out, RESULTS, source.path, plot)
    start = time.perf_counter()
    graph = source.read()
    reading_seconds = time.perf_counter() - start
    found = find_communities(
        graph,
        **settings._asdict(),
        **asdict(filters),
        threads=threads,
        scheduler=scheduler,
        checkpoint=checkpoint,
    )
    if resumed := found.stats.get("tasks_resumed"):
        notice(f"Resumed: {resumed:,} of {counted(found.stats['tasks'], 'task')} came from {checkpoint}.")
    if count_bicliques:
        found.biclique_counts(threads=threads)
    if not delivery.targets:
        _show_summary(found)
    send_communities(delivery, found, members_only, found.plot)
    if stats:
        _show_stats(found.stats, reading_seconds)
    if not len(found):
        notice(_hint(found))
    return None
