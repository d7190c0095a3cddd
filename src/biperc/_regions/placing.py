"""Which regions the findings lie in, and which members lead a region. Nothing here loads Numba."""

import numpy as np

from biperc._arrays import Array
from biperc._discovery.chance import Chance
from biperc._discovery.ranking import belonging
from biperc._model.graph import Graph
from biperc._model.groups import Groups
from biperc._model.tree import Tree


def home_regions(found: Groups, tree: Tree) -> Array:
    """For each finding, its deepest region; -1 if its members are in none.

    That is the top region of most of its members, then the part of that with the most, and so on. The two
    sides count alike.
    """
    homes, rows = np.full(len(found), -1), np.arange(len(found))
    for depth in range(1, int(tree.depths().max(initial=0)) + 1):
        votes, holders = np.zeros((len(found), tree.size + 1)), tree.ancestors(depth)
        for lists, leaves in zip(found.members, tree.leaves, strict=True):
            owners = lists.owners()
            np.add.at(votes, (owners, holders[leaves[lists.members]] + 1), 1 / lists.lengths[owners])
        if depth > 1:
            votes[(np.append(-1, tree.parents) != homes[:, None]) | (homes[:, None] < 0)] = 0
        best = votes.round(9).argmax(1)
        homes = np.where(votes[rows, best] > 0, best - 1, homes)
    return homes


def weight_beyond_chance(graph: Graph, members: list[Array]) -> list[Array]:
    """For each side's members, how much more their edges inside count than their strengths would give."""
    assert graph.damped_weights is not None
    edges = graph.edges_between(*members)
    ends, total = graph.ends(edges), graph.strengths[0].sum()
    strengths = [graph.strengths[side][members[side]] for side in (0, 1)]
    return [
        np.bincount(
            np.searchsorted(members[side], ends[side]), graph.damped_weights[edges], len(members[side])
        )
        - strengths[side] * strengths[1 - side].sum() / total
        for side in (0, 1)
    ]


def leading_members(graph: Graph, members: list[Array]) -> list[Array]:
    """Each side's members of a region, the most distinctive first."""
    if graph.damped_weights is None:
        return belonging(graph, Chance.of(graph), members)
    pairs = zip(members, weight_beyond_chance(graph, members), strict=True)
    return [vertices[np.argsort(np.round(-excess, 6), kind="stable")] for vertices, excess in pairs]
