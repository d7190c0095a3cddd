"""Traverses the maximal biclique adjacency graph: lines 5 to 7 of Algorithm 3, and 9 to 11 of Algorithm 4.

Bicliques are ranked so that each partial community is one run. A biclique counts the vertices that it
shares with those of later runs only, through an inverted index on one side, and checks the other side
where that count is enough. Without partial communities every biclique is its own run, which is Algorithm 3.
"""

from __future__ import annotations

import numpy as np

from biperc._communities.paper.store import Store, side_of
from biperc._execution.watch import Watch
from biperc._kernels.bits import counts_at_least, lowest_bit
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import accumulate, find, lower_bound, union
from biperc._kernels.signals import advance, stopped
from biperc._kernels.vectors import Int32s, Int64s, fill, resize


class Traversal(Record):
    store: Store
    side: int
    order: Int32s  # The biclique of each rank.
    run_ends: Int32s
    start: Int64s
    holders: Int32s  # For each vertex of the side, the ranks that hold it.
    counts: Int32s
    marks: Int32s
    pairs: int


@kernel
def _tally(store: Store, side: int, counts: Int64s, labels: Int32s) -> None:
    for biclique in range(store.count):
        labels[biclique] = find(store.parents, biclique)
        for vertex in side_of(store, biclique, side):
            counts[vertex + 2] += 1


@inline
def _later_holders(walk: Traversal, vertex: int, rank: int) -> Int32s:
    holders = walk.holders[walk.start[vertex] : walk.start[vertex + 1]]
    return holders[lower_bound(holders, walk.run_ends[rank]) :]


@inline
def _test_pair(walk: Traversal, biclique: int, other: int) -> None:
    store, shared = walk.store, 0
    walk.pairs += 1
    if find(store.parents, biclique) != find(store.parents, other):
        for vertex in side_of(store, other, 1 - walk.side):
            shared += walk.marks[vertex] == biclique
        if shared >= (store.a if walk.side else store.b):
            union(store.parents, biclique, other)


@step
def _visit(walk: Traversal, rank: int) -> None:
    store, biclique, counts, wedges = walk.store, walk.order[rank], walk.counts[:], 0
    need = store.b if walk.side else store.a
    for vertex in side_of(store, biclique, 1 - walk.side):
        walk.marks[vertex] = biclique
    for vertex in side_of(store, biclique, walk.side):
        holders = _later_holders(walk, vertex, rank)
        wedges += len(holders)
        for other in holders:
            counts[other] += 1
    if store.count - rank < 16 * wedges:  # Many neighbours: read the counts off in order.
        for first in range(walk.run_ends[rank], store.count, 64):
            bits = counts_at_least(counts, first, need)
            while bits:
                _test_pair(walk, biclique, walk.order[first + lowest_bit(bits)])
                bits &= bits - 1
            fill(counts[first : first + 64], 0)
        return
    for vertex in side_of(store, biclique, walk.side):
        for other in _later_holders(walk, vertex, rank):
            if counts[other] >= need:
                _test_pair(walk, biclique, walk.order[other])
            counts[other] = 0


@kernel
def _traverse(walk: Traversal, signal: Int64s) -> None:
    accumulate(walk.start[:])
    holders = resize(walk.holders, walk.start[len(walk.start) - 1])
    for rank in range(len(walk.order)):
        for vertex in side_of(walk.store, walk.order[rank], walk.side):
            holders[walk.start[vertex + 1]] = rank
            walk.start[vertex + 1] += 1
    for rank in range(len(walk.order)):
        if stopped(signal):
            return
        _visit(walk, rank)
        advance(signal, len(walk.order) - rank)


def connect_adjacent(store: Store, watch: Watch) -> dict[str, int]:
    count = store.count
    with watch.phase("adjacency", count * (count + 1) // 2):
        labels = np.empty(count, np.int32)
        tallies = [np.zeros(total + 2, np.int64) for total in (store.item_total, store.row_total)]
        for side, tally in enumerate(tallies):
            _tally(store, side, tally, labels)
        side = int(np.argmin([np.square(tally, dtype=float).sum() for tally in tallies]))
        order = np.argsort(labels, kind="stable")
        walk = Traversal(
            store=store, side=side, order=order, start=tallies[side], counts=np.zeros(count + 64, np.int32)
        )
        walk.run_ends = np.searchsorted(labels[order], labels[order], "right")
        walk.marks = np.full(len(tallies[1 - side]), -1, np.int32)
        _traverse(walk, watch.signal)
    return {"pairs_tested": walk.pairs}
