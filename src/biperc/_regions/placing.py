"""Where each finding is shown: in which region, and under which better finding. The two sides count alike."""

import numpy as np

from biperc._arrays import Array
from biperc._model.fit import Fit
from biperc._model.graph import Graph
from biperc._model.groups import Groups


def home_regions(found: Groups, fit: Fit) -> Array:
    """For each finding, the main region of most of its members; -1 if they are in none."""
    votes = np.zeros((len(found), fit.size + 1))
    for lists, shares in zip(found.members, fit.sides, strict=True):
        owners = lists.owners()
        np.add.at(votes, (owners, shares.main[lists.members] + 1), 1 / lists.lengths[owners])
    return votes.round(9).argmax(1) - 1


def list_regions(fit: Fit, findings: Groups, min_share: float | None) -> Groups:
    """Each region, with the vertices whose main one it is or that have `min_share` in it."""
    (left, left_shares), (right, right_shares) = (side.listed(fit.size, min_share) for side in fit.sides)
    homes = home_regions(findings, fit)
    return Groups(
        ids=np.arange(fit.size),
        members=(left, right),
        shares=(left_shares, right_shares),
        findings={region: findings.ids[homes == region].tolist() for region in range(fit.size)},
    )


def parent_places(graph: Graph, found: Groups) -> Array:
    """For each finding, the place of the better one that holds over half of it, or -1. A parent has none."""
    holders = [found.holders(graph, side) for side in (0, 1)]
    places = np.full(len(found), -1)
    for place in range(1, len(found)):
        inside = np.zeros(place)
        for lists, holding in zip(found.members, holders, strict=True):
            members = lists.at(place)
            inside += np.bincount(holding.select(members).members, minlength=place)[:place] / len(members) / 2
        inside[places[:place] >= 0] = 0
        if found.window_of(place):  # Its timing is news of its own, unless the other has timing too.
            inside[[not found.window_of(better) for better in range(place)]] = 0
        if inside.max() > 0.5:
            places[place] = inside.argmax()
    return places
