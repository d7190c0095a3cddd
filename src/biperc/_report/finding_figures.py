"""Draws the leading findings, each as the matrix of its leading members or as its timeline."""

import textwrap
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.chance import Chance
from biperc._discovery.evidence import evidence
from biperc._discovery.pace import timeline_of
from biperc._discovery.ranking import belonging
from biperc._discovery.timeline import Timeline
from biperc._model.result import Result
from biperc._report.figures import COLOURS, TEXT, draw_matrix, say_on, whole_label
from biperc._report.region_figure import SIZE, draw_regions
from biperc._report.timeline_figure import draw_timeline, rows_needed
from biperc._system.safe_text import printable

_PANELS, _COLUMNS = 6, 2
_MEMBERS = 14


class _Panel(NamedTuple):
    matrix: Array
    names: list[list[str]]  # Of its rows, and of its columns.
    titles: list[str]
    sides: list[int]


def _panel(found: Result, place: int) -> _Panel:
    graph, members = found.graph, found.groups.at(place)
    shown = [vertices[:_MEMBERS] for vertices in belonging(graph, Chance.of(graph), members)]
    matrix = np.array([np.isin(shown[1], graph.left.at(row)) for row in shown[0]])
    names = [list(map(whole_label, graph.names_of(side, shown[side]))) for side in (0, 1)]
    titles = [
        printable(name)
        + (f"\n(leading {len(vertices)} of {len(whole):,})" if len(vertices) < len(whole) else "")
        for name, vertices, whole in zip(graph.side_names, shown, members, strict=True)
    ]
    sides = sorted((0, 1), key=lambda side: -max(map(len, names[side])))  # The longer names read best across.
    return _Panel(
        matrix.T if sides[0] else matrix,
        [names[side] for side in sides],
        [titles[side] for side in sides],
        sides,
    )


def _height(panel: _Panel | Timeline) -> tuple[float, float]:
    """In inches: of its picture, and of its labels."""
    if isinstance(panel, Timeline):
        return 0.26 * rows_needed(panel), 2.6
    return 0.26 * len(panel.matrix), 1.1 + 0.06 * max(map(len, panel.names[1]))


def _new_axes(panels: list[_Panel | Timeline], above: float) -> tuple[Any, Any]:
    """The panels' axes, and one across the top that is `above` inches tall, or None.

    Each row of panels is as tall as its matrices and their turned labels need.
    """
    from matplotlib import pyplot

    rows = [panels[start : start + _COLUMNS] for start in range(0, len(panels), _COLUMNS)]
    heights = [max(0.6, *(_height(panel)[0] for panel in row)) for row in rows] or [2.0]
    labels = sum(max(_height(panel)[1] for panel in row) for row in rows)
    columns, height = min(max(len(panels), 1), _COLUMNS), sum(heights) + labels
    figure: Any = pyplot.figure(
        figsize=(7.5 * (_COLUMNS if above else columns), height + above), layout="constrained"
    )
    top = None
    if above:
        upper, figure = figure.subfigures(2, height_ratios=(above, height))
        top = upper.subplots()
    axes = np.ravel(figure.subplots(len(heights), columns, height_ratios=heights))
    for spare in axes[max(len(panels), 1) :]:
        spare.set_axis_off()
    return axes[: max(len(panels), 1)], top


def draw_findings(found: Result, given: Any, with_regions: bool) -> Any:
    """`with_regions` draws those above the findings, on a new figure."""
    if with_regions and not len(found.groups):
        return np.array([draw_regions(found, None)])
    # Of findings that lie inside one another, the best speaks for all.
    outermost = np.flatnonzero(found.groups.parent_places() < 0)
    if found.graph.events is not None:
        outermost = outermost[np.argsort(~found.groups.columns["in_step"][outermost], kind="stable")]
    places = outermost[: _PANELS if given is None else np.size(given)].tolist()
    panels: list[_Panel | Timeline] = [
        timeline_of(found, place) if found.graph.events else _panel(found, place) for place in places
    ]
    axes, top = (
        _new_axes(panels, SIZE[1] if with_regions else 0) if given is None else (np.ravel(given), None)
    )
    if with_regions:
        draw_regions(found, top)
    if not panels:
        say_on(axes[0], "No finding")
    for ax, panel, place in zip(axes, panels, places, strict=False):
        if isinstance(panel, Timeline):
            draw_timeline(found, place, panel, ax)
            continue
        draw_matrix(panel.matrix, panel.names, [[False] * len(names) for names in panel.names], ax)
        ax.set_aspect("equal", anchor="NW")
        for side, title, axis in zip(panel.sides, panel.titles, (ax.yaxis, ax.xaxis), strict=True):
            axis.set_label_text(title, color=COLOURS[side], size=9, **TEXT)
        tag = found.lineage.tag(found.groups.columns["key"][place])
        ax.set_title(
            textwrap.fill(f"Finding {found.groups.ids[place]}{tag}: {evidence(found, place)}", 44),
            loc="left",
            size=11,
            **TEXT,
        )
    return axes
