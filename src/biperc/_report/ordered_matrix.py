"""The whole graph as one picture: its matrix, ordered by region, with the findings marked.

A small graph has a row and a column for each vertex. In a larger one, neighbouring vertices share a band,
whose width follows their edges. Chance then shades the whole evenly, however skewed the degrees, and what
stands out is what the degrees do not explain.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._model.result import Result
from biperc._regions.placing import home_regions
from biperc._tables.vertices import VertexAnswers

_MOST_UNBANDED = 120  # Vertices on a side.
_MOST_NAMED = 50
_FEWEST_BANDS, _MOST_BANDS = 40, 180
_EDGES_A_PATCH = 4  # By chance, where the bands allow. With fewer, the picture is mostly noise.
_DARKEST_SHARE = 0.02  # So many of the patches are at the darkest shade, or past it.
_MOST_MARKED = 30


class Axis(NamedTuple):
    """One side, laid out from 0 to 1."""

    order: Array  # The vertices that have an edge.
    starts: Array  # Where each of those starts, and then 1.
    bands: Array  # Each vertex's, by its number.
    band_starts: Array
    region_spans: Array  # Each region's start and end, by its id.


class OrderedMatrix(NamedTuple):
    axes: list[Axis]  # The rows are the left side.
    shades: Array  # Of each pair of bands, from 0 to 1.
    darkest: float | None  # The edges at shade 1, as a multiple of chance; None if a patch is one pair.
    boxes: list[tuple[int, list[float]]]  # A finding's id, and the two ends of some of its rows and columns.

    def has_names(self, side: int) -> bool:
        """Whether there is room for each vertex's."""
        return self.darkest is None and len(self.axes[side].order) <= _MOST_NAMED


def _axis(result: Result, side: int, parents: Array, band_count: int | None) -> Axis:
    """In each region the members of its findings come first, and then the rest by their share."""
    answers, count = VertexAnswers(result, side), result.fitted().size
    degrees, shares, best = answers.degree, answers.shares, answers.belonging
    region = np.where(shares.main < 0, count, shares.main)
    leaders = np.where(parents < 0, np.arange(len(parents)), parents)
    finding = np.append(leaders, len(leaders))[np.where(best.is_member, best.place, -1)]
    order = np.lexsort((-degrees, -shares.main_shares().round(2), finding, region))
    order = order[degrees[order] > 0]
    widths = np.ones(len(order)) if band_count is None else degrees[order]
    starts = np.append(0, np.cumsum(widths)) / widths.sum()
    slots = np.arange(len(order)) if band_count is None else (starts[:-1] * band_count).astype(int)
    opens = (np.diff(slots, prepend=-1) != 0) | (np.diff(region[order], prepend=-1) != 0)
    bands = np.zeros(len(degrees), np.int32)
    bands[order] = np.cumsum(opens) - 1
    bounds = starts[np.searchsorted(region[order], np.arange(count + 1))]
    return Axis(
        order, starts, bands, starts[np.append(opens, True)], np.column_stack((bounds[:-1], bounds[1:]))
    )


def _widest_run(axis: Axis, members: Array, span: Array) -> list[float]:
    """Of members that lie side by side, within a region's span if any does."""
    places = np.flatnonzero(np.isin(axis.order, members))
    at_home = (axis.starts[places] >= span[0]) & (axis.starts[places] < span[1])
    places = places[at_home] if at_home.any() else places
    cuts = np.flatnonzero(np.diff(places) > 1)
    firsts, lasts = axis.starts[places[np.append(0, cuts + 1)]], axis.starts[places[np.append(cuts, -1)] + 1]
    widest = np.argmax(lasts - firsts)
    return [float(firsts[widest]), float(lasts[widest])]


def ordered_matrix(result: Result) -> OrderedMatrix:
    """The graph must have an edge."""
    graph, findings, band_count = result.graph, result.groups, None
    homes, parents = home_regions(findings, result.fitted()), findings.parent_places()
    if max(graph.shape) > _MOST_UNBANDED:
        band_count = int(np.clip((graph.n_edges / _EDGES_A_PATCH) ** 0.5, _FEWEST_BANDS, _MOST_BANDS))
    axes = rows, columns = [_axis(result, side, parents, band_count) for side in (0, 1)]
    width = len(columns.band_starts) - 1
    patches = np.repeat(rows.bands * width, graph.left.lengths) + columns.bands[graph.left.members]
    edges = np.bincount(patches, minlength=(len(rows.band_starts) - 1) * width).reshape(-1, width)
    shades, darkest = edges.astype(float), None
    if band_count:
        ratios = edges * graph.n_edges / np.outer(edges.sum(1), edges.sum(0))
        darkest = max(2.0, float(f"{np.quantile(ratios, 1 - _DARKEST_SHARE):.2g}"))
        shades = np.minimum(ratios / darkest, 1)
    boxes = []
    for place in np.flatnonzero((parents < 0) & (homes >= 0))[:_MOST_MARKED].tolist():
        ends = [
            _widest_run(axis, lists.at(place), axis.region_spans[homes[place]])
            for axis, lists in zip(axes, findings.members, strict=True)
        ]
        boxes.append((int(findings.ids[place]), ends[0] + ends[1]))
    return OrderedMatrix(axes, shades, darkest, boxes)


def caption(matrix: OrderedMatrix) -> str:
    reading = "A filled square is an edge."
    if matrix.darkest:
        reading = (
            "Each vertex is as wide as its number of edges, so chance would be one even shade. "
            f"The darkest has {matrix.darkest:g} times the edges of chance, or more."
        )
    marks = " A numbered orange box holds members of that finding, which is exact." if matrix.boxes else ""
    unreached = matrix.axes[0].region_spans[-1, 1] < 1
    rest = " Past the last lie the separate pieces that none reaches." if unreached else ""
    return f"{reading} Blue outlines are the regions, which are estimates.{rest}{marks}"
