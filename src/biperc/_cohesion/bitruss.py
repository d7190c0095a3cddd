"""Bitruss numbers: for each edge, the largest k whose k-bitruss holds it.

A *bloom* is all the wedges between two vertices of one side, whose middles rank below the higher of the
two. Any two of its wedges make a butterfly, and every butterfly is in exactly one bloom. So edges can be
peeled, least support first, by walking blooms, with no search for butterflies. All edges at the current
floor of support go in one batch, and each bloom that they touch is walked once.
"""

from __future__ import annotations

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import accumulate
from biperc._kernels.signals import advance, stopped
from biperc._kernels.subgraphs import Sides
from biperc._kernels.vectors import Int8s, Int32s, Int64s, fill, push, resize


class Ranked(Record):
    """Both sides as one graph, numbered by ascending degree."""

    start: Int64s
    neighbours: Int32s
    edges: Int32s
    slots: Int64s
    ends: Int32s


class Blooms(Record):
    start: Int64s  # Where each bloom's wedges begin in `wedges`,
    sizes: Int32s  # and how many are left.
    wedges: Int32s  # Two edges each.
    support: Int64s
    edge_start: Int64s
    of_edge: Int32s
    peeled: Int8s
    dirty: Int8s
    to_walk: Int32s
    heap: Int32s
    heap_place: Int32s


@step
def count_wedges(graph: Ranked, top: int) -> None:
    resize(graph.ends, 0)
    for middle in graph.neighbours[graph.start[top] : graph.start[top + 1]]:
        if middle > top:
            break
        for end in graph.neighbours[graph.start[middle] : graph.start[middle + 1]]:
            if end >= top:
                break
            if graph.slots[end] == 0:
                push(graph.ends, end)
            graph.slots[end] += 1


@step
def _add_blooms(graph: Ranked, blooms: Blooms, top: int) -> None:
    count_wedges(graph, top)
    size = len(blooms.wedges)
    for end in graph.ends:
        count, graph.slots[end] = graph.slots[end], -1
        if count > 1:
            push(blooms.start, size)
            push(blooms.sizes, count)
            graph.slots[end] = size
            size += 2 * count
    wedges = resize(blooms.wedges, size)
    for first in range(graph.start[top], graph.start[top + 1]):
        middle = graph.neighbours[first]
        for second in range(graph.start[middle], graph.start[middle + 1] if middle < top else 0):
            end = graph.neighbours[second]
            if end >= top:
                break
            slot = graph.slots[end]
            if slot >= 0:
                wedges[slot], wedges[slot + 1] = graph.edges[first], graph.edges[second]
                graph.slots[end] = slot + 2
    for end in graph.ends:
        graph.slots[end] = 0


@inline
def _edges_of(blooms: Blooms, bloom: int) -> Int32s:
    return blooms.wedges[blooms.start[bloom] : blooms.start[bloom] + 2 * blooms.sizes[bloom]]


@kernel
def _build(graph: Ranked, blooms: Blooms, signal: Int64s) -> None:
    for top in range(len(graph.slots)):
        if stopped(signal):
            return
        _add_blooms(graph, blooms, top)
        advance(signal, graph.start[top + 1] - graph.start[top])
    start = fill(resize(blooms.edge_start, len(blooms.support) + 2), 0)
    for edge in blooms.wedges:
        start[edge + 2] += 1
    accumulate(start)
    of_edge = resize(blooms.of_edge, len(blooms.wedges))
    for bloom in range(0 if stopped(signal) else len(blooms.sizes)):
        for edge in _edges_of(blooms, bloom):
            blooms.support[edge] += blooms.sizes[bloom] - 1
            of_edge[start[edge + 1]] = bloom
            start[edge + 1] += 1
    fill(resize(blooms.dirty, len(blooms.sizes)), 0)


@inline
def _sift_up(blooms: Blooms, edge: int, place: int) -> None:
    heap, support = blooms.heap, blooms.support
    while place and support[heap[(place - 1) >> 1]] > support[edge]:
        heap[place] = heap[(place - 1) >> 1]
        blooms.heap_place[heap[place]] = place
        place = (place - 1) >> 1
    heap[place], blooms.heap_place[edge] = edge, place


@inline
def _pop(blooms: Blooms) -> int:
    heap, support, size = blooms.heap, blooms.support, len(blooms.heap) - 1
    least, last, place = heap[0], heap[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and support[heap[child + 1]] < support[heap[child]]
        heap[place], blooms.heap_place[heap[child]] = heap[child], place
        place = child
    _sift_up(blooms, last, place)
    resize(heap, size)
    return least


@inline
def _lower(blooms: Blooms, edge: int, amount: int, floor: int) -> None:
    if not blooms.peeled[edge] and blooms.support[edge] > floor:
        blooms.support[edge] = max(floor, blooms.support[edge] - amount)
        _sift_up(blooms, edge, blooms.heap_place[edge])


@step
def _walk_bloom(blooms: Blooms, bloom: int, floor: int) -> None:
    """Drop wedges with a peeled edge. Their other edges lose all its butterflies; the rest, one each."""
    edges, size, kept = _edges_of(blooms, bloom), blooms.sizes[bloom], 0
    for place in range(0, len(edges), 2):
        first, second = edges[place], edges[place + 1]
        if blooms.peeled[first] or blooms.peeled[second]:
            _lower(blooms, second if blooms.peeled[first] else first, size - 1, floor)
        else:
            edges[kept], edges[kept + 1] = first, second
            kept += 2
    blooms.sizes[bloom], blooms.dirty[bloom] = kept >> 1, 0
    for edge in edges[: kept if kept < len(edges) else 0]:
        _lower(blooms, edge, size - (kept >> 1), floor)


@kernel
def _peel(blooms: Blooms, signal: Int64s) -> None:
    for place in range(len(blooms.heap)):
        blooms.heap_place[blooms.heap[place]] = place
    while len(blooms.heap) and not stopped(signal):
        floor, before = blooms.support[blooms.heap[0]], len(blooms.heap)
        resize(blooms.to_walk, 0)
        while len(blooms.heap) and blooms.support[blooms.heap[0]] == floor:
            edge = _pop(blooms)
            blooms.peeled[edge] = 1
            for bloom in blooms.of_edge[blooms.edge_start[edge] : blooms.edge_start[edge + 1]]:
                if not blooms.dirty[bloom] and blooms.sizes[bloom] > 1:
                    blooms.dirty[bloom] = 1
                    push(blooms.to_walk, bloom)
        for bloom in blooms.to_walk:
            _walk_bloom(blooms, bloom, floor)
        advance(signal, before - len(blooms.heap))


def ranked_graph(sides: Sides) -> Ranked:
    degrees = np.concatenate([side.lengths for side in sides])
    order = np.argsort(degrees, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    left, right = ranks[sides[0].owners()], ranks[sides[0].size + sides[0].members.astype(np.int64)]
    ends = np.concatenate((right, left))
    places = np.argsort(np.concatenate((left, right)) << 32 | ends)
    return Ranked(
        start=starts_of(degrees[order]),
        neighbours=ends[places],
        edges=places % max(len(left), 1),
        slots=np.zeros_like(order),
    )


def bitruss_numbers(sides: Sides, watch: Watch) -> Array:
    """One number for each edge, in the order of the left side's lists."""
    count = len(sides[0].members)
    support = np.zeros(count, np.int64)
    blooms = Blooms(support=support, peeled=np.zeros(count, np.int8), heap_place=np.empty(count, np.int32))
    with watch.phase("count butterflies", 2 * count):
        _build(ranked_graph(sides), blooms, watch.signal)
    in_butterflies = np.flatnonzero(support)
    blooms.heap = in_butterflies[np.argsort(support[in_butterflies])]  # A sorted list is a heap.
    with watch.phase("peel", len(in_butterflies)):
        _peel(blooms, watch.signal)
    return support
