"""Draws the leading findings, each as a matrix or a list of its leading members, or as its timeline."""

from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.chance import Chance
from biperc._discovery.evidence import evidence
from biperc._discovery.pace import timeline_of
from biperc._discovery.ranking import belonging
from biperc._discovery.timeline import Timeline
from biperc._model.result import Result
from biperc._report.canvas import COLOURS, TEXT, letters_in, new_figure, one_line, room_of, say_on
from biperc._report.figures import draw_matrix, draw_names, is_solid, matrix_key
from biperc._report.region_figure import SIZE, draw_regions
from biperc._report.timeline_figure import draw_timeline, group_name, rows_needed, timeline_key
from biperc._system.figure_size import asked_size

_PANELS, _COLUMNS = 6, 2
_MEMBERS = 14
_WIDTH, _LEAST_HEIGHT, _HEIGHT_FOR_BOTH = (
    6.0,
    3.0,
    12.0,
)  # Inches: of a panel; and of a figure with the regions too.


class _Panel(NamedTuple):
    matrix: Array  # Of its leading members. The rows are left.
    names: list[list[str]]
    shape: list[int]  # Of the whole finding.


def _panel(found: Result, place: int) -> _Panel:
    graph, members = found.graph, found.groups.at(place)
    shown = [vertices[:_MEMBERS] for vertices in belonging(graph, Chance.of(graph), members)]
    matrix = np.array([np.isin(shown[1], graph.left.at(row)) for row in shown[0]])
    return _Panel(matrix, [graph.names_of(side, shown[side]) for side in (0, 1)], list(map(len, members)))


def _height(panel: _Panel | Timeline) -> float:
    """In inches, with its labels."""
    if isinstance(panel, Timeline):
        return 2 + 0.16 * rows_needed(panel)
    if is_solid(panel.matrix):
        return 1.1 + 0.15 * max(map(len, panel.names))
    return 1.1 + 0.2 * max(panel.matrix.shape) + 0.05 * min(max(map(len, names)) for names in panel.names)


def _new_axes(panels: list[_Panel | Timeline], above: float) -> tuple[Any, Any]:
    """The panels' axes, and one across the top that is `above` inches tall, or None."""
    rows = [panels[start : start + _COLUMNS] for start in range(0, len(panels), _COLUMNS)]
    heights, columns = [max(map(_height, row)) for row in rows] or [2.0], min(max(len(panels), 1), _COLUMNS)
    figure, top = new_figure((_WIDTH * (_COLUMNS if above else columns), sum(heights) + above)), None
    if above:
        upper, figure = figure.subfigures(2, height_ratios=(above, sum(heights)))
        top = upper.subplots()
    axes = np.ravel(figure.subplots(len(heights), columns, height_ratios=heights))
    for spare in axes[max(len(panels), 1) :]:
        spare.set_axis_off()
    return axes[: max(len(panels), 1)], top


def _draw_matrix(found: Result, panel: _Panel, ax: Any) -> None:
    sides = sorted((0, 1), key=lambda side: -max(map(len, panel.names[side])))  # Long names read best across.
    names = [
        [one_line(name, letters_in(share * room, 7)) for name in panel.names[side]]
        for side, room, share in zip(sides, room_of(ax), (0.45, 0.3), strict=True)
    ]
    draw_matrix(
        panel.matrix.T if sides[0] else panel.matrix, names, [[False] * len(some) for some in names], ax
    )
    ax.set_aspect("equal", anchor="NW")
    for side, axis in zip(sides, (ax.yaxis, ax.xaxis), strict=True):
        shown, total = len(panel.names[side]), panel.shape[side]
        part = f"{shown} of {total:,}" if shown < total else total
        axis.set_label_text(
            f"{one_line(found.graph.side_names[side])} ({part})", color=COLOURS[side], size=9, **TEXT
        )


def _draw_panel(found: Result, place: int, panel: _Panel, ax: Any) -> None:
    is_list = is_solid(panel.matrix)
    if is_list:
        draw_names(panel.names, found.graph, panel.shape, ax)
    else:
        _draw_matrix(found, panel, ax)
    name = group_name(found, place)
    ax.set_title(one_line(name, letters_in(room_of(ax)[0], 11)), loc="left", size=11, **TEXT)
    how = (
        "Its leading members are listed, as nearly all of them are tied"
        if is_list
        else "Its leading members are drawn"
    )
    ax.set_label(f"{name}: {evidence(found, place)}. {how}.")


def _places(found: Result, most: int) -> list[int]:
    """Of findings that lie inside one another, the best speaks for all."""
    outermost = np.flatnonzero(found.groups.parent_places() < 0)
    if found.graph.events is not None:
        outermost = outermost[np.argsort(~found.groups.columns["in_step"][outermost], kind="stable")]
    return outermost[:most].tolist()


def _panels_that_fit() -> int:
    size = asked_size()
    return _PANELS if size is None else int(np.clip(size[1] // _LEAST_HEIGHT * _COLUMNS, _COLUMNS, _PANELS))


def draw_findings(found: Result, given: Any, with_regions: bool) -> Any:
    """`with_regions` draws those above the findings, on a new figure; or in their place, on a small one."""
    size = asked_size()
    if with_regions and (not len(found.groups) or (size and size[1] < _HEIGHT_FOR_BOTH)):
        return np.array([draw_regions(found, None)])
    places = _places(found, _panels_that_fit() if given is None else np.size(given))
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
            draw_timeline(found, place, panel, ax, with_key=False)
        else:
            _draw_panel(found, place, panel, ax)
    if key := _key(found, panels):
        axes[0].figure.legend(
            handles=key,
            loc="outside lower left" if given is None else "lower left",
            ncols=3,
            frameon=False,
            fontsize=8,
        )
    return axes


def _key(found: Result, panels: list[_Panel | Timeline]) -> list[Any]:
    if found.graph.events and panels:
        return timeline_key()
    return matrix_key() if any(isinstance(one, _Panel) and not is_solid(one.matrix) for one in panels) else []
