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


class Partials(Record):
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
def _open_node(partials: Partials, walk: Enumerator, parent: Node, crossing: bool) -> None:
    """Store the step from `parent`. One that reaches α × β is cut at the (α,β)-node."""
    tree, branch, start = partials.tree, parent.taken, len(partials.tree)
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
    push(partials.path, start)
    push(partials.counts, partials.store.count)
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
        partials.roots[walk.items[0]] = start


@step
def _close_node(partials: Partials) -> None:
    depth = len(partials.path) - 1
    start = partials.path[depth]
    partials.tree[start + _END] = len(partials.tree)
    if partials.counts[depth] == partials.store.count:  # A virtual node.
        if depth == 0:
            partials.roots[partials.tree[start + _CHAIN] >> 1] = NONE
        resize(partials.tree, start)
    resize(partials.path, depth)
    resize(partials.counts, depth)


@inline
def _chain(partials: Partials, node: int) -> Int32s:
    return partials.tree[node + _CHAIN : node + _CHAIN + partials.tree[node + _LENGTH]]


@inline
def _mark_item(partials: Partials, item: int, mark: int) -> None:
    partials.marks[2 * item] = mark
    if partials.roots[item] != NONE:
        push(partials.to_visit, partials.roots[item])


@step
def _mark_sets(partials: Partials, walk: Enumerator, parent: Node, chain: Int32s) -> None:
    """Mark an (α,β)-node's RCX and R, from its parent's table, and list the roots among them."""
    table, stamp = parent.table, partials.stamp
    live, chosen = resize(walk.scratch, table.words), fill(resize(partials.mask, table.words), 0)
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
            partials.marks[2 * table.space.rows[64 * word + lowest_bit(live[word])] + 1] = stamp
            live[word] &= live[word] - 1
    aim_at(walk.probe, table, chosen, 0, 1)
    for first in range(0, table.size, LANES):
        holders = lanes_at_least(overlaps(walk.probe, table, first), walk.probe.support)
        while holders and first + lowest_bit(holders) < table.size:
            _mark_item(partials, item_at(table, first + lowest_bit(holders)), stamp)
            holders &= holders - 1
    for item in walk.items[: parent.item_count]:
        _mark_item(partials, item, stamp + 1)
    for row in walk.rows[: parent.row_count]:
        partials.marks[2 * row + 1] = stamp + 1
    for code in chain:
        partials.marks[code] = stamp + 1


@inline
def _within_sets(partials: Partials, node: int) -> bool:
    for code in _chain(partials, node):
        if partials.marks[code] < partials.stamp:
            return False
    return True


@step
def _join_sharers(partials: Partials) -> None:
    """ProcessNode+ of Algorithm 5, lines 16 to 23."""
    tree, to_visit, joined = partials.tree[:], partials.to_visit, NONE
    while len(to_visit):
        node = to_visit[len(to_visit) - 1]
        resize(to_visit, len(to_visit) - 1)
        if not _within_sets(partials, node):
            continue
        label = tree[node + _LABEL]
        if label != NONE:
            joined = label if joined == NONE else union(partials.store.parents, joined, label)
            continue
        child = node + _CHAIN + tree[node + _LENGTH]
        end = len(tree) if tree[node + _END] == NONE else tree[node + _END]
        while child != NONE and child < end:
            mark = partials.marks[tree[child + _CHAIN]]
            if mark >= partials.stamp:
                push(to_visit, child)
            child = (
                NONE if mark > partials.stamp else tree[child + _END]
            )  # Later branches exclude a vertex of R.


@step
def _leave_alpha_beta_node(partials: Partials, walk: Enumerator, parent: Node) -> None:
    store = partials.store
    fill(store.parents[partials.first :], partials.first)  # Algorithm 4's ProcessNode.
    partials.inside = 0
    if partials.mode == STOP_LABELS:
        node = partials.path[len(partials.path) - 1]
        if store.count > partials.first:
            partials.tree[node + _LABEL] = partials.first
        partials.stamp += 2
        _mark_sets(partials, walk, parent, _chain(partials, node))
        _join_sharers(partials)
        _close_node(partials)


@kernel
def _enumerate(walk: Enumerator, roots: Roots, partials: Partials) -> int:
    while has_work(walk, roots):
        parent = walk.node
        event = walk_on(walk)
        if event == TOO_DEEP:
            return TOO_DEEP
        if event in (FOUND, ENTERED) and not partials.inside:
            crossing = len(walk.items) >= walk.a and len(walk.rows) >= walk.b
            if partials.mode == STOP_LABELS:
                _open_node(partials, walk, parent, crossing)
            if crossing and partials.mode != NOTHING:
                partials.inside, partials.first = parent.depth + 1, partials.store.count
        if event == FOUND:
            add_biclique(partials.store, walk.items[:], walk.rows[:])
        if event in (FOUND, LEFT) and partials.inside == walk.node.depth + 1:
            _leave_alpha_beta_node(partials, walk, walk.node)
        elif event == LEFT and not partials.inside and partials.mode == STOP_LABELS:
            _close_node(partials)
    return DONE


def enumerate_with_partials(graph: Rooted, mode: int, watch: Watch) -> Store:
    (items, rows), (a, b) = graph.sides, graph.thresholds
    store = Store(a=a, b=b, item_total=items.size, row_total=rows.size, starts=[0])
    partials = Partials(mode=mode, store=store)
    if mode == STOP_LABELS:
        partials.roots, partials.marks = (
            np.full(items.size, NONE),
            np.zeros(2 * max(items.size, rows.size), np.int64),
        )
    Walker(graph, watch, whole_sets=mode == STOP_LABELS).run(_enumerate, partials)
    return store
