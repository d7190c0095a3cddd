"""Places new vertices in fitted regions, which stay as they are.

A newcomer is treated as the fit treats every vertex: EM shares its edges out, here with the other side held
still, and it is then settled in the region whose members have edges most like its own. So it goes on down
the tree. Only the left vertices' lists are read, as turning them round would take longer than all the rest.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from biperc._arrays import Array, Lists
from biperc._execution.watch import check_running
from biperc._model.fit import LEAST_SHARE, Fit, Shares
from biperc._model.graph import Graph
from biperc._model.tree import Tree
from biperc._regions import mixture, settling
from biperc._regions.em_steps import EStepScratch, MixtureSide, e_step
from biperc._regions.shares import led_by, shares_of
from biperc._regions.weighted_lists import WeightedLists

_ROUNDS = 10
_SCORES_AT_ONCE = 1 << 22


class Placed(NamedTuple):
    shares: Shares
    leaves: Array  # Each one's deepest region, or -1.


def _matrix(lists: Lists, values: Array | None, columns: int) -> Any:
    values = np.ones(len(lists.members), np.float32) if values is None else values
    # With wider starts, SciPy would widen the members too.
    start = lists.start.astype(np.int32) if len(values) < 2**31 else lists.start
    return csr_array((values, lists.members, start), (lists.size, columns))


def dealt_out(edges: WeightedLists, counts: Array, sizes: Array) -> Array:
    """The counts of some vertices, from those of their neighbours and the regions' sizes."""
    others = mixture.padded(counts)
    reach = _matrix(edges.lists, edges.weights, len(counts)) @ (
        others / others.sum(1, keepdims=True).clip(1e-9)
    )
    ours = np.array(reach, np.float32)
    side = MixtureSide(
        start=edges.lists.start,
        neighbours=edges.lists.members,
        weights=edges.kernel_weights(),
        components=np.zeros(edges.size, np.int32),
        counts=ours.ravel(),
        others=others.ravel(),
        priors=mixture.padded(mixture.SMOOTHING * sizes / sizes.sum()),
        scales=mixture.padded(1 / sizes),
    )
    for _ in range(_ROUNDS):
        e_step(side, 0, edges.size, EStepScratch(sizes=np.zeros(others.shape[1], np.float32)))
        check_running()
    # The smoothing alone must not put a vertex where none of its neighbours is.
    return np.where(reach > 0, ours, 0)[:, : len(sizes)]


def _ties_by_leaf(graph: Graph, tree: Tree, side: int, neighbours: Array) -> Any:
    """For some vertices of the other side, their ties to the members of each deepest region."""
    edges, members = _matrix(graph.left, graph.damped_weights, graph.shape[1]), tree.members(side)
    by_leaf = _matrix(members, None, graph.shape[side])
    if side == 0:
        return (by_leaf @ edges).T.tocsr()[neighbours]
    return edges[neighbours] @ by_leaf.T.tocsr()


def _gains(ties_by_leaf: Any, tree: Tree, sizes: Array, depth: int) -> Any:
    """What an edge to each neighbour adds to the score of each region of a depth, as in settling."""

    def ties_at(holders: Array) -> Any:
        leaves = np.flatnonzero(tree.depths() >= depth)
        ones = np.ones(len(leaves), np.float32)
        return ties_by_leaf @ csr_array((ones, (leaves, holders[leaves])), (tree.size, tree.size + 1))

    parents = np.where(tree.parents < 0, tree.size, tree.parents)
    ties, above = ties_at(tree.ancestors(depth)).tocoo(), ties_at(parents[tree.ancestors(depth)[:-1]])
    if not ties.nnz:
        return ties.tocsr()
    above.sort_indices()
    sizes = np.append(sizes, sizes[tree.parents < 0].sum())
    prior = settling.SMOOTHING * above[ties.row, parents[ties.col]]
    ties.data = np.log1p(ties.data * (sizes[parents[ties.col]] / sizes[ties.col]) / prior)
    return ties.tocsr()


def _settled(edges: Any, gains: Any, tree: Tree, above: Array, counts: Array | None) -> Array:
    """Each vertex's best part of the region `above`; with `counts`, its best top region that has a share."""
    chosen, step = above.copy(), max(_SCORES_AT_ONCE // tree.size, 1)
    for first in range(0, len(above), step):
        rows = slice(first, first + step)
        # Rounded, as logarithms differ between processors in their last digit.
        scores = (edges[rows] @ gains).toarray()[:, : tree.size].round(6)
        allowed = tree.parents == above[rows, None]
        if counts is None:
            allowed[above[rows] < 0] = False
        else:
            least = np.minimum(LEAST_SHARE * counts[rows].sum(1), counts[rows].max(1))
            allowed[:, : counts.shape[1]] = (counts[rows] > 0) & (counts[rows] >= least[:, None])
        chosen[rows] = np.where(allowed.any(1), np.where(allowed, scores, -1).argmax(1), above[rows])
        check_running()
    return chosen


def placed_in_regions(graph: Graph, fit: Fit, tree: Tree, side: int, edges: WeightedLists) -> Placed:
    """`edges` lists the newcomers' neighbours among the graph's other side."""
    if not edges.n_edges or not fit.size:
        return Placed(Shares.of_none(edges.size), np.full(edges.size, -1))
    is_neighbour = edges.lists.tally(graph.shape[1 - side]) > 0
    neighbours, numbers = np.flatnonzero(is_neighbour), (np.cumsum(is_neighbour) - 1).astype(np.int32)
    edges = WeightedLists(Lists(edges.lists.start, numbers[edges.lists.members]), edges.weights)
    shares, strengths = fit.sides[1 - side], graph.strengths[1 - side]
    everyone = _matrix(shares.regions, shares.values * np.repeat(strengths, shares.regions.lengths), fit.size)
    counts = dealt_out(edges, everyone[neighbours].toarray(), everyone.sum(0) + mixture.LEAST_SIZE)
    ties, sizes = _ties_by_leaf(graph, tree, side, neighbours), tree.totals(side, graph.strengths[side])
    matrix, leaves = _matrix(edges.lists, edges.weights, len(neighbours)), np.full(edges.size, -1)
    for depth in range(1, int(tree.depths().max()) + 1):
        leaves = _settled(
            matrix, _gains(ties, tree, sizes, depth), tree, leaves, counts if depth == 1 else None
        )
    main = tree.ancestors(1)[leaves].astype(np.int16)
    if len(outvoted := np.flatnonzero((main >= 0) & (main != counts.argmax(1)))):
        counts[outvoted] = led_by(counts[outvoted], main[outvoted])
    return Placed(shares_of(counts, np.arange(fit.size), main), leaves)
