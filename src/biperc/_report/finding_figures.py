"""Draws the leading findings, each as the matrix of its leading members."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._communities.settings import Detection
from biperc._discovery.chance import Chance
from biperc._discovery.ranking import belonging
from biperc._report.figures import COLOURS, TEXT, draw_matrix, say_on, whole_label
from biperc._safe_text import printable

_PANELS, _COLUMNS = 6, 2
_MEMBERS = 14


def _new_axes(count: int) -> Any:
    from matplotlib import pyplot

    rows, columns = -(-count // _COLUMNS), min(count, _COLUMNS)
    axes = np.ravel(
        pyplot.subplots(rows, columns, figsize=(7 * columns, 5.4 * rows), layout="constrained")[1]
    )
    for spare in axes[count:]:
        spare.set_axis_off()
    return axes[:count]


def draw_findings(found: Detection, evidence: Sequence[str], given: Any) -> Any:
    graph = found.graph
    axes = _new_axes(min(max(len(found), 1), _PANELS)) if given is None else np.ravel(given)
    if not len(found):
        say_on(axes[0], "No finding")
    for place, (ax, words) in enumerate(zip(axes, evidence, strict=False)):
        members = [side.at(place) for side in found.members]
        shown = [own[:_MEMBERS] for own in belonging(graph, Chance.of(graph), members)]
        matrix = np.array([np.isin(shown[1], graph._left.at(row)) for row in shown[0]])
        names = [list(map(whole_label, graph._shown(side, shown[side]))) for side in (0, 1)]
        titles = [
            printable(name) + (f": the leading {len(own)} of {len(whole):,}" if len(own) < len(whole) else "")
            for name, own, whole in zip(graph.side_names, shown, members, strict=True)
        ]
        # The longer names read best across.
        sides = sorted((0, 1), key=lambda side: -max(map(len, names[side])))
        draw_matrix(
            matrix.T if sides[0] else matrix,
            [names[own] for own in sides],
            [[False] * len(names[own]) for own in sides],
            ax,
        )
        ax.set_aspect("equal", anchor="NW")
        for side, axis in zip(sides, (ax.yaxis, ax.xaxis), strict=True):
            axis.set_label_text(titles[side], color=COLOURS[side], **TEXT)
        ax.set_title(textwrap.fill(f"Finding {found.ids[place]}: {words}", 48), loc="left", size=11, **TEXT)
    return axes
