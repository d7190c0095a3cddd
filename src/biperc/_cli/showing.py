"""Summaries, files and figures that more than one command gives."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from biperc._cli.console import ProgressBar, notice, say, show_table
from biperc._errors import OutputError, counted
from biperc._files import atomic_file, check_writable

if TYPE_CHECKING:
    from biperc._api.communities import Communities
    from biperc._formats.write import Target
    from biperc._graph import BipartiteGraph

SUMMARY_ROWS = 10
_FIGURES = (".png", ".svg", ".pdf")


def check_plot(path: str | None, source: str, output: str | None) -> None:
    if path is None:
        return
    if Path(path).suffix.lower() not in _FIGURES:
        raise OutputError(f"Cannot tell what to draw {path} as. End its name in .png, .svg or .pdf.")
    if output is not None and Path(path).resolve() == Path(output).resolve():
        raise OutputError(f"The figure and the data would both go to {path}. Give each its own file.")
    check_writable(path, source)


def save_plot(path: str | None, draw: Callable[[], Any]) -> None:
    if path is None:
        return
    import matplotlib
    import numpy as np

    matplotlib.use("agg")
    # Text stays text in SVG and PDF, so that it can be edited and searched.
    with (
        warnings.catch_warnings(record=True) as caught,
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}),
    ):
        warnings.simplefilter("always")
        figure = np.ravel(draw())[0].figure
        with atomic_file(path) as file:
            figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=160)
    if any("Glyph" in str(own.message) for own in caught) and not path.lower().endswith(".svg"):
        notice(
            "The figure's font lacks some letters of the labels. An .svg shows them in the viewer's fonts."
        )
    notice(f"Drew {path}.")


def deliver(target: Target, write: Callable[[Target], None], what: str) -> None:
    if target.path is None and sys.stdout.isatty():
        ProgressBar.finish()
    write(target)
    if target.path is not None:
        notice(f"Wrote {what} to {target.path}.")


def graph_size(graph: BipartiteGraph) -> str:
    return f"{graph.shape[0]:,} left and {graph.shape[1]:,} right vertices, {counted(graph.n_edges, 'edge')}"


def show_members(graph: BipartiteGraph) -> None:
    from biperc._api.notebook import some_of

    for name, labels in zip(graph.side_names, graph._labels, strict=True):
        if len(labels):
            say(f"{name}: {some_of(labels[:12].tolist(), 12, len(labels))}")


def show_communities(found: Communities, rows: int, members: int) -> None:
    if not len(found):
        return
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
