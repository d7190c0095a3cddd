"""Draws the leading findings, each as the matrix of its leading members."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._communities.settings import Detection
from biperc._discovery.chance import Chance
from biperc._discovery.ranking import belonging
from biperc._report.figures import COLOURS, TEXT, draw_matrix, say_on, whole_label
from biperc._safe_text import printable

_PANELS, _COLUMNS = 6, 2
_MEMBERS = 14


class _Panel(NamedTuple):
    matrix: Array
    names: list[list[str]]  # Of its rows, and of its columns.
    titles: list[str]
    sides: list[int]


def _panel(found: Detection, place: int) -> _Panel:
    graph, members = found.graph, [side.at(place) for side in found.members]
    shown = [own[:_MEMBERS] for own in belonging(graph, Chance.of(graph), members)]
    matrix = np.array([np.isin(shown[1], graph._left.at(row)) for row in shown[0]])
    names = [list(map(whole_label, graph._shown(side, shown[side]))) for side in (0, 1)]
    titles = [
        printable(name) + (f"\n(leading {len(own)} of {len(whole):,})" if len(own) < len(whole) else "")
        for name, own, whole in zip(graph.side_names, shown, members, strict=True)
    ]
    sides = sorted((0, 1), key=lambda side: -max(map(len, names[side])))  # The longer names read best across.
    return _Panel(
        matrix.T if sides[0] else matrix, [names[own] for own in sides], [titles[own] for own in sides], sides
    )


def _new_axes(panels: list[_Panel]) -> Any:
    """Each row of panels is as tall as its matrices and their turned labels need, in inches."""
    from matplotlib import pyplot

    rows = [panels[start : start + _COLUMNS] for start in range(0, len(panels), _COLUMNS)]
    cells = [max(0.6, *(0.26 * len(own.matrix) for own in row)) for row in rows] or [2.0]
    labels = sum(1.1 + 0.06 * max(len(name) for own in row for name in own.names[1]) for row in rows)
    columns = min(max(len(panels), 1), _COLUMNS)
    options: dict[str, Any] = {"height_ratios": cells, "layout": "constrained"}
    axes = np.ravel(
        pyplot.subplots(len(cells), columns, figsize=(7.5 * columns, sum(cells) + labels), **options)[1]
    )
    for spare in axes[max(len(panels), 1) :]:
        spare.set_axis_off()
    return axes[: max(len(panels), 1)]


def draw_findings(found: Detection, evidence: Sequence[str], given: Any) -> Any:
    count = min(len(evidence), _PANELS if given is None else np.size(given))
    panels = [_panel(found, place) for place in range(count)]
    axes = _new_axes(panels) if given is None else np.ravel(given)
    if not panels:
        say_on(axes[0], "No finding")
    for ax, panel, number, words in zip(axes, panels, found.ids, evidence, strict=False):
        draw_matrix(panel.matrix, panel.names, [[False] * len(own) for own in panel.names], ax)
        ax.set_aspect("equal", anchor="NW")
        for side, title, axis in zip(panel.sides, panel.titles, (ax.yaxis, ax.xaxis), strict=True):
            axis.set_label_text(title, color=COLOURS[side], size=9, **TEXT)
        ax.set_title(textwrap.fill(f"Finding {number}: {words}", 44), loc="left", size=11, **TEXT)
    return axes
