"""The whole picture in words: the regions, the findings under each, and where one vertex belongs."""

from __future__ import annotations

import biperc
from biperc._cli.console import say, say_wrapped
from biperc._cli.showing import IN_STEP, SIDES, show_communities, show_finding, show_group, tag
from biperc._errors import counted, percent
from biperc._system.safe_text import printable, some_of

_REGION_ROWS, _OF_A_PART, _MOST_MEDIANS = 8, 4, 3
_WEAK = "Firmness, from 0 to 1, says how far independent fits agree. Do not rely on a weak region."
_LEAST_SHARE_TOLD = 0.05
_WEAKER = "The regions describe the graph as a whole, and single out no one group."


def _profile(region: biperc.Region) -> str:
    shares = f"{percent(region.edge_share)} of the edges"
    if region.weight_share is not None:
        shares += f", {percent(region.weight_share)} of the weight"
    return "{:,} × {:,}, {}".format(*region.shape, shares)


def _telling_side(region: biperc.Region, graph: biperc.BipartiteGraph) -> str:
    """One with words for names, and of two such the shorter."""

    def says_less(side: int) -> tuple[bool, int]:
        names = graph.names(SIDES[side], region.leading(SIDES[side], _OF_A_PART))
        return all(map(str.isdigit, names)), graph.shape[side]

    return SIDES[min((0, 1), key=says_less)]


def _show_parts(region: biperc.Region, side: str, indent: int) -> None:
    for part in region.parts:
        names = part.preview(side, _OF_A_PART) or part.preview(SIDES[side == SIDES[0]], _OF_A_PART)
        about = "{:,} × {:,}{}".format(*part.shape, ", weak" if part.weak else "")
        highlight = f". {part.in_common[0]}" if part.in_common else ""
        say_wrapped(f"Part {part.path}{tag(part)} ({about}): {names}{highlight}", indent)
        _show_parts(part, side, indent + 2)


def _show_region(region: biperc.Region, members: int, graph: biperc.BipartiteGraph) -> None:
    ids = [finding.id for finding in region.findings]
    holding = f", with finding{'s' * (len(ids) > 1)} {some_of(ids, 8)}" if ids else ""
    firmness = (
        ""
        if region.firmness is None
        else f" Firmness {region.firmness:.2f}{': weak' if region.weak else ''}."
    )
    say_wrapped(f"Region {region.path}{tag(region)}: {_profile(region)}{holding}.{firmness}", 0)
    show_group(region, graph.side_names, members, 4)
    for median in region.medians[:_MOST_MEDIANS]:
        say_wrapped("{attribute}: median {median:g}, against {side_median:g} for all".format(**median), 4)
    _show_parts(region, _telling_side(region, graph), 4)


def show_regions(
    regions: biperc.Regions, members: int = 4, rows: int = _REGION_ROWS, weaker: bool = False
) -> None:
    say(f"{regions.headline}: the graph's main parts, as a fitted estimate.")
    close = regions.close_counts
    others = f" From {close[0]} to {close[-1]} regions fit about as well." if len(close) > 1 else ""
    if regions.unreached:
        others += f" No region reaches {counted(regions.unreached, 'vertex', 'vertices')} in separate pieces."
    say_wrapped(f"{regions.evidence}{others} {_WEAK} {_WEAKER * weaker}", 0, 0)
    say()
    paths = {region.path for region in regions}
    outermost = [region for region in regions if region.path.rpartition(".")[0] not in paths]
    for region in outermost[:rows]:
        _show_region(region, members, regions.graph)
    if len(outermost) > rows:
        say(f"... and {counted(len(outermost) - rows, 'smaller region')}.")


def show_fringe(finding: biperc.Finding, titles: tuple[str, str], members: int) -> None:
    for side, title in zip(SIDES, titles, strict=True):
        if fringe := finding.fringe_names(side):
            say_wrapped(f"In its fringe (an estimate), {title}: {some_of(fringe, members)}", 4)


def _overlap(finding: biperc.Finding, better: biperc.Finding) -> str:
    shared = sum(len(set(getattr(finding, side)).intersection(getattr(better, side))) for side in SIDES)
    return f"finding {finding.id} (in {shared:,} of that one's {finding.size:,} members)"


def show_findings(found: biperc.Findings, rows: int, by_region: bool) -> None:
    """The best few that lie inside no other. Regions follow their best finding."""
    ids, inner = {finding.id for finding in found}, dict[int | None, list[biperc.Finding]]()
    shown = [finding for finding in found if finding.inside not in ids][:rows]
    for finding in found:
        inner.setdefault(finding.inside, []).append(finding)
    homes = [finding.region if by_region else None for finding in shown]
    for home in dict.fromkeys(homes):
        if by_region:
            say()
            say(
                "Outside the regions:"
                if home is None
                else f"In region {home}{tag(found.regions.region(home))}:"
            )
        for place, finding in enumerate(
            listed for listed, region in zip(shown, homes, strict=True) if region == home
        ):
            if place or not by_region:
                say()
            show_finding(
                finding, found.graph.side_names, 6, found.usual_timing if finding is shown[0] else ""
            )
            if nested := inner.get(finding.id):
                say_wrapped(f"It overlaps {', '.join(_overlap(other, finding) for other in nested)}.", 4)
    if rest := len(found) - sum(1 + len(inner.get(finding.id, ())) for finding in shown):
        say()
        say(f"... and {rest:,} more.")


def show_queue(queue: biperc.Findings, rows: int) -> None:
    say_wrapped(IN_STEP, 0, 0)
    show_communities(queue, rows, 6)


def show_vertex(found: biperc.Findings | biperc.Regions, side: str, name: str) -> None:
    vertex, whole = found.vertex(side, name), found.regions if isinstance(found, biperc.Findings) else found
    tags = {region.id: tag(region) for region in whole}
    shares = [
        f"{share:.0%} in region {region}{tags.get(region, '')}"
        for region, share in vertex.shares.items()
        if share >= _LEAST_SHARE_TOLD or region == vertex.region
    ]
    regions = f"They are estimated to lie {', '.join(shares)}." if shares else "No region reaches it."
    if vertex.path is not None and "." in vertex.path:
        regions += f" It is in part {vertex.path}."
    if vertex.firmness is not None:
        regions += f" The firmness of its main region is {vertex.firmness:.2f}, out of 1."
    if vertex.moved:
        regions += f" It has moved there from {vertex.was}."
    say_wrapped(f"{vertex.name} has {counted(vertex.degree, 'edge')}. {regions}", 0, 0)
    if vertex.ties is None:
        say("It is in no finding, nor in the fringe of one.")
    else:
        role = "a member" if vertex.role == "member" else "no member, but in the fringe"
        finding, other = whole.findings.filter(ids=[vertex.finding or 0])[0], 1 - SIDES.index(side)
        noun = printable(found.graph.side_names[other])
        ties = f"{vertex.ties:,} of its {finding.shape[other]:,} {noun} vertices"
        say_wrapped(f"It is {role} of finding {finding.id}{tag(finding)}, and is tied to {ties}.", 0, 0)
    say()
