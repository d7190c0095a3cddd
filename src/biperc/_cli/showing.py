"""Summaries that more than one command gives."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import biperc
from biperc._cli.console import notice, say, say_wrapped, show_table
from biperc._cli.delivery import GRAPHS, Delivery
from biperc._cli.drawing import chosen_drawing
from biperc._cli.options import Filters
from biperc._errors import counted
from biperc._execution.memory import format_size, peak_memory
from biperc._system.flags import check_has_times, for_shell, reading_flags
from biperc._system.safe_text import printable, some_of

SUMMARY_ROWS = 10
SIDES = ("left", "right")
_HIGHLIGHTS = 3
IN_STEP = "Acting in step does not say why: a news alert or a scheduled job does it too."
EXACT = "Each is exact: a true community at its settings, though other data might not give it again."


def tell_of_noise(found: biperc.Communities | biperc.Regions, shows_regions: bool) -> None:
    """`shows_regions` is whether some output has the regions of findings, and no word on chance."""
    if isinstance(found, biperc.Findings) and shows_regions:
        found = found.regions
    if isinstance(found, biperc.Regions) and found.graph.n_edges and not found.significant:
        notice(f"Warning: these regions may be only noise. {found.evidence}")


def tell_of_weights(graph: biperc.BipartiteGraph) -> None:
    if graph.unread_weights:
        notice(f"It seems to have weights, in {graph.unread_weights}: --weighted lets the regions use them.")


def at_depth(
    found: biperc.Communities | biperc.Regions, depth: int | None
) -> biperc.Communities | biperc.Regions:
    if depth is None:
        return found
    if not isinstance(found, biperc.Findings | biperc.Regions):
        raise biperc.InputError("This result holds plain communities, and no regions. Leave out --depth.")
    return found.with_depth(depth)


def send_communities(
    delivery: Delivery,
    found: biperc.Communities | biperc.Regions,
    members_only: bool,
    draw: Callable[[], object],
) -> None:
    def what(format: str) -> str:
        if format not in GRAPHS:
            return found.headline
        if members_only:
            return f"{found.headline}, without the rest of the graph,"
        return f"the whole graph, marked with {found.headline} (--members-only leaves out the rest),"

    write = functools.partial(found.write, members_only=members_only)
    tables = (getattr(found, name, None) for name in ("write_vertices", "write_events", "write_changes"))
    delivery.send(write, what, chosen_drawing(delivery.figure, found, draw), found.write_summary, *tables)


def filtered(
    found: biperc.Communities | biperc.Regions,
    filters: Filters,
    drop_minimal: bool,
    in_step: bool,
    **more: Any,
) -> biperc.Communities | biperc.Regions:
    if in_step and isinstance(found, biperc.Regions):
        found = found.findings
    if not isinstance(found, biperc.Regions):
        return found.filter(**asdict(filters), drop_minimal=drop_minimal, in_step=in_step, **more)
    if drop_minimal:
        raise biperc.InputError("Regions have no thresholds, so none is minimal. Leave out --drop-minimal.")
    # A region may be the main one of one side's vertices alone, and the default must not hide it.
    sizes: dict[str, Any] = {
        name: 0 if value == 1 and name != "top" else value for name, value in asdict(filters).items()
    }
    return found.filter(**sizes, **more)


def check_has_vertices(found: biperc.Communities | biperc.Regions, path: str | None) -> None:
    if path and not isinstance(found, biperc.Findings | biperc.Regions):
        raise biperc.InputError(
            "--vertices tells of regions and findings, and this result holds plain communities. "
            "Save one with: biperc discover GRAPH -o findings.biperc"
        )


def check_has_events(found: biperc.Communities | biperc.Regions, path: str | None) -> None:
    if path is None:
        return
    check_has_times(found.graph.has_times, "--events")
    if not isinstance(found, biperc.Findings):
        raise biperc.InputError(
            "--events gives the rows behind findings, and none are chosen here. "
            "Save some with: biperc discover LOG --time-column NAME -o findings.biperc"
        )


def check_has_changes(has_earlier_run: bool, path: str | None) -> None:
    if path is not None and not has_earlier_run:
        raise biperc.InputError(
            "--changes tells what changed since an earlier run, and there is none. "
            "Name one with: biperc discover GRAPH --since earlier.biperc"
        )


def graph_size(graph: biperc.BipartiteGraph) -> str:
    return f"{graph.shape[0]:,} left and {graph.shape[1]:,} right vertices, {counted(graph.n_edges, 'edge')}"


def show_members(graph: biperc.BipartiteGraph) -> None:
    for side, title, labels in zip(
        SIDES, graph.side_names, (graph.left_labels, graph.right_labels), strict=True
    ):
        if len(labels):
            say(f"{title}: {some_of(graph.names(side, labels[:12].tolist()), 12, len(labels))}")


def tag(group: biperc.Finding | biperc.Region) -> str:
    """Its key, label and status. In a first run, a bare key would only repeat its number."""
    if group.label is None and group.status is None:
        return ""
    label = "" if group.label is None else f" “{printable(group.label, 60)}”"
    status = "" if group.status in (None, "kept") else f", {group.status}"
    return f" ({group.key}{label}{status})"


def show_group(
    group: biperc.Finding | biperc.Region, titles: tuple[str, str], members: int, indent: int
) -> None:
    for side, title, size in zip(SIDES, titles, group.shape, strict=True):
        if size:
            say_wrapped(f"{title}: {group.preview(side, members)}", indent)
    if group.in_common:
        say_wrapped("; ".join(group.in_common[:_HIGHLIGHTS]), indent)


def show_finding(finding: biperc.Finding, titles: tuple[str, str], members: int, usual: str) -> None:
    """`usual` is the sentence on the whole log's timing, which only the first of a list needs."""
    shape = "" if finding.window else "{:,} × {:,}: ".format(*finding.shape)
    weight = "" if finding.weight is None else f" Its edges weigh {finding.weight:,.6g} in all."
    say(f"{finding.id:>2}.{tag(finding)} {shape}{finding.evidence}.{weight}")
    show_group(finding, titles, members, 4)
    if finding.first_day is not None:
        days = " to ".join(dict.fromkeys([finding.first_day, str(finding.last_day)]))
        say_wrapped(" ".join(filter(None, [f"{days}.", finding.timing, usual, finding.acts_first])), 4)


def _show_findings(found: biperc.Findings, rows: int, members: int) -> None:
    for place in range(min(rows, len(found))):
        say()
        show_finding(found[place], found.graph.side_names, members, "" if place else found.usual_timing)
    if len(found) > rows:
        say()
        say(f"... and {len(found) - rows:,} more.")


def show_communities(found: biperc.Communities, rows: int, members: int) -> None:
    if isinstance(found, biperc.Findings):
        return _show_findings(found, rows, members)
    first = found[:rows]
    columns: dict[str, list[object]] = {
        "id": [group.id for group in first],
        "size": ["{:,} × {:,}".format(*group.shape) for group in first],
    }
    columns |= {side: [group.preview(side, members) for group in first] for side in SIDES}
    if any(group.in_common for group in first):
        columns["in common"] = ["; ".join(group.in_common[:_HIGHLIGHTS]) for group in first]
    texts = range(2, len(columns))
    if any(group.biclique_count is not None for group in first):
        columns["bicliques"] = [f"{group.biclique_count:,}" for group in first]
    if len(found):
        say()
        show_table(
            ["id", "size", *found.graph.side_names, *list(columns)[4:]],
            zip(*columns.values(), strict=True),
            texts,
        )
    if len(found) > rows:
        say(
            f"... and {len(found) - rows:,} more. Write them all with -o FILE.csv, or explore them with "
            "-o FILE.html."
        )
    return None


def tell_resumed(found: biperc.Communities | biperc.Regions, folder: str | None) -> None:
    if folder and (resumed := found.stats.get("tasks_resumed")):
        notice(f"Resumed: {resumed:,} of {counted(found.stats['tasks'], 'task')} came from {folder}.")


def show_stats(found: biperc.Communities | biperc.Regions, reading_seconds: float) -> None:
    seconds = {"read": reading_seconds, **found.stats["seconds"]}
    notice("seconds: " + ", ".join(f"{phase} {elapsed:.3f}" for phase, elapsed in seconds.items()))
    notice(f"peak memory: {format_size(peak_memory())}")
    if isinstance(found, biperc.Regions):
        notice(f"modularity, from 0 for none to 1: {found.modularity:.2f}")
    for name, value in found.stats.items():
        if name not in ("seconds", "peak_memory", "unaffordable"):
            notice(f"{name.replace('_', ' ')}: {value:,}" if isinstance(value, int) else f"{name}: {value}")


def repeated(name: str, files: dict[str, Any], graph: biperc.BipartiteGraph, *words: object) -> str:
    """A command that reads the same graph, ready to paste. `files` are as `Input.files` gives them."""
    options = graph.read_options | {option: path for option, path in files.items() if option != "path"}
    options = {
        option: value
        for option, value in options.items()
        if name != "sweep" or not re.match("time_|since|labels|afresh", option)
    }
    parts = for_shell(files["path"]), reading_flags(options), for_shell(words)
    return " ".join(["biperc", name, *filter(None, parts)])
