"""Summaries that more than one command gives."""

from __future__ import annotations

import shlex
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from biperc._cli.console import notice, say, say_wrapped, show_table
from biperc._errors import counted
from biperc._flags import reading_flags

if TYPE_CHECKING:
    from biperc._api.communities import Communities, Findings
    from biperc._cli.delivery import Delivery
    from biperc._graph import BipartiteGraph
    from biperc._writing.target import Target

SUMMARY_ROWS = 10


def send_communities(
    delivery: Delivery, found: Communities, members_only: bool, draw: Callable[[], Any] | None
) -> None:
    from biperc._writing.target import GRAPHS

    def what(target: Target) -> str:
        if target.format not in GRAPHS:
            return found._headline()
        if members_only:
            return f"{found._headline()}, without the rest of the graph,"
        return f"the whole graph, marked with {found._headline()} (--members-only leaves out the rest),"

    delivery.send(lambda target: found._write(target, members_only), what, draw)


def graph_size(graph: BipartiteGraph) -> str:
    return f"{graph.shape[0]:,} left and {graph.shape[1]:,} right vertices, {counted(graph.n_edges, 'edge')}"


def show_members(graph: BipartiteGraph) -> None:
    from biperc._api.notebook import some_of

    for name, labels in zip(graph.side_names, graph._labels, strict=True):
        if len(labels):
            say(f"{name}: {some_of(labels[:12].tolist(), 12, len(labels))}")


def show_communities(found: Communities, rows: int, members: int) -> None:
    from biperc._api.communities import Findings

    if isinstance(found, Findings):
        return show_findings(found, rows, members)
    if not len(found):
        return None
    counts = found._found.biclique_counts
    shown = [
        [
            own.id,
            "{:,} × {:,}".format(*map(len, own._members)),
            own._preview(0, members),
            own._preview(1, members),
        ]
        + ([] if counts is None else [f"{counts[place]:,}"])
        for place, own in enumerate(found[:rows])
    ]
    say()
    show_table(
        ["id", "size", *found.graph.side_names] + ([] if counts is None else ["bicliques"]), shown, (2, 3)
    )
    if len(found) > rows:
        say(
            f"... and {len(found) - rows:,} more. "
            "Write them all with -o FILE.csv, or explore them with -o FILE.html."
        )


def show_stats(stats: dict[str, Any], reading_seconds: float) -> None:
    from biperc._execution.memory import format_size, peak_memory

    seconds = {"read": reading_seconds, **stats["seconds"]}
    notice("seconds: " + ", ".join(f"{phase} {own:.3f}" for phase, own in seconds.items()))
    notice(f"peak memory: {format_size(peak_memory())}")
    for name, value in stats.items():
        if name not in ("seconds", "peak_memory", "unaffordable"):
            notice(f"{name.replace('_', ' ')}: {value:,}" if isinstance(value, int) else f"{name}: {value}")


def show_findings(found: Findings, rows: int, members: int) -> None:
    for own in found[:rows]:
        copies = f"; it stands for {counted(own.folded, 'near-copy', 'near-copies')}" if own.folded else ""
        say()
        say(f"{own.id:>2}. {len(own.left):,} × {len(own.right):,}: {own.evidence}{copies}.")
        for side, name in enumerate(found.graph.side_names):
            say_wrapped(f"{name}: {own._preview(side, members)}", 4)
    if len(found) > rows:
        say()
        say(f"... and {len(found) - rows:,} more.")


def repeated(name: str, path: str, graph: BipartiteGraph, *words: object) -> str:
    """A command that reads the same graph, ready to paste."""
    parts = shlex.quote(path), reading_flags(graph.read_options), shlex.join(map(str, words))
    return " ".join(["biperc", name, *filter(None, parts)])
