"""Draws the flow of vertices from the earlier run's regions to today's."""

from typing import Any

import numpy as np

from biperc._model.result import Result
from biperc._report.canvas import COLOURS, TEXT, add_key, new_axes, say_on
from biperc._report.flow import KINDS, Bar, flow_picture
from biperc._system.safe_text import printable

_FILLS = {
    "stayed": (COLOURS[0], 0.35),
    "moved": (COLOURS[1], 0.75),
    "regrouped": ("#7b5ea7", 0.5),
    "tie": ("0.35", 0.3),
    "outside": ("0.7", 0.3),
}
_BAR_WIDTH = 0.02


def _draw_bar(bar: Bar, column: int, ax: Any) -> None:
    start = (-_BAR_WIDTH, 1)[column]
    ax.fill_between([start, start + _BAR_WIDTH], bar.top, bar.top + bar.height, color="#33475b", lw=0.5)
    status = "" if bar.status == "kept" else f", {bar.status}"
    ax.text(
        (-2 * _BAR_WIDTH, 1 + 2 * _BAR_WIDTH)[column],
        bar.top + bar.height / 2,
        f"{bar.title} ({bar.vertices:,}{status})",
        ha=("right", "left")[column],
        va="center",
        size=8,
        weight="bold" if status else "normal",
        **TEXT,
    )


def draw_flow(result: Result, given: Any) -> Any:
    from matplotlib.patches import Patch

    picture = flow_picture(result)
    ax = new_axes(given, 1, (11, 1.2 + 0.24 * picture.rows))[0]
    if not picture.ribbons:
        say_on(ax, "Neither run has a region")
        return ax
    across = np.linspace(0, 1, 40)
    for ribbon in sorted(picture.ribbons, key=lambda ribbon: ribbon.kind == "moved"):
        tops = ribbon.start + (ribbon.end - ribbon.start) * across**2 * (3 - 2 * across)
        colour, alpha = _FILLS[ribbon.kind]
        ax.fill_between(across, tops, tops + ribbon.height, color=colour, alpha=alpha, lw=0)
    titles = result.lineage.since or "before", result.graph.origin.title or "now"
    for column, bars in enumerate(picture.bars):
        ax.text(column, -0.02, printable(titles[column], 40), ha="center", size=10, weight="bold", **TEXT)
        for bar in bars:
            _draw_bar(bar, column, ax)
    ax.set(xlim=(-_BAR_WIDTH, 1 + _BAR_WIDTH), ylim=(1, -0.06))
    ax.set_axis_off()
    kinds = [kind for kind in KINDS if any(ribbon.kind == kind for ribbon in picture.ribbons)]
    key = [Patch(color=_FILLS[kind][0], alpha=_FILLS[kind][1], lw=0, label=KINDS[kind]) for kind in kinds]
    add_key(ax, key)
    ax.set_label("The flow of vertices from the earlier run's regions, on the left, to this run's.")
    return ax
