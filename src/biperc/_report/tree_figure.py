"""Draws the regions and their parts by size: a bar for each, and a part's under its place in its parent's."""

from typing import Any, NamedTuple

import numpy as np

from biperc._errors import counted
from biperc._model.result import Result
from biperc._model.tree import LEAST_FIRM
from biperc._report.canvas import COLOURS, TEXT, add_key, letters_in, new_axes, room_of, say_on
from biperc._report.region_names import region_name
from biperc._system.figure_size import asked_size

_MOST_ROWS, _ROW, _MARGINS = 60, 13, 80  # The last two are in points.
_FONT, _PART_COLOUR = 8, "#a9c9e6"
_SHARE_FOR_NAMES = 0.5


class _Bar(NamedTuple):
    place: int  # Among the listed regions.
    start: float
    size: float
    depth: int  # Below the outermost that are drawn.


def _bars(result: Result, most: int) -> list[_Bar]:
    """In the order of an outline. Where they are too many, the outermost and then the largest stay."""
    tree, places = (
        result.tree(),
        {region: place for place, region in enumerate(result.listed_regions().ids.tolist())},
    )
    sizes = np.add(*(tree.totals(side, np.ones(size)) for side, size in enumerate(result.graph.shape)))
    bars, ends = dict[int, _Bar](), dict[int, float]()
    for region in filter(places.__contains__, tree.in_outline_order().tolist()):
        parent = int(tree.parents[region])
        start, depth = (ends[parent], bars[parent].depth + 1) if parent in bars else (0, 0)
        bars[region], ends[region] = _Bar(places[region], start, float(sizes[region]), depth), start
        ends[parent] = start + bars[region].size
    kept = set(sorted(bars, key=lambda region: (bars[region].depth > 0, -bars[region].size))[:most])
    return [bar for region, bar in bars.items() if region in kept]


def _key(bars: list[_Bar], any_is_weak: bool) -> list[Any]:
    from matplotlib.patches import Patch

    key = [Patch(facecolor=COLOURS[0], label="Region")]
    key += [Patch(facecolor=_PART_COLOUR, label="Part")] * any(bar.depth for bar in bars)
    return key + [Patch(facecolor="0.6", edgecolor="white", hatch="////", label="Weak")] * any_is_weak


def draw_tree(result: Result, given: Any) -> Any:
    tree, ids = result.tree(), result.listed_regions().ids
    ax = new_axes(given, 1, (9, max((_MARGINS + _ROW * min(len(ids), _MOST_ROWS)) / 72, 2.5)))[0]
    if not len(ids):
        say_on(ax, "No region")
        return ax
    width, height = room_of(ax)
    is_fitted = given is None and asked_size() is None
    bars = _bars(result, _MOST_ROWS if is_fitted else max(int((height - _MARGINS) / (1.25 * _FONT)), 3))
    weak = [bool(tree.firmness[ids[bar.place]] < LEAST_FIRM) for bar in bars]
    for row, (bar, is_weak) in enumerate(zip(bars, weak, strict=True)):
        colour = _PART_COLOUR if bar.depth else COLOURS[0]
        ax.barh(row, bar.size, 0.78, bar.start, color=colour, edgecolor="white", lw=0, hatch="////" * is_weak)
        if row and not bar.depth and any(other.depth for other in bars):
            ax.axhline(row - 0.5, color="0.88", lw=0.6, zorder=0)
    paths, letters = tree.paths(), letters_in(_SHARE_FOR_NAMES * width, _FONT)
    ax.set_yticks(range(len(bars)), [paths[ids[bar.place]] for bar in bars], size=_FONT)
    for row, (bar, tick) in enumerate(zip(bars, ax.get_yticklabels(), strict=True)):
        weight, name = (
            "normal" if bar.depth else "bold",
            region_name(result, bar.place, letters - 2 * bar.depth),
        )
        tick.set_weight(weight)
        place = {"xy": (1, row), "xycoords": ax.get_yaxis_transform(), "xytext": (4 + 8 * bar.depth, 0)}
        ax.annotate(name, **place, textcoords="offset points", va="center", size=_FONT, weight=weight, **TEXT)
    ax.set_ylim(len(bars) - 0.4, -0.6)
    ax.set_xlabel("Vertices", size=9)
    ax.locator_params("x", nbins=4, integer=True)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.tick_params("y", length=0)
    ax.tick_params("x", labelsize=_FONT)
    ax.spines[["top", "right", "left"]].set_visible(False)
    add_key(ax, _key(bars, any(weak)))
    hidden = f" It leaves out the {counted(len(ids) - len(bars), 'smallest one')}." * (len(bars) < len(ids))
    ax.set_label(
        "The regions and their parts, by their numbers of vertices. Each has its label, or else its leading "
        f"members. Regions are estimates, and another seed may redraw a weak one.{hidden}"
    )
    return ax
