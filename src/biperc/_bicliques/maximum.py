"""The biclique with the most edges among those of at least α × β, by branch and bound on the MBE tree.

A biclique under a node that takes k candidate items has no more candidate rows than the k-th best of them.
"""

from __future__ import annotations

import numpy as np

from biperc._arrays import Array, Lists
from biperc._bicliques.tree import ENTERED, FOUND, TOO_DEEP, Enumerator, Node, candidate_count, walk_on
from biperc._bicliques.walker import DONE, Roots, Walker, has_work, in_two_hop_order
from biperc._execution.watch import Watch
from biperc._kernels.bits import popcount
from biperc._kernels.compile import kernel, step
from biperc._kernels.records import Record
from biperc._kernels.reduction import reduce_to_core
from biperc._kernels.sequences import sort
from biperc._kernels.subgraphs import Sides, subgraph
from biperc._kernels.vectors import Int32s, extend, push, resize


class Best(Record):
    items: Int32s
    rows: Int32s
    counts: Int32s


@step
def _can_improve(walk: Enumerator, node: Node, best: Best) -> bool:
    resize(best.counts, 1)[0] = 0
    for word in range(node.table.words):
        best.counts[0] -= popcount(node.candidates[word])
    for position in range(node.table.size):
        if node.table.entries[position] >= 0:
            push(best.counts, -candidate_count(node, position))
    sort(best.counts[:])
    for taken in range(max(0, walk.a - node.item_count), len(best.counts)):
        rows = node.row_count - best.counts[taken]
        if rows >= walk.b and (node.item_count + taken) * rows > len(best.items) * len(best.rows):
            return True
    return False


@kernel
def _search(walk: Enumerator, roots: Roots, best: Best) -> int:
    while has_work(walk, roots):
        event = walk_on(walk)
        if event == TOO_DEEP:
            return TOO_DEEP
        if event == ENTERED and not _can_improve(walk, walk.node, best):
            walk.node.cursor = len(walk.node.branches)
        if event == FOUND and len(walk.items) * len(walk.rows) > len(best.items) * len(best.rows):
            resize(best.items, 0)
            resize(best.rows, 0)
            extend(best.items, walk.items[:])
            extend(best.rows, walk.rows[:])
    return DONE


def maximum(sides: Sides, alpha: int, beta: int, watch: Watch) -> list[Array] | None:
    """Its left and right vertices."""
    with watch.phase("reduce"):
        graph = in_two_hop_order(reduce_to_core(sides, alpha, beta), alpha, beta, watch)
    best = Best()
    with watch.phase("search", graph.costs.sum()):
        # The last roots are the dense core, where a good bound is found soonest.
        Walker(graph, watch).run(_search, best, np.arange(len(graph.costs))[::-1])
    if len(best.items) == 0:
        return None
    return [
        side.members
        for side in graph.restore(
            [Lists(np.array([0, len(vertices)]), vertices) for vertices in (best.items, best.rows)]
        )
    ]


def maximum_containing(
    sides: Sides, thresholds: tuple[int, int], vertices: list[int | None], watch: Watch
) -> list[Array] | None:
    """With a given vertex of either side or both: every maximal biclique on its neighbours holds it."""
    kept = [np.arange(side.size) for side in sides]
    for side, vertex in enumerate(vertices):
        if vertex is not None:
            kept[1 - side] = sides[side].at(vertex)
    if any(vertex is not None and vertex not in part for vertex, part in zip(vertices, kept, strict=True)):
        return None
    found = maximum(subgraph(sides, kept), *thresholds, watch)
    return found and [names[vertices] for names, vertices in zip(kept, found, strict=True)]
