"""How likely each vertex is to belong to the group that a weak block points to.

A popular member adds little surprise, so the best-scoring block of a faint group is only its core.
Each side's probabilities are found from the other's in turn (mean field),
under the model of the block score.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.chance import Chance
from biperc._model.graph import Graph

_ROUNDS = 2  # With more, a faint group drifts toward a stronger one nearby.
_LEAST_PROBABILITY = 0.03
_FIRST_SHARE = 0.45
_SHARES = 0.2, 0.9  # The bounds of the group's own probability of an edge.


class Marginals(NamedTuple):
    vertices: Array
    probabilities: Array


def _distinct(vertices: Array, size: int) -> tuple[Array, Array]:
    """As `np.unique` with its inverse, without the sort."""
    present, places = np.zeros(size, bool), np.empty(size, np.int64)
    present[vertices] = True
    distinct = np.flatnonzero(present)
    places[distinct] = np.arange(len(distinct))
    return distinct, places[vertices]


def _other_side(
    graph: Graph, chance: Chance, side: int, known: Marginals, size: float, share: float
) -> tuple[Marginals, float]:
    """The marginals that follow from one side's, and the probability of an edge that fits both."""
    ties = graph.sides[side].select(known.vertices)
    owners = ties.owners()
    ratios = share / (chance.odds[side][known.vertices][owners] * chance.odds[1 - side][ties.members])
    weights = known.probabilities[owners]
    vertices, places = _distinct(ties.members, graph.shape[1 - side])
    untied = known.probabilities.sum() * np.log1p(-share) + np.log(
        size / max(graph.shape[1 - side] - size, 1)
    )
    evidence = untied + np.bincount(places, weights * (np.log1p(ratios) - np.log1p(-share)))
    probabilities = 1 / (1 + np.exp(-evidence.clip(-40, 40)))
    kept = probabilities >= _LEAST_PROBABILITY
    # The share of each edge that the group, and not chance, accounts for.
    owed = (weights * (probabilities * kept)[places] * (ratios + share) / (1 + ratios)).sum()
    pairs = max(known.probabilities.sum() * probabilities[kept].sum(), 1e-9)
    return Marginals(vertices[kept], probabilities[kept]), float(np.clip(owed / pairs, *_SHARES))


def marginals(graph: Graph, chance: Chance, members: list[Array]) -> list[Marginals]:
    sides, share = [Marginals(vertices, np.ones(len(vertices))) for vertices in members], _FIRST_SHARE
    for side in (0, 1) * _ROUNDS:
        size = max(float(sides[1 - side].probabilities.sum()), 1.0)
        sides[1 - side], share = _other_side(graph, chance, side, sides[side], size, share)
    return sides
