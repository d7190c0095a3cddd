"""Enumerates the maximal bicliques and, on the way, joins them into partial communities.

An (α,β)-node is the first node of its branch with α × β in R. All bicliques of its subtree hold R, so
Algorithm 4 joins them. Algorithm 5 also searches the tree from its root for the others that hold R, along
vertices of the node's RCX sets, and stops at each stop-label.

A subtree's bicliques are numbered in one run, so its stop-label is the first of them and nothing under an
(α,β)-node is stored. Above, only real nodes stay. They lie in preorder: where the node's subtree ends, its
stop-label, the number of vertices that it added to R, and those, the branch vertex first. A vertex is
coded as twice its number, plus one for a row.
"""

from __future__ import annotations

import numpy as np

from biperc._bicliques.tree import ENTERED, FOUND, LEFT, ROOT_BRANCH, TOO_DEEP, Enumerator, Node, walk_on
from biperc._bicliques.walker import DONE, Rooted, Roots, Walker, has_work
from biperc._communities.paper.store import Store, add_biclique
from biperc._execution.watch import Watch
from biperc._kernels.bits import LANES, lanes_at_least, lowest_bit
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import lower_bound, union
from biperc._kernels.tables import aim_at, item_at, overlaps, position_of
from biperc._kernels.vectors import Int32s, Int64s, fill, push, resize

NOTHING, SUBTREES, STOP_LABELS = range(3)
NONE = -1
_END, _LABEL, _LENGTH, _CHAIN = range(4)


class Seeding(Record):
    mode: int
    store: Store
    inside: int  # The depth of the (α,β)-node that the walk is under, or 0,
    first: int  # and the number of its first biclique.
    tree: Int32s
    roots: Int64s  # Each item's place in `tree`, or NONE.
    path: Int64s  # The stored nodes that are open,
    counts: Int64s  # and how many bicliques there were when each opened.
    marks: Int64s  # For each vertex: `stamp` if it is in RCX, and one more if it is in R.
    stamp: int
    to_visit: Int64s
    mask: Int64s


@step
def _open_node(seeding: Seeding, walk: Enumerator, parent: Node, crossing: bool) -> None:
    """Store the step from `parent`. One that reaches α × β is cut at the (α,β)-node."""
    tree, branch, start = seeding.tree, parent.taken, len(seeding.tree)
    items, rows = len(walk.items), len(walk.rows)
    first_item = 0 if branch == ROOT_BRANCH else parent.item_count
    by_row = branch != ROOT_BRANCH and branch & 1 == 1
    if crossing:
        items, rows = (
            max(walk.a, parent.item_count + (branch & 1 == 0)),
            max(walk.b, parent.row_count + by_row),
        )
    if start + items + rows + _CHAIN >= 2**31:
        raise MemoryError
    push(seeding.path, start)
    push(seeding.counts, seeding.store.count)
    push(tree, NONE)
    push(tree, NONE)
    push(tree, items - first_item + rows - parent.row_count)
    if by_row:
        push(tree, 2 * walk.rows[parent.row_count] + 1)
    for item in walk.items[first_item:items]:
        push(tree, 2 * item)
    for row in walk.rows[parent.row_count + by_row : rows]:
        push(tree, 2 * row + 1)
    if branch == ROOT_BRANCH:
        seeding.roots[walk.items[0]] = start


@step
def _close_node(seeding: Seeding) -> None:
    depth = len(seeding.path) - 1
    start = seeding.path[depth]
    seeding.tree[start + _END] = len(seeding.tree)
    if seeding.counts[depth] == seeding.store.count:  # A virtual node.
        if depth == 0:
            seeding.roots[seeding.tree[start + _CHAIN] >> 1] = NONE
        resize(seeding.tree, start)
    resize(seeding.path, depth)
    resize(seeding.counts, depth)


@inline
def _chain(seeding: Seeding, node: int) -> Int32s:
    return seeding.tree[node + _CHAIN : node + _CHAIN + seeding.tree[node + _LENGTH]]


@inline
def _mark_item(seeding: Seeding, item: int, mark: int) -> None:
    seeding.marks[2 * item] = mark
    if seeding.roots[item] != NONE:
        push(seeding.to_visit, seeding.roots[item])


@step
def _mark_sets(seeding: Seeding, walk: Enumerator, parent: Node, chain: Int32s) -> None:
    """Mark an (α,β)-node's RCX and R, from its parent's table, and list the roots among them."""
    table, stamp = parent.table, seeding.stamp
    live, chosen = resize(walk.scratch, table.words), fill(resize(seeding.mask, table.words), 0)
    for word in range(table.words):
        live[word] = parent.candidates[word] | parent.excluded[word]
    for code in chain:
        if code & 1:
            bit = lower_bound(table.space.rows[:], code >> 1)
            chosen[bit >> 6] |= 1 << (bit & 63)
            continue
        position = position_of(table, code >> 1)
        if position < table.size and item_at(table, position) == code >> 1:
            for word in range(table.words):
                live[word] &= table.masks[word * table.stride + position]
    for word in range(table.words):
        while live[word]:
            seeding.marks[2 * table.space.rows[64 * word + lowest_bit(live[word])] + 1] = stamp
            live[word] &= live[word] - 1
    aim_at(walk.probe, table, chosen, 0, 1)
    for first in range(0, table.size, LANES):
        holders = lanes_at_least(overlaps(walk.probe, table, first), walk.probe.support)
        while holders and first + lowest_bit(holders) < table.size:
            _mark_item(seeding, item_at(table, first + lowest_bit(holders)), stamp)
            holders &= holders - 1
    for item in walk.items[: parent.item_count]:
        _mark_item(seeding, item, stamp + 1)
    for row in walk.rows[: parent.row_count]:
        seeding.marks[2 * row + 1] = stamp + 1
    for code in chain:
        seeding.marks[code] = stamp + 1


@inline
def _within_sets(seeding: Seeding, node: int) -> bool:
    for code in _chain(seeding, node):
        if seeding.marks[code] < seeding.stamp:
            return False
    return True


@step
def _join_sharers(seeding: Seeding) -> None:
    """ProcessNode+ of Algorithm 5, lines 16 to 23."""
    tree, to_visit, joined = seeding.tree[:], seeding.to_visit, NONE
    while len(to_visit):
        node = to_visit[len(to_visit) - 1]
        resize(to_visit, len(to_visit) - 1)
        if not _within_sets(seeding, node):
            continue
        label = tree[node + _LABEL]
        if label != NONE:
            joined = label if joined == NONE else union(seeding.store.parents, joined, label)
            continue
        child = node + _CHAIN + tree[node + _LENGTH]
        end = len(tree) if tree[node + _END] == NONE else tree[node + _END]
        while child != NONE and child < end:
            mark = seeding.marks[tree[child + _CHAIN]]
            if mark >= seeding.stamp:
                push(to_visit, child)
            child = (
                NONE if mark > seeding.stamp else tree[child + _END]
            )  # Later branches exclude a vertex of R.


@step
def _leave_alpha_beta_node(seeding: Seeding, walk: Enumerator, parent: Node) -> None:
    store = seeding.store
    fill(store.parents[seeding.first :], seeding.first)  # Algorithm 4's ProcessNode.
    seeding.inside = 0
    if seeding.mode == STOP_LABELS:
        node = seeding.path[len(seeding.path) - 1]
        if store.count > seeding.first:
            seeding.tree[node + _LABEL] = seeding.first
        seeding.stamp += 2
        _mark_sets(seeding, walk, parent, _chain(seeding, node))
        _join_sharers(seeding)
        _close_node(seeding)


@kernel
def _enumerate(walk: Enumerator, roots: Roots, seeding: Seeding) -> int:
    while has_work(walk, roots):
        parent = walk.node
        event = walk_on(walk)
        if event == TOO_DEEP:
            return TOO_DEEP
        if event in (FOUND, ENTERED) and not seeding.inside:
            crossing = len(walk.items) >= walk.a and len(walk.rows) >= walk.b
            if seeding.mode == STOP_LABELS:
                _open_node(seeding, walk, parent, crossing)
            if crossing and seeding.mode != NOTHING:
                seeding.inside, seeding.first = parent.depth + 1, seeding.store.count
        if event == FOUND:
            add_biclique(seeding.store, walk.items[:], walk.rows[:])
        if event in (FOUND, LEFT) and seeding.inside == walk.node.depth + 1:
            _leave_alpha_beta_node(seeding, walk, walk.node)
        elif event == LEFT and not seeding.inside and seeding.mode == STOP_LABELS:
            _close_node(seeding)
    return DONE


def enumerate_and_seed(graph: Rooted, mode: int, watch: Watch) -> Store:
    (items, rows), (a, b) = graph.sides, graph.thresholds
    store = Store(a=a, b=b, item_total=items.size, row_total=rows.size, starts=[0])
    seeding = Seeding(mode=mode, store=store)
    if mode == STOP_LABELS:
        seeding.roots, seeding.marks = (
            np.full(items.size, NONE),
            np.zeros(2 * max(items.size, rows.size), np.int64),
        )
    Walker(graph, watch, whole_sets=mode == STOP_LABELS).run(_enumerate, seeding)
    return store
