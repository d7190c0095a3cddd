"""Places new vertices in fitted regions, which stay as they are.

A newcomer is treated as the fit treats every vertex: EM shares its edges out, here with the other side held
still, and it is then settled in the region whose members have edges most like its own. So it goes on down
the tree. Only the left vertices' lists are read, as turning them round would take longer than all the rest.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from biperc._arrays import Array, Lists
from biperc._execution.threads import in_ranges, thread_count
from biperc._execution.watch import check_running
from biperc._model.fit import LEAST_SHARE, Fit, Shares
from biperc._model.graph import Graph
from biperc._model.tree import Tree
from biperc._regions import mixture, settling
from biperc._regions.em_steps import EStepScratch, MixtureSide, e_step
from biperc._regions.shares import led_by, shares_of
from biperc._regions.weighted_lists import WeightedLists

# Many edges are mostly those of vertices with many, which need few rounds.
_MOST_ROUNDS, _FEWEST_ROUNDS, _EDGES_OF_ALL_ROUNDS = 10, 3, 10_000_000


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

    def update(first: int, start: Array) -> None:
        e_step(side, first, first + len(start) - 1, EStepScratch(sizes=np.zeros(others.shape[1], np.float32)))

    for _ in range(min(max(_EDGES_OF_ALL_ROUNDS // edges.n_edges, _FEWEST_ROUNDS), _MOST_ROUNDS)):
        in_ranges(update, edges.lists.start, thread_count(None))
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


def _scores(edges: Any, ties: Array, sizes: Array) -> Array:
    """As in settling, for some regions that share a parent. `ties` has each neighbour's to each region."""
    priors = settling.SMOOTHING * ties.sum(1, keepdims=True)
    gains = np.log1p(ties * (sizes.sum() / sizes.clip(1e-9)) / priors.clip(1e-30))
    # Rounded, as logarithms differ between processors in their last digit.
    return np.where(sizes > 0, edges @ gains.astype(np.float32), 0).round(4)


def _settled(edges: Any, ties_by_leaf: Any, tree: Tree, sizes: Array, counts: Array) -> Array:
    """Each vertex's best top region among those where it has a share, then its best part at each depth."""
    leaves, depths = np.full(len(counts), -1), tree.depths()
    for parent in np.unique(tree.parents).tolist():  # A region comes before its parts.
        parts, rows = np.flatnonzero(tree.parents == parent), np.flatnonzero(leaves == parent)
        inside = tree.ancestors(int(depths[parts[0]]))[:-1, None] == parts
        scores = _scores(
            edges if parent < 0 else edges[rows], ties_by_leaf @ inside.astype(np.float32), sizes[parts]
        )
        if parent < 0:
            allowed = (counts > 0) & (
                counts >= np.minimum(LEAST_SHARE * counts.sum(1), counts.max(1))[:, None]
            )
            leaves = np.where(allowed.any(1), np.where(allowed, scores, -1).argmax(1), -1)
        else:
            leaves[rows] = parts[scores.argmax(1)]
        check_running()
    return leaves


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
    leaves = _settled(_matrix(edges.lists, edges.weights, len(neighbours)), ties, tree, sizes, counts)
    main = tree.ancestors(1)[leaves].astype(np.int16)
    if len(outvoted := np.flatnonzero((main >= 0) & (main != counts.argmax(1)))):
        counts[outvoted] = led_by(counts[outvoted], main[outvoted])
    return Placed(shares_of(counts, np.arange(fit.size), main), leaves)
