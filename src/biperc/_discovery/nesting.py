"""Which findings lie inside a better one. The two sides count alike. Nothing here loads Numba."""

from dataclasses import replace

import numpy as np

from biperc._model.graph import Graph
from biperc._model.groups import Groups


def with_nesting(graph: Graph, findings: Groups) -> Groups:
    """A finding is inside the better one that holds most of it, if that is over half and is inside none."""
    ranks = np.argsort(findings.ids)  # A selection from an older file may be in any order.
    found = findings.select(ranks)
    holders = [found.holders(graph, side) for side in (0, 1)]
    timed = found.timing.windows > 0 if found.timing else np.zeros(len(found), bool)
    parents = np.full(len(found), -1)
    for place in range(1, len(found)):
        held = np.zeros(place)
        for members, holding in zip(found.at(place), holders, strict=True):
            held += np.bincount(holding.select(members).members, minlength=place)[:place] / len(members) / 2
        held[parents[:place] >= 0] = 0
        if timed[place]:  # Its timing is news of its own, unless the other has timing too.
            held[~timed[:place]] = 0
        if held.max() > 0.5:
            parents[place] = found.ids[held.argmax()]
    inside = np.empty_like(parents)
    inside[ranks] = parents
    return replace(findings, inside=inside)
