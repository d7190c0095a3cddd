"""Draws the whole graph or one region as a matrix, ordered by region."""

from typing import Any

import numpy as np

from biperc._model.result import Result
from biperc._model.tree import LEAST_FIRM
from biperc._report.canvas import COLOURS, TEXT, add_key, letters_in, new_axes, one_line, room_of, say_on
from biperc._report.ordered_matrix import OrderedMatrix, Pictures, caption
from biperc._report.region_names import region_name

SIZE = (11.0, 8.0)  # Inches.
_FONT = 8
_SHARE_FOR_NAMES = 0.36  # Of the width.
_LEAST_BOX = 0.006
_FINDING_TEXT = "#a34f00"


def _outline_style(is_outermost: bool, is_weak: bool) -> dict[str, Any]:
    return {
        "edgecolor": COLOURS[0],
        "fill": False,
        "lw": 1.4 if is_outermost else 0.6,
        "ls": "--" if is_weak else "-",
    }


def _side_in_points(ax: Any) -> float:
    """About how long the matrix's side comes out."""
    width, height = room_of(ax)
    return min(0.5 * width, height - 80)


def _draw_outlines(matrix: OrderedMatrix, result: Result, within: int | None, ax: Any) -> list[Any]:
    """Of the listed regions, but for the one that they are `within`. Returns their entries in the key."""
    from matplotlib.patches import Patch, Rectangle

    tree, ids, kinds = result.tree(), result.listed_regions().ids, set[str]()
    paths, letters = tree.paths(), letters_in(_SHARE_FOR_NAMES * room_of(ax)[0], _FONT)
    line, named = 1.15 * _FONT / max(_side_in_points(ax), 1), list[float]()
    for place, region in ((place, region) for place, region in enumerate(ids.tolist()) if region != within):
        (top, bottom), (start, end) = (axis.region_spans[region] for axis in matrix.axes)
        parent, is_weak = tree.parents[region], bool(tree.firmness[region] < LEAST_FIRM)
        is_outermost, middle = parent == within or parent not in ids, (top + bottom) / 2
        ax.add_patch(
            Rectangle((start, top), end - start, bottom - top, **_outline_style(is_outermost, is_weak))
        )
        kinds |= {"outer" if is_outermost else "inner", "weak" if is_weak else ""}
        if is_outermost and bottom - top >= line / 3 and all(abs(middle - other) >= line for other in named):
            named.append(middle)
            name = region_name(result, place, letters - len(paths[region]) - 2)
            ax.text(
                1.015, middle, f"{paths[region]}  {name}", va="center", size=_FONT, color=COLOURS[0], **TEXT
            )
    key = {
        "outer": Patch(label="Region" if within is None else "Part", **_outline_style(True, False)),
        "inner": Patch(label="Part" if within is None else "Part of a part", **_outline_style(False, False)),
        "weak": Patch(label="Weak", **_outline_style(False, True)),
    }
    return [entry for kind, entry in key.items() if kind in kinds]


def _draw_findings(matrix: OrderedMatrix, ax: Any) -> list[Any]:
    """Returns their entry in the key."""
    from matplotlib.patches import Patch, Rectangle
    from matplotlib.patheffects import withStroke

    halo, numbered = [withStroke(linewidth=2.5, foreground="white")], np.empty((0, 2))
    style: dict[str, Any] = {"fill": False, "edgecolor": COLOURS[1], "lw": 1.3}
    line = 1.3 * _FONT / max(_side_in_points(ax), 1)
    for finding, (top, bottom, start, end) in matrix.boxes:
        size = max(end - start, _LEAST_BOX), max(bottom - top, _LEAST_BOX)
        ax.add_patch(Rectangle((start, top), *size, zorder=3, **style))
        is_at_edge = start + size[0] > 1 - 2 * line
        corner = start - 0.004 if is_at_edge else start + size[0] + 0.004, top + size[1] / 2
        if (np.abs(numbered - corner).max(1) > line).all():  # The better finding keeps the room.
            numbered = np.vstack((numbered, corner))
            look = {"size": _FONT, "weight": "bold", "color": _FINDING_TEXT, "path_effects": halo}
            ax.text(*corner, finding, ha="right" if is_at_edge else "left", va="center", **look)
    return [Patch(label="Finding", **style)] * bool(matrix.boxes)


def _draw_shades(matrix: OrderedMatrix, ax: Any) -> list[Any]:
    """With their scale; or, where there are only two, it returns their entry in the key."""
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import Patch

    rows, columns = matrix.axes
    greys, most = LinearSegmentedColormap.from_list("edges", ["#f8f9fa", "#22303f"]), matrix.darkest or 1
    mesh = ax.pcolormesh(
        columns.band_starts,
        rows.band_starts,
        most * matrix.shades,
        cmap=greys,
        vmin=0,
        vmax=most,
        rasterized=True,
    )
    if matrix.darkest is None and not matrix.is_weighted:
        return [Patch(color=greys(1.0), label="Edge")]
    scale = ax.figure.colorbar(
        mesh,
        ax.inset_axes((0, 1.03, 0.45, 0.025)),
        location="top",
        extend="max" if matrix.darkest else "neither",
    )
    if matrix.darkest is None:
        scale.set_ticks([0, 1], labels=["no edge", "heaviest"])
    else:
        scale.set_ticks([0, 1, most] if most < 8 else [0, most / 2, most])
        scale.formatter = "{x:g}×"
    amount = "Weight" if matrix.is_weighted else "Edges"
    scale.set_label(f"{amount}, relative to chance" if matrix.darkest else amount, size=_FONT, loc="left")
    scale.ax.tick_params(labelsize=_FONT - 1, length=2)
    scale.outline.set_linewidth(0.4)
    return []


def _name_sides(matrix: OrderedMatrix, result: Result, ax: Any) -> None:
    for side, (axis, drawn) in enumerate(zip(matrix.axes, (ax.yaxis, ax.xaxis), strict=True)):
        size = min(7, 0.8 * _side_in_points(ax) / len(axis.order))
        if matrix.has_names(side) and size >= 4:
            letters = letters_in(0.2 * room_of(ax)[side], size)
            names = [one_line(name, letters) for name in result.graph.names_of(side, axis.order)]
            drawn.set_ticks(
                (axis.starts[:-1] + axis.starts[1:]) / 2, names, size=size, rotation=90 * side, **TEXT
            )
        drawn.set_label_text(
            f"{one_line(result.graph.side_names[side])} ({len(axis.order):,})", size=9, **TEXT
        )


def draw_regions(result: Result, given: Any, within: int | None = None) -> Any:
    """`within` is the id of the one region to draw, which must be listed with its parts."""
    ax, pictures = new_axes(given, 1, SIZE)[0], Pictures(result) if result.graph.n_edges else None
    matrix = pictures and (pictures.whole() if within is None else pictures.of_region(within))
    if not matrix:
        say_on(ax, "The graph has no edges" if within is None else "The region has no edge inside it")
        return ax
    shades, outlines = _draw_shades(matrix, ax), _draw_outlines(matrix, result, within, ax)
    key = shades + outlines + _draw_findings(matrix, ax)
    # A square leaves room for the outlines' names. With none, the matrix takes the whole width.
    ax.set(xlim=(0, 1), ylim=(1, 0), xticks=[], yticks=[], aspect="equal" if outlines else "auto", anchor="W")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    _name_sides(matrix, result, ax)
    if key:
        add_key(ax, key)
    subject, rest = f"The graph, ordered by its {result.regions_headline()}.", ""
    if within is not None:
        place, path = result.listed_regions().ids.tolist().index(within), result.tree().paths()[within]
        name = region_name(result, place, letters_in(0.7 * room_of(ax)[0], 10))
        ax.set_title(f"Region {path}: {name}", loc="left", size=10, **TEXT)
        subject = f"The edges inside region {path}."
    elif count := sum(int(np.count_nonzero(degrees)) for degrees in result.graph.degrees) - sum(
        len(axis.order) for axis in matrix.axes
    ):
        rest = (
            f" It leaves out {count:,} of the vertices, which lie in separate pieces that no region reaches."
        )
    ax.set_label(f"{subject} {caption(matrix, bool(outlines))}{rest} {result.fitted().evidence}")
    return ax
