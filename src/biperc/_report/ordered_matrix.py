"""The whole graph as one picture: its matrix, ordered by region, with the findings marked.

A small graph has a row and a column for each vertex. In a larger one, neighbouring vertices share a band,
whose width follows their edges. Chance then shades the whole evenly, however skewed the degrees, and what
stands out is what the degrees do not explain.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._model.result import Result
from biperc._model.tree import Tree
from biperc._regions.placing import home_regions
from biperc._tables.vertices import VertexAnswers

_MOST_UNBANDED = 120  # Vertices on a side.
_MOST_NAMED = 50
_FEWEST_BANDS, _MOST_BANDS, _MOST_BANDS_OF_A_REGION = 40, 180, 90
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
    is_weighted: bool

    def has_names(self, side: int) -> bool:
        """Whether there is room for each vertex's."""
        return self.darkest is None and len(self.axes[side].order) <= _MOST_NAMED


class _Edges(NamedTuple):
    ends: tuple[Array, Array]
    weights: Array | None  # As the regions count them.


def _spans(tree: Tree, leaves: Array, starts: Array) -> Array:
    """`leaves` are those of the vertices in their order, in which each region's members lie side by side."""
    spans, depths = np.zeros((tree.size, 2)), tree.depths()
    for depth in np.unique(depths).tolist():
        holders = tree.ancestors(depth)[leaves]
        bounds = np.flatnonzero(np.diff(holders, prepend=-2, append=-2))
        firsts, lasts = bounds[:-1][holders[bounds[:-1]] >= 0], bounds[1:][holders[bounds[:-1]] >= 0]
        spans[holders[firsts]] = np.column_stack((starts[firsts], starts[lasts]))
    return spans


def _axis(answers: VertexAnswers, tree: Tree, side: int, edges: _Edges, band_count: int | None) -> Axis:
    strengths = np.bincount(edges.ends[side], edges.weights, len(answers.degree))
    order = answers.in_order[strengths[answers.in_order] > 0]
    widths, leaves = np.ones(len(order)) if band_count is None else strengths[order], tree.leaves[side][order]
    starts = np.append(0, np.cumsum(widths)) / widths.sum()
    slots = np.arange(len(order)) if band_count is None else (starts[:-1] * band_count).astype(int)
    # A band never straddles two top regions. There can be more parts than there is room for bands.
    opens = (np.diff(slots, prepend=-1) != 0) | (np.diff(tree.ancestors(1)[leaves], prepend=-2) != 0)
    bands = np.zeros(len(strengths), np.int32)
    bands[order] = np.cumsum(opens) - 1
    return Axis(order, starts, bands, starts[np.append(opens, True)], _spans(tree, leaves, starts))


def _widest_run(axis: Axis, members: Array, span: Array) -> list[float]:
    """Of members that lie side by side, within a region's span if any does."""
    places = np.flatnonzero(np.isin(axis.order, members))
    at_home = (axis.starts[places] >= span[0]) & (axis.starts[places] < span[1])
    places = places[at_home] if at_home.any() else places
    cuts = np.flatnonzero(np.diff(places) > 1)
    firsts, lasts = axis.starts[places[np.append(0, cuts + 1)]], axis.starts[places[np.append(cuts, -1)] + 1]
    widest = np.argmax(lasts - firsts)
    return [float(firsts[widest]), float(lasts[widest])]


def _shades(axes: list[Axis], edges: _Edges, is_banded: bool) -> tuple[Array, float | None]:
    rows, columns = axes
    width = len(columns.band_starts) - 1
    patches = rows.bands[edges.ends[0]] * width + columns.bands[edges.ends[1]]
    totals = np.bincount(patches, edges.weights, (len(rows.band_starts) - 1) * width).reshape(-1, width)
    if not is_banded:
        return totals / totals.max(), None
    ratios = totals / np.outer(totals.sum(1), totals.sum(0) / totals.sum())
    darkest = max(2.0, float(f"{np.quantile(ratios, 1 - _DARKEST_SHARE):.2g}"))
    return np.minimum(ratios / darkest, 1), darkest


class Pictures:
    """Draws a result's whole graph, or one of its regions."""

    def __init__(self, result: Result) -> None:
        self._graph, self._findings, self._tree = result.graph, result.groups, result.tree()
        self._answers = [VertexAnswers(result, side) for side in (0, 1)]
        self._homes = home_regions(self._findings, self._tree)

    def _boxes(self, axes: list[Axis], shown: Array) -> list[tuple[int, list[float]]]:
        """Of the findings whose homes are among the regions that `shown` marks."""
        findings, boxes = self._findings, []
        marked = (findings.parent_places() < 0) & np.append(shown, False)[self._homes]
        for place in np.flatnonzero(marked)[:_MOST_MARKED].tolist():
            pairs = list(zip(axes, findings.at(place), strict=True))
            if all(np.isin(members, axis.order).any() for axis, members in pairs):
                ends = [
                    _widest_run(axis, members, axis.region_spans[self._homes[place]])
                    for axis, members in pairs
                ]
                boxes.append((findings.id_at(place), ends[0] + ends[1]))
        return boxes

    def _matrix(self, edges: _Edges, size: int, most_bands: int, shown: Array) -> OrderedMatrix:
        band_count = None
        if size > _MOST_UNBANDED:
            band_count = int(np.clip((len(edges.ends[0]) / _EDGES_A_PATCH) ** 0.5, _FEWEST_BANDS, most_bands))
        axes = [_axis(self._answers[side], self._tree, side, edges, band_count) for side in (0, 1)]
        shades, darkest = _shades(axes, edges, band_count is not None)
        return OrderedMatrix(axes, shades, darkest, self._boxes(axes, shown), edges.weights is not None)

    def whole(self) -> OrderedMatrix:
        """The graph must have an edge. Pieces in no region are left out, or they would look like one."""
        graph, (left, right) = self._graph, self._tree.leaves
        edges = _Edges((graph.left.owners(), graph.left.members), graph.damped_weights)
        if (reached := (left >= 0)[edges.ends[0]] & (right >= 0)[edges.ends[1]]).any() and not reached.all():
            weights = None if edges.weights is None else edges.weights[reached]
            edges = _Edges((edges.ends[0][reached], edges.ends[1][reached]), weights)
        return self._matrix(edges, max(graph.shape), _MOST_BANDS, np.ones(self._tree.size, bool))

    def of_region(self, region: int) -> OrderedMatrix | None:
        """Of the edges inside it, if it has any."""
        graph, shown = self._graph, self._tree.with_descendants(np.array([region]))
        members = [np.flatnonzero(np.append(shown, False)[leaves]) for leaves in self._tree.leaves]
        if not len(inside := graph.edges_between(*members)):
            return None
        edges = _Edges(
            graph.ends(inside), None if graph.damped_weights is None else graph.damped_weights[inside]
        )
        return self._matrix(edges, max(map(len, members)), _MOST_BANDS_OF_A_REGION, shown)


def caption(matrix: OrderedMatrix, has_outlines: bool) -> str:
    reading = "A filled cell is an edge."
    if matrix.darkest:
        width = (
            "its edges' weight, with large weights damped" if matrix.is_weighted else "its number of edges"
        )
        reading = f"Each vertex is as wide as {width}, so chance would give one even shade."
    marks = " A numbered orange box holds members of that finding." if matrix.boxes else ""
    outlines = " Blue outlines are the regions and their parts, which are estimates." if has_outlines else ""
    return reading + outlines + marks
