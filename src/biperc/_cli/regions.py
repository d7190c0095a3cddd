"""biperc regions"""

from __future__ import annotations

from typing import Annotated, Any

import biperc
from biperc._cli.changes import following, show_changes, tell_of_staleness
from biperc._cli.console import notice, say
from biperc._cli.delivery import RESULTS, Delivery
from biperc._cli.options import (
    Afresh,
    ChangesFile,
    CheckpointFolder,
    Depth,
    Effort,
    LabelsFile,
    MembersOnly,
    Output,
    RegionPlot,
    Scheduler,
    Seed,
    Since,
    Stats,
    SummaryFile,
    Threads,
    VerticesFile,
)
from biperc._cli.overview import show_regions
from biperc._cli.parameters import option
from biperc._cli.showing import (
    check_has_changes,
    repeated,
    send_communities,
    show_stats,
    tell_of_noise,
    tell_of_weights,
    tell_resumed,
)
from biperc._cli.sources import Log

EXAMPLES = (
    "biperc regions purchases.csv",
    "biperc regions purchases.csv --weighted --depth 3 -o regions.html",
    "biperc regions purchases.csv --count 5 --vertices vertices.csv --plot regions.png",
)


def _show_summary(found: biperc.Regions, files: dict[str, Any]) -> None:
    show_regions(found, 6, len(found))
    usual = {"effort": 1, "seed": 0}
    given = {name: value for name, value in found.settings.items() if value != usual.get(name)}
    words = [word for name, value in given.items() for word in (f"--{name.replace('_', '-')}", value)]
    say()
    words += ["-o", "regions.html", "--vertices", "vertices.csv"]
    say(f"Next: {repeated('regions', files, found.graph, *words)}")


def regions(
    source: Log,
    out: Output,
    figure: RegionPlot,
    count: Annotated[
        int | None,
        option("--count", metavar="N", min=1, help="How many regions. By default the graph decides."),
    ] = None,
    min_share: Annotated[
        float | None,
        option(
            "--min-share", metavar="S", help="Also list a vertex wherever it has this share, such as 0.25."
        ),
    ] = None,
    depth: Depth = None,
    since: Since = None,
    changes: ChangesFile = None,
    labels: LabelsFile = None,
    afresh: Afresh = False,
    effort: Effort = 1,
    seed: Seed = 0,
    threads: Threads = None,
    scheduler: Scheduler = None,
    checkpoint: CheckpointFolder = None,
    stats: Stats = False,
    summary: SummaryFile = None,
    vertices: VerticesFile = None,
    members_only: MembersOnly = False,
) -> None:
    """Estimate the few large, overlapping parts of a graph, the parts of those, and each vertex's share."""
    inputs = source.files() | ({"labels": labels} if labels else {})
    delivery = Delivery(out, RESULTS, inputs, figure, summary, vertices, None, changes, since)
    check_has_changes(since is not None, changes)
    found = biperc.regions(
        source.read,
        count,
        min_share,
        seed,
        effort=effort,
        threads=threads,
        scheduler=scheduler,
        checkpoint=checkpoint,
        depth=depth,
        since=since,
        afresh=afresh,
        labels=labels,
        with_findings=stats or delivery.wants_summary or delivery.shows_regions,
    )
    tell_of_weights(found.graph)
    tell_of_staleness(found)
    tell_resumed(found, checkpoint)
    tell_of_noise(found, shows_regions=True)
    if count and len(top := found.filter(ids=[region.id for region in found if region.depth == 1])) < count:
        notice(f"Only {top.headline} of the {count}: no further one is any vertex's main region.")
    if stats:
        show_stats(found, source.seconds)
    if delivery.wants_summary:
        show_changes(found.findings, found)
        _show_summary(found, source.files() | following(since, labels, afresh))
    send_communities(delivery, found, members_only, found.plot_changes if since else found.plot)
