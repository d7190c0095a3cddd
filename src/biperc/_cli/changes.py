"""What changed since an earlier run, in words."""

from __future__ import annotations

from collections import Counter

import biperc
from biperc._cli.console import notice, say, say_wrapped
from biperc._errors import counted
from biperc._system.safe_text import printable

_STATUSES = ("new", "gone", "grown", "shrunk", "kept")
_ROWS = 5  # Of each kind.


def _is_newly_listed(change: biperc.Change) -> bool:
    return change.status == "new" and change.was_there


def _tally(changes: list[biperc.Change]) -> str:
    counts = Counter(change.status for change in changes)
    return ", ".join(f"{counts[status]:,} {status}" for status in _STATUSES if counts[status]) or "none"


def _show_change(change: biperc.Change, titles: tuple[str, str]) -> None:
    label = f" “{printable(change.label, 60)}”" if change.label else ""
    place = "" if change.id is None else f", here {change.kind} {change.id}"
    sizes = " to ".join("{:,} × {:,}".format(*size) for size in (change.before, change.now) if any(size))
    status = "Newly listed" if _is_newly_listed(change) else change.status.capitalize()
    say_wrapped(f"{status}: {change.key}{label}{place}, {sizes}.", 2)
    is_whole = change.status in ("new", "gone")
    for verb, names in (("joined", change.joined_names), ("departed", change.departed_names)):
        for side in (0, 1):
            if names[side]:
                say_wrapped(f"{titles[side]}{'' if is_whole else ', ' + verb}: {names[side]}", 6)


def _show_kind(changes: list[biperc.Change], titles: tuple[str, str]) -> None:
    told = [change for change in changes if change.status != "kept"]
    for change in sorted(told, key=lambda change: (_is_newly_listed(change), _STATUSES.index(change.status)))[
        :_ROWS
    ]:
        _show_change(change, titles)
    if len(told) > _ROWS:
        say(f"  ... and {len(told) - _ROWS:,} more, which --changes FILE lists.")


def _show_regions(regions: biperc.Regions) -> None:
    top = [change for change in regions.changed if change.depth == 1]
    parts = [change for change in regions.changed if change.depth != 1]
    before, now = (sum(sum(getattr(change, run)) for change in top) for run in ("before", "now"))
    lines = [
        f"Regions: {_tally(top)}. They held {counted(before, 'vertex', 'vertices')}, and now hold {now:,}."
    ]
    if parts:
        lines.append(f"Their parts: {_tally(parts)}.")
    if regions.moved:
        moved = counted(regions.moved, "vertex", "vertices")
        lines.append(f"{moved} really moved between regions; --vertices FILE marks them.")
    else:
        lines.append("No vertex really moved between regions.")
    say_wrapped(" ".join(lines), 0)
    _show_kind(top, regions.graph.side_names)


def _show_findings(findings: biperc.Findings, in_detail: bool) -> None:
    changes = findings.changed
    listed = [change for change in changes if change.id is not None or change.status == "gone"]
    lines = [f"Findings: {_tally(listed)}."]
    if old := sum(map(_is_newly_listed, listed)):
        lines.append(f"The earlier graph already had the edges of {old:,} of the new ones.")
    if below := len(changes) - len(listed):
        lines.append(
            f"{counted(below, 'earlier one is', 'earlier ones are')} still there, but not listed now."
        )
    say_wrapped(" ".join(lines), 0)
    _show_kind([change for change in listed if in_detail or change.id is None], findings.graph.side_names)


def show_changes(findings: biperc.Findings, regions: biperc.Regions | None) -> None:
    """Without regions it opens a queue, which then shows its own findings."""
    if findings.since is None:
        return
    say(f"What changed since {findings.since}:")
    if regions is not None and regions.significant:
        _show_regions(regions)
    _show_findings(findings, in_detail=regions is not None)
    say()


def tell_of_staleness(regions: biperc.Regions) -> None:
    if regions.stale:
        notice(
            "Check: regions from new seeds would fit this graph clearly better than those that were carried "
            "on. --afresh fits them, and those that match keep their keys."
        )


def following(since: str | None, labels: str | None, afresh: bool) -> dict[str, str | bool]:
    """Those of these options that were given, for a command that repeats the run."""
    given = {"since": since, "labels": labels, "afresh": afresh}
    return {name: value for name, value in given.items() if value}
