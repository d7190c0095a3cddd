"""biperc detect"""

import time
from dataclasses import asdict, replace
from typing import Annotated, Any

from biperc._cli.console import notice, say
from biperc._cli.options import (
    Alpha,
    Beta,
    DropMinimal,
    Filters,
    Input,
    MaxChance,
    MembersOnly,
    Model,
    Output,
    PlotFile,
    Stats,
    Threads,
    option,
)
from biperc._cli.showing import SUMMARY_ROWS, send_communities, show_communities, show_stats
from biperc._errors import InputError, counted, duration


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


def _hint(found: Any) -> str:
    from biperc._analysis.hints import largest_fruitful
    from biperc._api.graphs import as_graph
    from biperc._execution.watch import watching

    if found.stats["communities"] and "candidates" in found.stats:
        return (
            f"None of the {found.stats['communities']:,} communities is more than chance. biperc discover "
            "tries many settings."
        )
    if found.stats["communities"]:
        return f"The filters leave none of the {found.stats['communities']:,} communities."
    best = largest_fruitful(
        as_graph(found.graph, found.settings.get("max_chance")), found.alpha, found.beta, watching()
    )
    if best is None:
        return (
            "No community: no edge is that unlikely. Raise --max-chance."
            if found.graph.n_edges
            else "No community: the graph has no edges."
        )
    dropped = ", or leave out --drop-minimal" if found.settings["drop_minimal"] else ""
    return (
        f"No community. The largest thresholds worth trying are -a {best[0]} -b {best[1]}{dropped}; "
        "biperc sweep shows a whole grid."
    )


def _show_estimate(graph: Any, settings: Any, threads: int | None, as_json: bool) -> None:
    import json

    from biperc._api.detection import estimate
    from biperc._execution.memory import format_size

    expected = estimate(
        graph,
        settings.alpha,
        settings.beta,
        model=settings.model,
        threads=threads,
        max_chance=settings.max_chance,
    )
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
    max_chance: MaxChance = None,
    rank: Annotated[
        bool, option("--rank", help="Keep those that are more than chance, best first, without near-copies.")
    ] = False,
    stats: Stats = False,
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

    settings = Settings(alpha, beta, algorithm, model, drop_minimal, max_chance).checked()
    threads = thread_count(threads)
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
        **asdict(replace(filters, top=None) if rank else filters),
        threads=threads,
        scheduler=scheduler,
        checkpoint=checkpoint,
    )
    if resumed := found.stats.get("tasks_resumed"):
        notice(f"Resumed: {resumed:,} of {counted(found.stats['tasks'], 'task')} came from {checkpoint}.")
    if rank:
        found = found.ranked(filters.top, threads=threads)
    if count_bicliques:
        found.biclique_counts(threads=threads)
    if not delivery.targets:
        _show_summary(found)
    send_communities(delivery, found, members_only, found.plot)
    if stats:
        show_stats(found.stats, reading_seconds)
    if not len(found):
        notice(_hint(found))
    return None
