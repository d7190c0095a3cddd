"""biperc detect"""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, replace
from typing import Annotated

import biperc
from biperc._cli.console import notice, say
from biperc._cli.delivery import RESULTS, Delivery
from biperc._cli.options import (
    ADVANCED,
    Alpha,
    Beta,
    CheckpointFolder,
    DropMinimal,
    Filters,
    MaxChance,
    MembersOnly,
    Model,
    Output,
    Plot,
    Scheduler,
    Stats,
    SummaryFile,
    Threads,
    Window,
)
from biperc._cli.parameters import option
from biperc._cli.showing import SUMMARY_ROWS, send_communities, show_communities, show_stats, tell_resumed
from biperc._cli.sources import Log
from biperc._errors import counted, duration
from biperc._execution.memory import format_size

EXAMPLES = (
    "biperc detect purchases.csv -a 3 -b 3",
    "biperc detect purchases.csv -a 3 -b 3 --rank -o report.html",
)


def _show_summary(found: biperc.Communities) -> None:
    say(f"{found.headline}.")
    memberships = {side: found.memberships(side) for side in ("left", "right")}
    if len(found):
        left, right = (
            f"{(counts > 0).sum():,} of {len(counts):,} {side} ({(counts > 0).mean():.0%})"
            for side, counts in memberships.items()
        )
        say(
            f"They cover {left} and {right} vertices; "
            f"{sum((counts > 1).sum() for counts in memberships.values()):,} are in more than one."
        )
    show_communities(found, SUMMARY_ROWS, 6)


def _hint(found: biperc.Communities) -> str:
    if count := found.total:
        ranked = " that is more than chance. biperc discover tries many settings" * isinstance(
            found, biperc.Findings
        )
        return f"The filters leave none of the {count:,} communities{ranked}."
    best = biperc.largest_thresholds(
        found.graph,
        found.settings["alpha"],
        found.settings["beta"],
        max_chance=found.settings.get("max_chance"),
        window=found.settings.get("window"),
    )
    if best is None:
        return "No community: " + (
            "no edge is that unlikely. Raise --max-chance."
            if found.graph.n_edges
            else "the graph has no edges."
        )
    dropped = ", or leave out --drop-minimal" if found.settings["drop_minimal"] else ""
    return (
        f"No community. The largest thresholds worth trying are -a {best[0]} -b {best[1]}{dropped}; biperc "
        "sweep shows a whole grid."
    )


def _show_estimate(expected: biperc.Estimate, out: Output) -> None:
    if out.format in ("json", "jsonl"):
        return say(json.dumps(expected._asdict()))
    say(
        f"Expected: about {duration(expected.seconds)} on {counted(expected.threads, 'thread')}, and "
        f"{format_size(expected.memory)} of memory."
    )
    return say(
        "That is from a sample of the search, without reading or writing; it can be off by a factor of "
        "2 or 3."
    )


@dataclass
class Engine:
    algorithm: Annotated[
        str,
        option(
            "--algorithm",
            metavar="NAME",
            panel=ADVANCED,
            help="auto (the default) chooses the engine link or sink. The paper's are mbag, pbcpc, "
            "pbcpc-plus, biclique, biclique-m and biclique-p.",
        ),
    ] = "auto"
    model: Model = "bcpc"
    threads: Threads = None
    scheduler: Scheduler = None
    checkpoint: CheckpointFolder = None


def detect(
    source: Log,
    alpha: Alpha,
    beta: Beta,
    out: Output,
    figure: Plot,
    filters: Filters,
    engine: Engine,
    rank: Annotated[
        bool,
        option("--rank", help="Keep those that are more than chance, best first, and merge similar ones."),
    ] = False,
    max_chance: MaxChance = None,
    window: Window = None,
    drop_minimal: DropMinimal = False,
    estimate: Annotated[bool, option("--estimate", help="Only estimate the run's time and memory.")] = False,
    summary: SummaryFile = None,
    members_only: MembersOnly = False,
    count_bicliques: Annotated[
        bool, option("--count-bicliques", panel=ADVANCED, help="Count each community's maximal bicliques.")
    ] = False,
    stats: Stats = False,
) -> None:
    """Find all communities at thresholds of your own.

    -o takes .csv, .tsv, .jsonl, .parquet, .xlsx, .graphml, .gexf, .html (a report) and .biperc (for query).
    """
    if estimate:
        if out.output or figure.plot or summary:
            notice("--estimate only prints: -o, --plot and --summary write nothing.")
        return _show_estimate(
            biperc.estimate(
                source.read,
                alpha,
                beta,
                model=engine.model,
                threads=engine.threads,
                max_chance=max_chance,
                algorithm=engine.algorithm,
                drop_minimal=drop_minimal,
                window=window,
            ),
            out,
        )
    delivery = Delivery(out, RESULTS, source.files(), figure, summary)
    options = asdict(engine) | asdict(replace(filters, top=None) if rank else filters)
    found = biperc.find_communities(
        source.read, alpha, beta, drop_minimal=drop_minimal, max_chance=max_chance, window=window, **options
    )
    if source.time_column and not window:
        notice("Without --window, the times play no part in these communities.")
    tell_resumed(found, engine.checkpoint)
    if rank:
        found = found.ranked(filters.top, threads=engine.threads)
    if count_bicliques:
        found.biclique_counts(threads=engine.threads)
    if delivery.wants_summary:
        _show_summary(found)
    send_communities(delivery, found, members_only, found.plot)
    if stats:
        show_stats(found, source.seconds)
    if not len(found):
        notice(_hint(found))
    return None
