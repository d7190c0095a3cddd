"""Draws a group in a log: its accounts against time, occasion by occasion."""

from typing import Any

import numpy as np

from biperc._discovery.timeline import Timeline
from biperc._model.result import Result
from biperc._report.canvas import COLOURS, TEXT, add_key, letters_in, new_axes, one_line, room_of
from biperc._report.timeline_data import BINS, MOST_ACCOUNTS, timeline_data

_OCCASIONS = 8
_WIDTH, _BARS = 0.92, 0.1  # Of a column; and the height of a strip of bars, as a share of the rows'.
_GREY = "0.62"


def rows_needed(timeline: Timeline) -> float:
    return min(len(timeline.accounts), MOST_ACCOUNTS) + 4


def _draw_bars(ax: Any, counts: list[int], column: int, bottom: float, height: float, most: int) -> None:
    left = column + np.arange(BINS) * _WIDTH / BINS
    ax.bar(left, -height * np.array(counts) / max(most, 1), _WIDTH / BINS, bottom, align="edge", color=_GREY)
    ax.plot([column, column + _WIDTH], [bottom] * 2, color=_GREY, linewidth=0.6)


def group_name(found: Result, place: int) -> str:
    """With the user's own label, if it has one."""
    if not found.has_findings:
        return f"Community {found.groups.id_at(place)}"
    label = found.lineage.labels.get(found.groups.columns["key"][place])
    return f"Finding {found.groups.id_at(place)}" + (f": {one_line(label)}" if label else "")


def timeline_key() -> list[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    dot: dict[str, Any] = {"xdata": [], "ydata": [], "ls": ""}
    return [
        Line2D(marker="o", color=COLOURS[0], markersize=4.5, label="A member acts", **dot),
        Line2D(marker="D", color=COLOURS[1], markersize=4.5, label="The first to act", **dot),
        Patch(color=_GREY, label="Everyone else"),
        Line2D(marker="|", color=COLOURS[0], label="This occasion", markersize=9, **dot),
    ]


def _name_columns(panels: list[dict[str, Any]], is_zoned: bool, ax: Any) -> None:
    """An item's name slants below its column, and the time stands above."""
    (width, height), middles = room_of(ax), np.arange(len(panels)) + _WIDTH / 2
    items = [one_line(panel["item"], letters_in(0.35 * min(width, height), 7.5)) for panel in panels]
    ax.set_xticks(middles, items, size=7.5, rotation=30, ha="right", rotation_mode="anchor", **TEXT)
    size = min(7, 0.7 * width / len(panels) / 6.2)
    above = ax.secondary_xaxis("top")
    above.set_xticks(middles, ["\n".join(panel["when"]) for panel in panels], size=size)
    above.tick_params(length=0)
    above.spines[:].set_visible(False)
    if is_zoned:
        above.set_xlabel("UTC", size=7, color="0.4", loc="right", labelpad=1)


def draw_timeline(
    found: Result,
    place: int,
    timeline: Timeline,
    given: Any,
    marked: int | None = None,
    with_key: bool = True,
) -> Any:
    data = timeline_data(found, place, timeline, _OCCASIONS, marked)
    panels, count = data["panels"], len(data["accounts"])
    ax = new_axes(given, 1, (9, 2.4 + 0.2 * rows_needed(timeline)))[0]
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
    width, height = room_of(ax)
    accounts = [
        one_line(name, letters_in(0.25 * width, 8)) for name in timeline.graph.names_of(0, data["accounts"])
    ]
    size = min(8, 0.6 * height / (count + 2 * strip))
    names = ["Others, whole history", "Others, at that time", *accounts]
    ax.set_yticks([life - strip / 2, near - strip / 2, *range(count)], names, size=size, **TEXT)
    for label, account in zip(ax.get_yticklabels(), [-1, -1, *data["accounts"]], strict=True):
        label.set(color="0.4" if account < 0 else "black", weight="bold" if account == marked else "normal")
    _name_columns(panels, timeline.events.form != "local", ax)
    ax.set(xlim=(-0.03, len(panels)), ylim=(count - 0.4, life - strip - 0.2))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    name = group_name(found, place)
    ax.set_title(one_line(name, letters_in(0.7 * width, 11)), loc="left", size=11, **TEXT)
    ax.set_xlabel(f"Occasions, each {data['width']} wide", size=8)
    ax.set_label(
        " ".join(filter(None, (f"{name}: {data['words'].removesuffix('.')}.", data["leads"], data["note"])))
    )
    if with_key:
        add_key(ax, timeline_key())
    return ax
