"""The kernels of the mixture. A side's *counts* have a row for each vertex and a column for each region.

A row is padded with zeros to whole lanes. Each kernel reads one side's rows and writes the other's, so any
range of vertices can go to any thread, and nothing is kept for an edge.
"""

from __future__ import annotations

import math

from biperc._kernels.bits import LANES, prefetch
from biperc._kernels.compile import inline, kernel
from biperc._kernels.floats import floats_sum, load_floats, same_floats, store_floats
from biperc._kernels.records import Record
from biperc._kernels.vectors import Float32s, Float64s, Int16s, Int32s, Int64s, fill, resize

_EDGES_AHEAD = 16
_EDGES_AT_ONCE = 64  # Their rows are read once for each lane, and must stay in the cache until the last.
_FLOATS_A_LINE = 16  # Of the processor's cache.
_CACHED_FLOATS = 1 << 18  # About what a core's own cache holds. Prefetching from fewer only costs time.


class MixtureSide(Record):
    start: Int64s
    neighbours: Int32s
    weights: Float32s  # Of the edges; empty if each counts 1.
    components: Int32s  # Each vertex's row of `priors`, or -1 if its component has no region.
    counts: Float32s
    others: Float32s  # The counts of the other side.
    priors: Float32s  # What is added to a vertex's counts: a row for each component.
    scales: Float32s  # One over each region's size.


class EStepScratch(Record):
    affinities: Float32s  # The counts of the vertex in hand, over the regions' sizes.
    inverse_rates: Float32s  # Of its edges, each times the edge's weight.
    neighbour_sum: Float32s  # Its neighbours' rows, added up.
    sizes: Float32s  # The new counts, added up.
    scoring: int  # Whether to add up the next field, whose logarithms cost more than all the rest.
    log_likelihood: float


@inline
def _weight(side: MixtureSide, edge: int) -> float:
    return side.weights[edge] if len(side.weights) else 1.0


@inline
def _dot(affinities: Float32s, rows: Float32s, row: int) -> float:
    total = same_floats(0.0)
    for lane in range(0, len(affinities), LANES):
        total += load_floats(affinities, lane) * load_floats(rows, row * len(affinities) + lane)
    return floats_sum(total)


@inline
def _add_rows(total: Float32s, rows: Float32s, chosen: Int32s, factors: Float32s) -> None:
    for lane in range(0, len(total), LANES):
        lanes = load_floats(total, lane)
        for place in range(len(chosen)):
            lanes += same_floats(factors[place]) * load_floats(rows, chosen[place] * len(total) + lane)
        store_floats(total, lane, lanes)


@inline
def _fetch_ahead(side: MixtureSide, edge: int) -> None:
    """Start to load a later edge's row. On a large graph, waiting for rows is most of the time."""
    if len(side.others) > _CACHED_FLOATS:
        width = len(side.scales)
        row = side.neighbours[min(edge + _EDGES_AHEAD, len(side.neighbours) - 1)] * width
        for lane in range(0, width - 1, _FLOATS_A_LINE):
            prefetch(side.others, row + lane)
        prefetch(side.others, row + width - 1)


@inline
def _sum_neighbours(side: MixtureSide, vertex: int, shared: float, scratch: EStepScratch) -> float:
    """Add up the neighbours' rows, each over its edge's rate. Returns the sum of those factors."""
    affinities, others, first, total = scratch.affinities[:], side.others[:], side.start[vertex], 0.0
    neighbours = side.neighbours[first : side.start[vertex + 1]]
    inverse_rates, neighbour_sum = resize(scratch.inverse_rates, len(neighbours)), scratch.neighbour_sum[:]
    weights = side.weights[:]  # Read once, as the compiler cannot know that the loop leaves it alone.
    for low in range(0, len(neighbours), _EDGES_AT_ONCE):
        high = min(low + _EDGES_AT_ONCE, len(neighbours))
        for place in range(low, high):
            _fetch_ahead(side, first + place)
            rate = shared + _dot(affinities, others, neighbours[place])
            inverse_rates[place] = (weights[first + place] if len(weights) else 1.0) / rate
            total += inverse_rates[place]
        _add_rows(neighbour_sum, others, neighbours[low:high], inverse_rates[low:high])
    return total


@inline
def _update_vertex(side: MixtureSide, vertex: int, scratch: EStepScratch) -> None:
    affinities, width = scratch.affinities[:], len(scratch.affinities)
    counts, prior = side.counts[vertex * width :], side.priors[side.components[vertex] * width :]
    for lane in range(0, width, LANES):
        smoothed = load_floats(counts, lane) + load_floats(prior, lane)
        store_floats(affinities, lane, smoothed * load_floats(side.scales, lane))
        store_floats(scratch.neighbour_sum, lane, same_floats(0.0))
    # Neighbours are in the same component, so their prior is a term that all edges share.
    total = _sum_neighbours(side, vertex, _dot(affinities, prior, 0), scratch)
    for lane in range(0, width, LANES):
        neighbour_sum = load_floats(scratch.neighbour_sum, lane) + same_floats(total) * load_floats(
            prior, lane
        )
        updated = load_floats(affinities, lane) * neighbour_sum
        store_floats(counts, lane, updated)
        store_floats(scratch.sizes, lane, load_floats(scratch.sizes, lane) + updated)


@kernel
def e_step(side: MixtureSide, first: int, last: int, scratch: EStepScratch) -> None:
    """Each edge goes to the regions in proportion to its two ends' counts, over the region's size."""
    resize(scratch.affinities, len(side.scales))
    resize(scratch.neighbour_sum, len(side.scales))
    for vertex in range(first, last):
        if side.components[vertex] >= 0:
            _update_vertex(side, vertex, scratch)
            if scratch.scoring:
                for place in range(len(scratch.inverse_rates)):
                    weight = _weight(side, side.start[vertex] + place)
                    scratch.log_likelihood -= weight * math.log(scratch.inverse_rates[place] / weight)


@kernel
def initial_counts(side: MixtureSide, initial: Int16s, sizes: Float64s) -> None:
    """Counts from nothing: by a vertex's ties to each initial region, over that region's size."""
    width = len(side.scales)
    for vertex in range(len(side.components)):
        counts, total = side.counts[vertex * width : (vertex + 1) * width], 0.0
        strength = 0.0
        for edge in range(side.start[vertex], side.start[vertex + 1]):
            prefetch(initial, side.neighbours[min(edge + _EDGES_AHEAD, len(side.neighbours) - 1)])
            region = initial[side.neighbours[edge]]
            strength += _weight(side, edge)
            if region >= 0:
                counts[region] += _weight(side, edge) * side.scales[region]
                total += _weight(side, edge) * side.scales[region]
        if not total:
            continue
        for region in range(width):
            counts[region] *= strength / total
            sizes[region] += counts[region]


@kernel
def add_mixing(
    side: MixtureSide,
    inverse_strengths: Float32s,
    others_inverse: Float32s,
    ties: Float32s,
    scratch: EStepScratch,
) -> None:
    """Add, for each edge, the outer product of its ends' shares. A count over a strength is a share."""
    width = len(side.scales)
    for vertex in range(len(side.components)):
        neighbours = side.neighbours[side.start[vertex] : side.start[vertex + 1]]
        if not len(neighbours):
            continue
        factors, neighbour_sum = (
            resize(scratch.inverse_rates, len(neighbours)),
            fill(resize(scratch.neighbour_sum, width), 0),
        )
        for place in range(len(neighbours)):
            _fetch_ahead(side, side.start[vertex] + place)
            weight = _weight(side, side.start[vertex] + place)
            factors[place] = weight * inverse_strengths[vertex] * others_inverse[neighbours[place]]
        _add_rows(neighbour_sum, side.others[:], neighbours, factors)
        for lane in range(0, width, LANES):
            for region in range(width):
                added = same_floats(side.counts[vertex * width + region]) * load_floats(neighbour_sum, lane)
                store_floats(ties, region * width + lane, load_floats(ties, region * width + lane) + added)
