"""biperc query"""

import contextlib
from typing import Annotated, Any

import biperc
from biperc._cli.changes import show_changes
from biperc._cli.console import say
from biperc._cli.delivery import RESULTS, Delivery
from biperc._cli.options import (
    ChangesFile,
    Depth,
    DropMinimal,
    EventsFile,
    Filters,
    InStep,
    LeftName,
    MembersOnly,
    Output,
    RegionPlot,
    RightName,
    SummaryFile,
    VerticesFile,
)
from biperc._cli.overview import show_findings, show_fringe, show_regions, show_vertex
from biperc._cli.parameters import option
from biperc._cli.showing import (
    SIDES,
    SUMMARY_ROWS,
    at_depth,
    check_has_changes,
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
from biperc._system.safe_text import printable, some_of

EXAMPLES = (
    "biperc query findings.biperc --left Ada",
    "biperc query findings.biperc --community 3 --plot three.pdf",
    "biperc query findings.biperc --labels labels.csv -o findings.biperc",
)


_OF_ONE_REGION = 30  # Members shown on a side.

Result = biperc.Communities | biperc.Regions


def _regions_of(whole: biperc.Findings | biperc.Regions) -> biperc.Regions:
    return whole.regions if isinstance(whole, biperc.Findings) else whole


def _one_region(whole: biperc.Findings | biperc.Regions, name: str, path: str) -> biperc.Regions:
    regions = _regions_of(whole)
    if name.isdecimal() and len(listed := regions.filter(ids=[int(name)])):
        return listed
    try:
        region = regions.region(name)
    except biperc.InputError:
        paths = some_of([listed.path for listed in regions], 40) or "none"
        raise biperc.InputError(
            f"{path} has no region {printable(name)}. It has: {paths}. "
            f"See their parts with: biperc query {path} --region ID"
        ) from None
    return regions.at_depth(region.depth).filter(ids=[region.id])


def _named_by(whole: Result, key: str, path: str) -> tuple[int | None, str | None]:
    """The id of the finding, or else of the region, that has this key or label."""
    if not isinstance(whole, biperc.Findings | biperc.Regions):
        raise biperc.InputError(f"{path} holds plain communities, which have no keys. Use --community.")
    keys = [known for known, label in whole.labels.items() if label == key] or [key.strip().upper()]
    if len(keys) > 1:
        raise biperc.InputError(f"{some_of(keys, 10)} all have that label. Give one of these keys.")
    findings = whole if isinstance(whole, biperc.Findings) else whole.findings
    for finding in findings:
        if finding.key == keys[0]:
            return finding.id, None
    if keys[0].startswith("R"):
        with contextlib.suppress(biperc.InputError):
            return None, _regions_of(whole).region(keys[0]).path
    changes = [*findings.changed, *_regions_of(whole).changed]
    for change in (change for change in changes if change.key == keys[0] and change.id is None):
        fate = "is gone" if change.status == "gone" else "is still there, but this run did not list it"
        raise biperc.InputError(f"{change.key} {fate}. --changes FILE tells what is known of it.")
    raise biperc.InputError(
        f"{path} has no key or label {quoted(key)}. List them with: biperc query {path} --summary keys.csv"
    )


def _by_id(whole: Result, community: int | None, region: str | None, path: str) -> Result:
    chosen = whole
    if region is not None:
        if not isinstance(whole, biperc.Findings | biperc.Regions):
            raise biperc.InputError(f"{path} holds plain communities, and no regions. Use --community.")
        one = _one_region(whole, region, path)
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
    figure: RegionPlot,
    filters: Filters,
    left: LeftName = None,
    right: RightName = None,
    community: Annotated[
        int | None, option("--community", metavar="ID", help="One community or finding, by its id.")
    ] = None,
    region: Annotated[
        str | None,
        option(
            "--region", metavar="ID", help="One region, by its id or a path such as 2.1, with its findings."
        ),
    ] = None,
    key: Annotated[
        str | None, option("--key", metavar="KEY", help="One region or finding, by its key or your label.")
    ] = None,
    depth: Depth = None,
    drop_minimal: DropMinimal = False,
    in_step: InStep = False,
    events: EventsFile = None,
    changes: ChangesFile = None,
    summary: SummaryFile = None,
    vertices: VerticesFile = None,
    members_only: MembersOnly = False,
) -> None:
    """Look up where a vertex belongs in a saved result, with no new search.

    With no vertex, the filters choose among all that it holds. --plot draws the region, or else the
    first group that is chosen.
    """
    inputs, renewed = source.files(), None
    if source.labels:  # The labels may be saved in the file itself.
        renewed = inputs.pop("result")
    delivery = Delivery(out, RESULTS, inputs, figure, summary, vertices, events, changes, renewed)
    narrows = any(given is not None for given in (left, right, community, region, key, depth))
    if delivery.renews and (narrows or filters != Filters() or drop_minimal or in_step):
        raise biperc.OutputError(
            f"That would replace {source.result} with a part of itself. Save the labels with --labels and -o "
            "alone, or choose another name."
        )
    whole = at_depth(source.read(), depth)
    check_has_changes(getattr(whole, "since", None) is not None, changes)
    if key is not None:
        community, region = _named_by(whole, key, source.result)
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
            if whole.since and not narrows:
                findings = whole if isinstance(whole, biperc.Findings) else whole.findings
                show_changes(findings, None if in_step else _regions_of(whole))
            for side, name in named.items():
                show_vertex(whole, side, name)
            if region is not None and not isinstance(found, biperc.Regions):
                show_regions(_one_region(whole, region, source.result), members=_OF_ONE_REGION)
                say()
        _show_chosen(found, list(named.values()), filters.top, community is not None)
    drawn: Any = found
    if region is not None and community is None and isinstance(whole, biperc.Findings | biperc.Regions):
        drawn = _one_region(whole, region, source.result)
    draw = (lambda: drawn[0].plot(left=left, right=right)) if len(drawn) else drawn.plot
    if figure.plot_kind in ("regions", "tree") and drawn is not found:
        draw, figure.plot_kind = drawn.plot_tree if figure.plot_kind == "tree" else draw, None
    send_communities(delivery, found, members_only, getattr(found, "plot_changes", draw) if changes else draw)
