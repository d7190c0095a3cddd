"""biperc query"""

from typing import Annotated

import biperc
from biperc._cli.console import say
from biperc._cli.delivery import RESULTS, Delivery
from biperc._cli.options import (
    DropMinimal,
    EventsFile,
    Filters,
    InStep,
    LeftName,
    MembersOnly,
    Output,
    PlotFile,
    RightName,
    SummaryFile,
    VerticesFile,
)
from biperc._cli.overview import show_findings, show_fringe, show_regions, show_vertex
from biperc._cli.parameters import option
from biperc._cli.showing import (
    SIDES,
    SUMMARY_ROWS,
    check_has_events,
    check_has_vertices,
    filtered,
    send_communities,
    show_communities,
    tell_of_noise,
)
from biperc._cli.sources import Saved
from biperc._errors import quoted
from biperc._system.flags import reading_flags
from biperc._system.safe_text import some_of

EXAMPLES = (
    "biperc query findings.biperc --left Ada",
    "biperc query findings.biperc --community 3 --plot three.pdf",
)


_OF_ONE_REGION = 30  # Members shown on a side.

Result = biperc.Communities | biperc.Regions


def _regions_of(whole: biperc.Findings | biperc.Regions) -> biperc.Regions:
    return whole.regions if isinstance(whole, biperc.Findings) else whole


def _by_id(whole: Result, community: int | None, region: int | None, path: str) -> Result:
    chosen = whole
    if region is not None:
        if not isinstance(whole, biperc.Findings | biperc.Regions):
            raise biperc.InputError(f"{path} holds plain communities, and no regions. Use --community.")
        if not len(one := _regions_of(whole).filter(ids=[region])):
            ids = some_of([listed.id for listed in _regions_of(whole)], 40) or "none"
            raise biperc.InputError(f"{path} has no region {region}. It has: {ids}.")
        chosen = one if isinstance(whole, biperc.Regions) and community is None else one[0].findings
    elif community is not None and isinstance(whole, biperc.Regions):
        chosen = whole.findings
    if community is not None and not len(chosen := chosen.filter(ids=[community])):
        place = "" if region is None else f" in region {region}"
        raise biperc.InputError(
            f"{path} has no community {community}{place}. List the ids with: biperc query {path}"
        )
    return chosen


def _show_chosen(found: Result, names: list[str], top: int | None, in_full: bool) -> None:
    if isinstance(found, biperc.Regions):
        show_regions(found, members=_OF_ONE_REGION if len(found) == 1 and not names else 6, rows=len(found))
        inside = found.findings.filter(ids=[finding.id for region in found for finding in region.findings])
        return None if names else show_findings(inside, SUMMARY_ROWS, by_region=True)
    say(found.headline + (f" with {' and '.join(map(quoted, names))}." if names else "."))
    if found.graph.read_options:
        say(f"The graph was read with {reading_flags(found.graph.read_options)}.")
    show_communities(found, top or SUMMARY_ROWS, 10**9 if in_full else 8)
    if in_full and isinstance(found, biperc.Findings) and len(found):
        show_fringe(found[0], found.graph.side_names, _OF_ONE_REGION)
    return None


def query(
    source: Saved,
    out: Output,
    filters: Filters,
    left: LeftName = None,
    right: RightName = None,
    community: Annotated[
        int | None, option("--community", metavar="ID", help="One community or finding, by its id.")
    ] = None,
    region: Annotated[
        int | None, option("--region", metavar="ID", help="One region, by its id, with the findings in it.")
    ] = None,
    drop_minimal: DropMinimal = False,
    in_step: InStep = False,
    events: EventsFile = None,
    plot: PlotFile = None,
    summary: SummaryFile = None,
    vertices: VerticesFile = None,
    members_only: MembersOnly = False,
) -> None:
    """Look up where a vertex belongs in a saved result, with no new search.

    With no vertex, the filters choose among all that it holds. --plot draws the first that is chosen.
    """
    delivery = Delivery(out, RESULTS, source.files(), plot, summary, vertices, events)
    whole = source.read()
    check_has_vertices(whole, vertices)
    found = filtered(
        _by_id(whole, community, region, source.result),
        filters,
        drop_minimal,
        in_step,
        left=left,
        right=right,
    )
    check_has_events(found, events)
    names_a_vertex = delivery.wants_summary and (left is not None or right is not None)
    tell_of_noise(whole, delivery.marks_regions or names_a_vertex or region is not None)
    if delivery.wants_summary:
        named = {side: name for side, name in zip(SIDES, (left, right), strict=True) if name is not None}
        if isinstance(whole, biperc.Findings | biperc.Regions):
            for side, name in named.items():
                show_vertex(whole, side, name)
            if region is not None and not isinstance(found, biperc.Regions):
                show_regions(_regions_of(whole).filter(ids=[region]), members=_OF_ONE_REGION)
                say()
        _show_chosen(found, list(named.values()), filters.top, community is not None)
    send_communities(
        delivery,
        found,
        members_only,
        (lambda: found[0].plot(left=left, right=right)) if len(found) else found.plot,
    )
