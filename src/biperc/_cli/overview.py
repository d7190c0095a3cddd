"""The whole picture in words: the regions, the findings under each, and where one vertex belongs."""

from __future__ import annotations

import biperc
from biperc._cli.console import say, say_wrapped
from biperc._cli.showing import IN_STEP, SIDES, show_communities, show_finding, show_group
from biperc._errors import counted
from biperc._system.safe_text import some_of

_REGION_ROWS = 8
_LEAST_SHARE_TOLD = 0.05
_WEAKER = "Regions are the weaker kind of claim: about the graph as a whole, and about no one group."


def show_regions(
    regions: biperc.Regions, members: int = 4, rows: int = _REGION_ROWS, weaker: bool = False
) -> None:
    say(f"{regions.headline}: the graph's main parts, as a fitted estimate.")
    close = regions.close_counts
    others = f" From {close[0]} to {close[-1]} regions fit about as well." if len(close) > 1 else ""
    if regions.unreached:
        others += f" No region reaches {counted(regions.unreached, 'vertex', 'vertices')} in separate pieces."
    say_wrapped(
        f"{regions.evidence} Modularity is {regions.modularity:.2f}.{others} {_WEAKER * weaker}", 0, 0
    )
    say()
    for region in regions[:rows]:
        ids = [finding.id for finding in region.findings]
        holding = f", with finding{'s' * (len(ids) > 1)} {some_of(ids, 8)}" if ids else ""
        say(f"Region {region.id}: {region.shape[0]:,} × {region.shape[1]:,}{holding}.")
        show_group(region, regions.graph.side_names, members, 4)
    if len(regions) > rows:
        say(f"... and {counted(len(regions) - rows, 'smaller region')}.")


def show_fringe(finding: biperc.Finding, titles: tuple[str, str], members: int) -> None:
    for side, title in zip(SIDES, titles, strict=True):
        if fringe := finding.fringe_names(side):
            say_wrapped(f"In its fringe (an estimate), {title}: {some_of(fringe, members)}", 4)


def show_findings(found: biperc.Findings, rows: int, by_region: bool) -> None:
    """The best few that lie inside no other. Regions follow their best finding."""
    ids, inner = {finding.id for finding in found}, dict[int | None, list[str]]()
    shown = [finding for finding in found if finding.inside not in ids][:rows]
    for finding in found:
        inner.setdefault(finding.inside, []).append("{} ({:,} × {:,})".format(finding.id, *finding.shape))
    homes = [finding.region if by_region else None for finding in shown]
    for home in dict.fromkeys(homes):
        if by_region:
            say()
            say("Outside the regions:" if home is None else f"In region {home}:")
        for place, finding in enumerate(
            listed for listed, region in zip(shown, homes, strict=True) if region == home
        ):
            if place or not by_region:
                say()
            show_finding(
                finding, found.graph.side_names, 6, found.usual_timing if finding is shown[0] else ""
            )
            if nested := inner.get(finding.id):
                say_wrapped(f"Mostly inside it: finding{'s' * (len(nested) > 1)} {', '.join(nested)}", 4)
    if rest := len(found) - sum(1 + len(inner.get(finding.id, ())) for finding in shown):
        say()
        say(f"... and {rest:,} more.")


def show_queue(queue: biperc.Findings, rows: int) -> None:
    say_wrapped(IN_STEP, 0, 0)
    show_communities(queue, rows, 6)


def show_vertex(found: biperc.Findings | biperc.Regions, side: str, name: str) -> None:
    vertex = found.vertex(side, name)
    shares = [
        f"{share:.0%} in region {region}"
        for region, share in vertex.shares.items()
        if share >= _LEAST_SHARE_TOLD or region == vertex.region
    ]
    regions = f"By estimate they lie {', '.join(shares)}." if shares else "No region reaches it."
    say_wrapped(f"{vertex.name} has {counted(vertex.degree, 'edge')}. {regions}", 0, 0)
    if vertex.ties is None:
        say("It is in no finding, nor in the fringe of one.")
    else:
        role = "a member" if vertex.role == "member" else "no member, but in the fringe"
        ties = counted(vertex.ties, "tie")
        say(f"It is {role} of finding {vertex.finding}, with {ties} to it. Its score is {vertex.score:g}.")
    say()
