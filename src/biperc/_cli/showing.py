"""Summaries that more than one command gives."""

from __future__ import annotations

import functools
import shlex
from collections.abc import Callable

import biperc
from biperc._cli.console import notice, say, say_wrapped, show_table
from biperc._cli.delivery import GRAPHS, Delivery
from biperc._errors import counted
from biperc._execution.memory import format_size, peak_memory
from biperc._flags import reading_flags
from biperc._safe_text import some_of

SUMMARY_ROWS = 10
SIDES = ("left", "right")
_HIGHLIGHTS = 3


def send_communities(
    delivery: Delivery, found: biperc.Communities, members_only: bool, draw: Callable[[], object]
) -> None:
    def what(format: str) -> str:
        if format not in GRAPHS:
            return found.headline
        if members_only:
            return f"{found.headline}, without the rest of the graph,"
        return f"the whole graph, marked with {found.headline} (--members-only leaves out the rest),"

    delivery.send(functools.partial(found.write, members_only=members_only), what, draw, found.write_summary)


def graph_size(graph: biperc.BipartiteGraph) -> str:
    return f"{graph.shape[0]:,} left and {graph.shape[1]:,} right vertices, {counted(graph.n_edges, 'edge')}"


def show_members(graph: biperc.BipartiteGraph) -> None:
    for side, title, labels in zip(
        SIDES, graph.side_names, (graph.left_labels, graph.right_labels), strict=True
    ):
        if len(labels):
            say(f"{title}: {some_of(graph.names(side, labels[:12].tolist()), 12, len(labels))}")


def _show_findings(found: biperc.Findings, rows: int, members: int) -> None:
    for own in found[:rows]:
        copies = f"; it stands for {counted(own.folded, 'near-copy', 'near-copies')}" if own.folded else ""
        say()
        say(f"{own.id:>2}. {own.shape[0]:,} × {own.shape[1]:,}: {own.evidence}{copies}.")
        for side, title in zip(SIDES, found.graph.side_names, strict=True):
            say_wrapped(f"{title}: {own.preview(side, members)}", 4)
        if own.highlights:
            say_wrapped("; ".join(own.highlights[:_HIGHLIGHTS]), 4)
    if len(found) > rows:
        say()
        say(f"... and {len(found) - rows:,} more.")


def show_communities(found: biperc.Communities, rows: int, members: int) -> None:
    if isinstance(found, biperc.Findings):
        return _show_findings(found, rows, members)
    first = found[:rows]
    columns: dict[str, list[object]] = {
        "id": [own.id for own in first],
        "size": ["{:,} × {:,}".format(*own.shape) for own in first],
    }
    columns |= {side: [own.preview(side, members) for own in first] for side in SIDES}
    if any(own.highlights for own in first):
        columns["in common"] = ["; ".join(own.highlights[:_HIGHLIGHTS]) for own in first]
    texts = range(2, len(columns))
    if any(own.biclique_count is not None for own in first):
        columns["bicliques"] = [f"{own.biclique_count:,}" for own in first]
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


def show_stats(found: biperc.Communities, reading_seconds: float) -> None:
    seconds = {"read": reading_seconds, **found.stats["seconds"]}
    notice("seconds: " + ", ".join(f"{phase} {own:.3f}" for phase, own in seconds.items()))
    notice(f"peak memory: {format_size(peak_memory())}")
    for name, value in found.stats.items():
        if name not in ("seconds", "peak_memory", "unaffordable"):
            notice(f"{name.replace('_', ' ')}: {value:,}" if isinstance(value, int) else f"{name}: {value}")


def repeated(name: str, files: dict[str, str], graph: biperc.BipartiteGraph, *words: object) -> str:
    """A command that reads the same graph, ready to paste. `files` are as `Input.files` gives them."""
    options = graph.read_options | {option: own for option, own in files.items() if option != "path"}
    parts = shlex.quote(files["path"]), reading_flags(options), shlex.join(map(str, words))
    return " ".join(["biperc", name, *filter(None, parts)])
