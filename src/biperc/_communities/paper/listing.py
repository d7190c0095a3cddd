"""Joins maximal bicliques by listing the (α,β)-bicliques that they share: Algorithms 6 and 7.

A node holds RB, the maximal bicliques that contain its vertices. R_U and then R_V grow a vertex at a time
in ascending order; one pass over RB deals its bicliques out to all children, which are thus the 2-hop
candidates that can still reach α × β. Algorithm 7 leaves a node whose RB lies in one set. A child with no
biclique outside RB's commonest set would be left at once, so it is not dealt.

An entry of RB is a biclique's number, above the place of its next vertex in the store.
"""

from __future__ import annotations

import numpy as np

from biperc._communities.paper.store import END, Store
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import find, sort, union
from biperc._kernels.signals import advance, stopped
from biperc._kernels.vectors import Int32s, Int64s, push, resize

_PLACE = 0xFFFFFFFF


class Listing(Record):
    store: Store
    prune: int
    side: int  # The side that is chosen first,
    first_need: int  # and its threshold.
    entries: Int64s  # The RB of every node that waits, as a stack.
    waiting: Int64s  # For each such node: its depth, and where its RB starts.
    labels: Int32s
    slots: Int64s  # For each vertex while dealing; otherwise 0.
    vertices: Int32s
    nodes: int


@inline
def _commonest_set(listing: Listing, shared: Int64s) -> int:
    """Note each entry's set, and return the majority's if there is one; -1 if they are all one set."""
    labels, leader, lead, mixed = resize(listing.labels, len(shared)), -1, 0, False
    for index in range(len(shared)):
        label = labels[index] = find(listing.store.parents, shared[index] >> 32)
        leader = label if lead == 0 else leader
        lead += 1 if label == leader else -1
        mixed |= label != labels[0]
    return leader if mixed else -1


@inline
def _list_candidates(listing: Listing, shared: Int64s, leader: int, more: int) -> None:
    """The vertices, with `more` after them, of bicliques outside the leading set. Their slots become 1."""
    data, slots = listing.store.vertices[:], listing.slots[:]
    resize(listing.vertices, 0)
    for index in range(len(shared)):
        if not listing.prune or listing.labels[index] != leader:
            place = shared[index] & _PLACE
            while data[place + more] != END:
                if slots[data[place]] == 0:
                    slots[data[place]] = 1
                    push(listing.vertices, data[place])
                place += 1


@step
def _connect(listing: Listing, shared: Int64s) -> None:
    """The last vertex of R_V: join each biclique to the first that has the same one."""
    data, slots, parents = listing.store.vertices[:], listing.slots[:], listing.store.parents[:]
    for entry in shared:
        place, biclique = entry & _PLACE, entry >> 32
        while data[place] != END:
            slot = slots[data[place]]
            if slot == 1:
                slots[data[place]] = 2 * biclique + 2
            elif slot and find(parents, (slot >> 1) - 1) != find(parents, biclique):
                union(parents, (slot >> 1) - 1, biclique)
                slots[data[place]] = slot | 1
            place += 1
    for vertex in listing.vertices:
        listing.nodes += slots[vertex] & 1 if listing.prune else 1
        slots[vertex] = 0


@step
def _deal(listing: Listing, start: int, depth: int, more: int) -> None:
    """Replace the node on top of the stack with its children, the first of them on top."""
    data, slots, count = listing.store.vertices[:], listing.slots[:], len(listing.entries) - start
    for entry in listing.entries[start:]:
        place = entry & _PLACE
        while data[place + more] != END:
            slots[data[place]] += slots[data[place]] > 0
            place += 1
    sort(listing.vertices[:])
    end = start + count
    for index in range(len(listing.vertices) - 1, -1, -1):
        vertex = listing.vertices[index]
        size, slots[vertex] = slots[vertex] - 1, 0
        if size > listing.prune:
            push(listing.waiting, depth + 1)
            push(listing.waiting, end - count)
            slots[vertex] = end
            end += size
    entries = resize(listing.entries, end)
    for entry in entries[start : start + count]:
        place = entry & _PLACE
        while data[place + more] != END:
            slot = slots[data[place]]
            if slot:
                entries[slot] = (entry & ~_PLACE) | (place + 1)
                slots[data[place]] = slot + 1
            place += 1
    for vertex in listing.vertices:
        slots[vertex] = 0
    for place in range(start, end - count):
        entries[place] = entries[place + count]
    resize(listing.entries, end - count)


@inline
def _visit(listing: Listing, start: int, depth: int) -> None:
    store, shared = listing.store, listing.entries[start:]
    leader = _commonest_set(listing, shared) if listing.prune else 0
    if leader >= 0:
        listing.nodes += 1
        if depth == 0 or depth == listing.first_need:
            side = listing.side if depth == 0 else 1 - listing.side
            for index in range(len(shared)):
                shared[index] = (shared[index] & ~_PLACE) | store.starts[2 * (shared[index] >> 32) + side]
        more = (listing.first_need if depth < listing.first_need else store.a + store.b) - depth - 1
        _list_candidates(listing, shared, leader, more)
        if depth + 1 < store.a + store.b:
            _deal(listing, start, depth, more)
            return
        _connect(listing, shared)
    resize(listing.entries, start)


@kernel
def _list_and_connect(listing: Listing, signal: Int64s) -> None:
    for biclique in range(listing.store.count):
        push(listing.entries, biclique << 32)
    if listing.store.count:
        _visit(listing, 0, 0)
    while len(listing.waiting) and not stopped(signal):
        top = len(listing.waiting) - 2
        depth, start = listing.waiting[top], listing.waiting[top + 1]
        resize(listing.waiting, top)
        if depth == 1:
            advance(signal, len(listing.entries) - start)
        _visit(listing, start, depth)


@kernel
def _subset_counts(store: Store, side: int, need: int, totals: Int64s) -> None:
    """Roughly how many subsets of `need` a side has over all bicliques, and how many can come first."""
    subsets = 0.0
    for biclique in range(store.count):
        size, ways = store.starts[2 * biclique + side + 1] - store.starts[2 * biclique + side] - 1, 1.0
        for taken in range(min(need, size - need)):
            ways *= (size - taken) / (taken + 1)
        subsets += ways
        totals[1] += size - need + 1
    totals[0] = int(min(subsets, 4e18))


def connect_by_listing(store: Store, watch: Watch, prune: bool) -> dict[str, int]:
    needs, totals = (store.a, store.b), np.zeros((2, 2), np.int64)
    for side in (0, 1):
        _subset_counts(store, side, needs[side], totals[side])
    side = int(totals[1, 0] < totals[0, 0])
    listing = Listing(store=store, prune=prune, side=side, first_need=needs[side])
    listing.slots = np.zeros(max(store.item_total, store.row_total), np.int64)
    with watch.phase("listing", totals[side, 1]):
        _list_and_connect(listing, watch.signal)
    return {"listing_nodes": listing.nodes}
