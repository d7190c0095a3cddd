"""Draws a group in a log: its accounts against time, occasion by occasion."""

import textwrap
from typing import Any

import numpy as np

from biperc._discovery.timeline import Timeline
from biperc._model.result import Result
from biperc._report.figures import COLOURS, TEXT, new_axes, whole_label
from biperc._report.timeline_data import BINS, MOST_ACCOUNTS, timeline_data
from biperc._system.safe_text import printable

_OCCASIONS = 8
_WIDTH, _BARS = 0.92, 0.1  # Of a column; and the height of a strip of bars, as a share of the rows'.
_GREY = "0.62"


def rows_needed(timeline: Timeline) -> float:
    return min(len(timeline.accounts), MOST_ACCOUNTS) + 4


def _draw_bars(ax: Any, counts: list[int], column: int, bottom: float, height: float, most: int) -> None:
    left = column + np.arange(BINS) * _WIDTH / BINS
    ax.bar(left, -height * np.array(counts) / max(most, 1), _WIDTH / BINS, bottom, align="edge", color=_GREY)
    ax.plot([column, column + _WIDTH], [bottom] * 2, color=_GREY, linewidth=0.6)


def draw_timeline(
    found: Result, place: int, timeline: Timeline, given: Any, marked: int | None = None
) -> Any:
    data = timeline_data(found, place, timeline, _OCCASIONS, marked)
    panels, count = data["panels"], len(data["accounts"])
    ax = new_axes(given, 1, (9, 2.4 + 0.26 * rows_needed(timeline)))[0]
    strip = max(1.4, _BARS * count)
    near, life = -0.9, -1.4 - strip
    most = max(max(panel["near"]) for panel in panels)
    for column, panel in enumerate(panels):
        ax.fill_between([column, column + _WIDTH], -0.5, count - 0.5, color="0.955", linewidth=0)
        _draw_bars(ax, panel["near"], column, near, strip, max(most, 4))
        _draw_bars(ax, panel["life"], column, life, strip, max(*panel["life"], 4))
        ax.plot([column + _WIDTH * panel["age"]] * 2, [life, life - strip], color=COLOURS[0], linewidth=1.4)
        for row, x, first in panel["dots"]:
            ax.plot(column + _WIDTH * x, row, "D" if first else "o", color=COLOURS[first], markersize=4.5)
    names = ["others, ever", "others, then", *map(whole_label, timeline.graph.names_of(0, data["accounts"]))]
    ax.set_yticks([life - strip / 2, near - strip / 2, *range(count)], names, size=8, **TEXT)
    for label, account in zip(ax.get_yticklabels(), [-1, -1, *data["accounts"]], strict=True):
        label.set(color="0.4" if account < 0 else "black", weight="bold" if account == marked else "normal")
    titles = [
        "\n".join([textwrap.fill(printable(panel["item"], 45), 12), *panel["when"]]) for panel in panels
    ]
    ax.set_xticks(np.arange(len(panels)) + _WIDTH / 2, titles, size=7.5, **TEXT)
    ax.set(xlim=(-0.03, len(panels)), ylim=(count - 0.4, life - strip - 0.2))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    name = f"{'Finding' if found.has_findings else 'Community'} {found.groups.id_at(place)}"
    name += found.lineage.tag(found.groups.columns["key"][place]) if found.has_findings else ""
    title = f"{name}: {data['words'].removesuffix('.')}. {data['leads']}"
    ax.set_title(textwrap.fill(title, 66), loc="left", size=11, **TEXT)
    ax.set_xlabel(textwrap.fill(data["note"], 100), size=8, color="0.4", loc="left", **TEXT)
    return ax
