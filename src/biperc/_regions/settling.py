"""Gives each vertex whole to one region.

A vertex's largest share is a poor guess at the one region that it belongs to. *Settling* asks instead which
region's other members have edges most like its own, as a multinomial mixture would.
"""

from __future__ import annotations

import math

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.threads import in_ranges, thread_count
from biperc._execution.watch import Watch
from biperc._kernels.bits import prefetch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Float32s, Float64s, Int8s, Int16s, Int32s, Int64s, push, resize
from biperc._regions.weighted_lists import WeightedLists

# A region's edges are smoothed with this many times their weight, spread as all regions' edges are.
SMOOTHING = 0.7
_MOST_ROUNDS, _FEWEST_ROUNDS, _EDGES_OF_ALL_ROUNDS = 20, 2, 4_000_000
_SETTLED = 0.002  # The rounds stop once so small a share of the vertices still moves on.
# The log odds, before its edges are heard, that a vertex is still in the region that an earlier run gave it.
# Without it, near ties fall the other way at each run.
LOYALTY = 2.0
_EDGES_AHEAD = 24


class RegionTally(Record):
    """The edges of some vertices, whose other ends are in regions."""

    start: Int64s
    neighbours: Int32s
    weights: Float32s  # Empty if each edge counts 1.
    regions: Int16s  # Of the neighbours, or -1.
    scales: Float64s  # One over each region's share of the weight.
    ties: Float64s  # From the vertex in hand to each region; 0 between uses.
    touched: Int32s


class RegionOptions(Record):
    """For each vertex that is to be settled, the regions that it may join, each with its score."""

    start: Int64s
    regions: Int32s
    scores: Float64s
    is_free: Int8s  # Whether a vertex has options. In a large graph few do, and this fits the cache.
    free_edges: Int64s  # From the neighbour in hand to such vertices.
    gains: Float64s  # For each region: what an edge to the neighbour in hand adds; 0 between uses.


@inline
def _weight(tally: RegionTally, edge: int) -> float:
    return tally.weights[edge] if len(tally.weights) else 1.0


@inline
def _neighbour_ahead(tally: RegionTally, edge: int) -> int:
    return tally.neighbours[min(edge + _EDGES_AHEAD, len(tally.neighbours) - 1)]


@step
def _add_ties(tally: RegionTally, vertex: int) -> float:
    """Returns their sum."""
    total = 0.0
    resize(tally.touched, 0)
    for edge in range(tally.start[vertex], tally.start[vertex + 1]):
        prefetch(tally.regions, _neighbour_ahead(tally, edge))
        region = tally.regions[tally.neighbours[edge]]
        if region >= 0:
            if not tally.ties[region]:
                push(tally.touched, region)
            tally.ties[region] += _weight(tally, edge)
            total += _weight(tally, edge)
    return total


@kernel
def _choose_by_ties(tally: RegionTally, chosen: Int32s) -> None:
    for vertex in range(len(chosen)):
        if chosen[vertex] >= 0:
            continue
        _add_ties(tally, vertex)
        most = 0.0
        for region in tally.touched:
            if tally.ties[region] * tally.scales[region] > most:
                chosen[vertex], most = region, tally.ties[region] * tally.scales[region]
            tally.ties[region] = 0


@inline
def _score_edge(tally: RegionTally, edge: int, prior: float, options: RegionOptions) -> None:
    """The vertex's own edge is left out of its region, or it would always vouch for itself."""
    vertex, weight = tally.neighbours[edge], _weight(tally, edge)
    for place in range(options.start[vertex], options.start[vertex + 1]):
        region = options.regions[place]
        gain = options.gains[region]
        if region == tally.regions[vertex]:
            gain = math.log(1 + max(tally.ties[region] - weight, 0.0) * tally.scales[region] / prior)
        options.scores[place] += weight * gain


@step
def _list_free_edges(tally: RegionTally, column: int, options: RegionOptions) -> None:
    first, last, count = tally.start[column], tally.start[column + 1], 0
    edges = resize(options.free_edges, last - first)
    for edge in range(first, last):
        edges[count] = edge
        count += options.is_free[tally.neighbours[edge]]
    for edge in resize(options.free_edges, count):
        prefetch(options.start, tally.neighbours[edge])


@kernel
def _score_options(tally: RegionTally, options: RegionOptions, signal: Int64s) -> None:
    """`tally` lists the other side's edges, so each of its vertices is a column of the mixture."""
    for column in range(len(tally.start) - 1):
        if stopped(signal):
            return
        _list_free_edges(tally, column, options)
        if not len(options.free_edges):
            continue
        prior = SMOOTHING * _add_ties(tally, column)
        for region in tally.touched:
            options.gains[region] = math.log(1 + tally.ties[region] * tally.scales[region] / prior)
        if prior:
            for edge in options.free_edges:
                _score_edge(tally, edge, prior, options)
        for region in tally.touched:
            tally.ties[region] = options.gains[region] = 0


def _tally(side: WeightedLists, regions: Array, sizes: Array) -> RegionTally:
    return RegionTally(
        start=side.lists.start,
        neighbours=side.lists.members,
        weights=side.kernel_weights(),
        regions=regions.astype(np.int16),
        scales=sizes.sum() / sizes.clip(1e-9),
        ties=np.zeros(len(sizes)),
    )


def _sizes(regions: Array, strengths: Array, count: int) -> Array:
    return np.bincount(regions + 1, strengths, count + 1)[1:].astype(float)


def by_strongest_ties(
    side: WeightedLists, regions: Array, strengths: Array, known: Array | None = None
) -> Array:
    """For each vertex, the region to which it has the most ties for that region's size, or -1.

    `regions` and `strengths` are those of the other side's vertices. A vertex whose region is `known`, and
    not -1, keeps it.
    """
    chosen = np.full(side.size, -1, np.int32) if known is None else known.astype(np.int32)
    sizes = _sizes(regions, strengths, int(regions.max(initial=0)) + 1)

    def choose(first: int, start: Array) -> None:
        part = side._replace(lists=Lists(start, side.lists.members))
        _choose_by_ties(_tally(part, regions, sizes), chosen[first : first + part.size])

    in_ranges(choose, side.lists.start, thread_count(None))
    return chosen


def _round(
    columns: WeightedLists,
    strengths: Array,
    regions: Array,
    allowed: Lists,
    favoured: Array | None,
    watch: Watch,
) -> Array:
    sizes = _sizes(regions, strengths, 1 + int(max(regions.max(), allowed.members.max())))
    scores, owners = np.zeros(len(allowed.members)), allowed.owners()
    if favoured is not None:
        scores[allowed.members == favoured[owners]] = LOYALTY
    options = RegionOptions(
        start=allowed.start,
        regions=allowed.members,
        scores=scores,
        is_free=allowed.lengths > 0,
        gains=np.zeros(len(sizes)),
    )
    _score_options(_tally(columns, regions, sizes), options, watch.signal)
    watch.check()
    # Its own region is also smaller without it.
    is_own = allowed.members == regions[owners]
    own = strengths[owners[is_own]]
    scores[is_own] -= own * np.log1p(-own / ((1 + SMOOTHING) * sizes[allowed.members[is_own]]))
    scores[sizes[allowed.members] == 0] = -np.inf
    # Rounded, as logarithms differ between processors in their last digit.
    scores = scores.round(6)
    free = np.flatnonzero(allowed.lengths)
    highest = np.repeat(np.maximum.reduceat(scores, allowed.start[free]), allowed.lengths[free])
    best, moved = np.flatnonzero(scores == highest), regions.copy()
    best = best[np.diff(owners[best], prepend=-1) != 0]
    moved[owners[best]] = allowed.members[best]
    stays = owners[is_own & (scores == highest)]
    moved[stays] = regions[stays]
    return moved


def affordable_rounds(edges: int) -> int:
    """In a graph of so many edges. The first few rounds do most of the good."""
    return min(max(_EDGES_OF_ALL_ROUNDS // max(edges, 1), _FEWEST_ROUNDS), _MOST_ROUNDS)


def settled(
    columns: WeightedLists,
    strengths: Array,
    regions: Array,
    allowed: Lists,
    rounds: int,
    watch: Watch,
    favoured: Array | None = None,
) -> Array:
    """The region of each of some vertices, whose edges `columns` lists from their other ends.

    `allowed` lists the regions that each may join, with its own among them. A vertex with an empty list stays
    where it is. No region loses all of these vertices. A vertex is loyal to its `favoured` region.
    """
    if not len(allowed.members):
        return regions
    first = before = regions
    for _ in range(rounds):
        earlier, before, regions = (
            before,
            regions,
            _round(columns, strengths, regions, allowed, favoured, watch),
        )
        # All move at once, so some pairs only ever trade places.
        if np.mean((regions != before) & (regions != earlier)) < _SETTLED:
            break
    while len(emptied := np.setdiff1d(first[first >= 0], regions)):
        regions = np.where(np.isin(first, emptied), first, regions)
    return regions
