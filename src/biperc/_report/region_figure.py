"""Draws the whole graph, ordered by region."""

import textwrap
from typing import Any

import numpy as np

from biperc._model.result import Result
from biperc._model.tree import LEAST_FIRM
from biperc._regions.placing import leading_members
from biperc._report.figures import COLOURS, TEXT, new_axes, say_on, whole_label
from biperc._report.ordered_matrix import OrderedMatrix, Pictures, caption
from biperc._system.safe_text import printable, some_of

SIZE = (11.0, 8.0)  # Inches.
_LEAST_LABELLED = 0.03  # The share of an axis that a region needs for a label of its own.
_LEAST_NUMBERED = 0.015  # And that a part needs for its path.
_LEAST_BOX = 0.006


def _leading_names(result: Result, place: int) -> str:
    """Of the side that says more: one with words for names, and of two such the shorter."""
    graph, members = result.graph, result.listed_regions().at(place)
    names = [graph.names_of(side, best[:3]) for side, best in enumerate(leading_members(graph, members))]
    side = min((0, 1), key=lambda side: (all(map(str.isdigit, names[side])), graph.shape[side]))
    return textwrap.fill(some_of(names[side] or names[1 - side], 3), 48, max_lines=2, placeholder=" …")


def _draw_regions(matrix: OrderedMatrix, result: Result, ax: Any) -> None:
    from matplotlib.patches import Rectangle

    tree, ids = result.tree(), result.listed_regions().ids
    paths = tree.paths()
    for place, region in enumerate(ids.tolist()):
        (top, bottom), (start, end) = (axis.region_spans[region] for axis in matrix.axes)
        is_outermost, is_weak = tree.parents[region] not in ids, tree.firmness[region] < LEAST_FIRM
        style: dict[str, Any] = {
            "color": COLOURS[0],
            "lw": 1.4 if is_outermost else 0.6,
            "ls": "--" if is_weak else "-",
        }
        ax.add_patch(Rectangle((start, top), end - start, bottom - top, fill=False, **style))
        if is_outermost and bottom - top >= _LEAST_LABELLED:
            tag = result.lineage.tag(result.listed_regions().columns["key"][place]) + " (weak)" * bool(
                is_weak
            )
            label = f"Region {paths[region]}{tag}: {_leading_names(result, place)}"
            ax.text(1.065, (top + bottom) / 2, label, va="center", size=8, color=COLOURS[0], **TEXT)
        elif tree.parents[region] >= 0 and paths[region].count(".") == 1 and bottom - top >= _LEAST_NUMBERED:
            ax.text(1.008, (top + bottom) / 2, paths[region], va="center", size=6.5, color=COLOURS[0], **TEXT)


def _draw_findings(matrix: OrderedMatrix, ax: Any) -> None:
    from matplotlib.patches import Rectangle
    from matplotlib.patheffects import withStroke

    halo, numbered = [withStroke(linewidth=2.5, foreground="white")], np.empty((0, 2))
    for finding, (top, bottom, start, end) in matrix.boxes:
        size = max(end - start, _LEAST_BOX), max(bottom - top, _LEAST_BOX)
        ax.add_patch(Rectangle((start, top), *size, fill=False, color=COLOURS[1], lw=1.3, zorder=3))
        corner = start + size[0] + 0.004, top + size[1] / 2
        if (np.abs(numbered - corner).max(1) > 0.022).all():  # The better finding keeps the room.
            numbered = np.vstack((numbered, corner))
            ax.text(*corner, finding, va="center", size=8, weight="bold", color="#a34f00", path_effects=halo)


def draw_regions(result: Result, given: Any) -> Any:
    from matplotlib.colors import LinearSegmentedColormap

    ax, graph = new_axes(given, 1, SIZE)[0], result.graph
    if not graph.n_edges:
        say_on(ax, "The graph has no edges")
        return ax
    matrix = Pictures(result).whole()
    rows, columns = matrix.axes
    greys = LinearSegmentedColormap.from_list("edges", ["#f8f9fa", "#22303f"])
    ax.pcolormesh(
        columns.band_starts, rows.band_starts, matrix.shades, cmap=greys, vmin=0, vmax=1, rasterized=True
    )
    _draw_regions(matrix, result, ax)
    _draw_findings(matrix, ax)
    ax.set(xlim=(0, 1), ylim=(1, 0), xticks=[], yticks=[], aspect="equal")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    for side, (axis, drawn) in enumerate(zip(matrix.axes, (ax.yaxis, ax.xaxis), strict=True)):
        if matrix.has_names(side):
            names = list(map(whole_label, graph.names_of(side, axis.order)))
            drawn.set_ticks(
                (axis.starts[:-1] + axis.starts[1:]) / 2, names, size=7, rotation=90 * side, **TEXT
            )
    left, right = (
        f"{printable(name)} ({size:,})" for name, size in zip(graph.side_names, graph.shape, strict=True)
    )
    ax.set_ylabel(left, size=9, **TEXT)
    ax.set_xlabel(f"{right}\n\n{textwrap.fill(caption(matrix), 105)}", size=9, **TEXT)
    ax.set_title(
        f"{result.regions_headline()}, as a fitted estimate\n{result.fitted().evidence}", loc="left", size=11
    )
    return ax
