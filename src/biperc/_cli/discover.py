"""biperc discover"""

from __future__ import annotations

from typing import Annotated, Any

import biperc
from biperc._cli.changes import following, show_changes, tell_of_staleness
from biperc._cli.console import notice, say, say_wrapped
from biperc._cli.delivery import RESULTS, Delivery
from biperc._cli.options import (
    Afresh,
    ChangesFile,
    CheckpointFolder,
    Depth,
    Effort,
    EventsFile,
    InStep,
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
    Window,
)
from biperc._cli.overview import show_findings, show_queue, show_regions
from biperc._cli.parameters import option
from biperc._cli.showing import (
    EXACT,
    SUMMARY_ROWS,
    check_has_changes,
    repeated,
    send_communities,
    show_stats,
    tell_of_noise,
    tell_of_weights,
    tell_resumed,
)
from biperc._cli.sources import Log
from biperc._system.flags import check_has_times, flag

_TOP, _QUEUE_ROWS = 30, 5
_TOP_0 = "--top 0 leaves no finding."
_NONE_IN_STEP = "No finding acts in step: no group is closer in time than chance or its habits explain."
_NOTHING = "No finding: at the settings tried, no group is denser than its members' popularity explains."

EXAMPLES = (
    "biperc discover purchases.csv",
    "biperc discover ratings.csv --right-table films.csv -o findings.html",
    "biperc discover april.csv --since march.biperc -o april.biperc --changes changes.csv",
    "biperc discover shares.csv --time-column time --in-step --events events.csv",
)


def _tell_of_effort(found: biperc.Findings, in_detail: bool) -> None:
    notice(
        "To save time, the search left out some edges between popular vertices, so a finding may lack its "
        "most "
        f"popular members. --effort {4 * found.settings['effort']:g} searches further."
    )
    if not in_detail:
        return
    chances: dict[tuple[int, int], float] = {}
    for alpha, beta, max_chance in found.unaffordable:
        chances.setdefault((alpha, beta), max_chance)
    named = ", ".join(f"({alpha},{beta}) {chance:g}" for (alpha, beta), chance in chances.items())
    notice(
        f"settings left out: {len(found.unaffordable):,}. For each (α,β), they start at the chance: {named}"
    )


def _on_time(found: biperc.Findings) -> str:
    if (column := found.graph.unread_times) is not None:
        return f"It has times: {flag('--time-column', column)} also finds groups that act in step."
    if found.graph.has_times and not found.windows:
        return "The times are too close together for any window, and were not used. --window sets one."
    return ""


def _show_next(found: biperc.Findings, files: dict[str, Any], top: int | None, *more: str) -> None:
    given = {
        "--top": top,
        "--effort": found.settings["effort"] != 1 and found.settings["effort"],
        "--seed": found.settings["seed"],
        "--window": found.settings.get("window"),
        "--depth": found.settings.get("depth"),
    }
    words = [word for pair in given.items() if pair[1] for word in pair]
    outputs = "-o", "findings.html", "-o", "findings.biperc"
    say()
    say(f"Next: {repeated('discover', files, found.graph, *words, *more, *outputs)}")


def _show_queue(queue: biperc.Findings, files: dict[str, Any], top: int | None) -> None:
    if not len(queue):
        return say(_NONE_IN_STEP if top != 0 else _TOP_0)
    cut = len(queue) == (_TOP if top is None else top)
    order = "the strongest first" if queue.since is None else "the new ones first, and then the strongest"
    say(f"{'The first ' if cut else ''}{queue.headline}, {order}.")
    show_queue(queue, top or SUMMARY_ROWS)
    return _show_next(queue, files, top, "--in-step", "--events", "events.csv")


def _open_with_queue(found: biperc.Findings) -> biperc.Findings:
    """Returns the findings that are still to be shown."""
    if not len(queue := found.filter(in_step=True)):
        say(f"None of the {found.headline} here acts in step. --in-step looks among the weaker ones too.")
    else:
        verb = "acts" if len(queue) == 1 else "act"
        say(f"{len(queue):,} of the {found.headline} here {verb} in step. --in-step lists all that do.")
        show_queue(queue, _QUEUE_ROWS)
    say()
    shown = {finding.id for finding in queue[:_QUEUE_ROWS]}
    return found.filter(ids=[finding.id for finding in found if finding.id not in shown])


def _show_summary(found: biperc.Findings, files: dict[str, Any], top: int | None) -> None:
    regions = found.regions
    rest = _open_with_queue(found) if found.graph.has_times and len(found) else found
    if not len(found):
        say(_NOTHING if top != 0 else _TOP_0)
    if regions.significant:
        show_regions(regions, weaker=not len(found) and top != 0)
    elif found.graph.n_edges:
        say(f"No regions. {regions.evidence}")
    if len(rest):
        cut = len(found) == (_TOP if top is None else top)
        if regions.significant:
            say()
        best = f"{'The best ' if cut else ''}{found.headline}"
        others = ", apart from those above" if len(rest) < len(found) else ""
        say(f"{best}{others}: groups that popularity does not explain.")
        say_wrapped(EXACT, 0, 0)
        show_findings(rest, top or SUMMARY_ROWS, by_region=regions.significant)
    elif not len(found) and not regions.significant:
        sweep = repeated("sweep", files, found.graph, "-a", "auto", "-b", "auto")
        return say(f"Next, for the plain communities: {sweep}")
    return _show_next(found, files, top)


def discover(
    source: Log,
    out: Output,
    figure: RegionPlot,
    top: Annotated[
        int | None, option("--top", metavar="N", min=0, help=f"How many findings at most. By default {_TOP}.")
    ] = None,
    window: Window = None,
    in_step: InStep = False,
    events: EventsFile = None,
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
    """Find the main parts of a graph, and the groups in them that popularity does not explain.

    There are no thresholds to guess. A region is a fitted estimate, and a finding an exact community.
    """

    inputs = source.files() | ({"labels": labels} if labels else {})
    delivery = Delivery(out, RESULTS, inputs, figure, summary, vertices, events, changes, since)
    check_has_changes(since is not None, changes)
    for name, given in (("--in-step", in_step), ("--events", events)):
        if given:
            check_has_times(source.time_column is not None, name)
    shows_regions = delivery.shows_regions or (delivery.wants_summary and not in_step)
    found = biperc.discover(
        source.read,
        _TOP if top is None else top,
        effort=effort,
        seed=seed,
        threads=threads,
        window=window,
        scheduler=scheduler,
        checkpoint=checkpoint,
        with_regions=shows_regions,
        in_step=in_step,
        depth=depth,
        since=since,
        afresh=afresh,
        labels=labels,
    )
    if shows_regions:
        tell_of_weights(found.graph)
        tell_of_staleness(found.regions)
    tell_resumed(found, checkpoint)
    if line := _on_time(found):
        notice(line)
    if found.unaffordable:
        _tell_of_effort(found, stats)
    tell_of_noise(found, delivery.marks_regions)
    if stats:
        show_stats(found.regions if shows_regions else found, source.seconds)
    if delivery.wants_summary:
        show_changes(found, None if in_step else found.regions)
        (_show_queue if in_step else _show_summary)(
            found, source.files() | following(since, labels, afresh), top
        )
    elif not len(found) and top != 0:
        notice(_NONE_IN_STEP if in_step else _NOTHING)
    send_communities(delivery, found, members_only, found.plot_changes if since else found.plot)
