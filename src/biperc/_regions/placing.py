"""Lists the regions' members, and the findings that lie in each. The two sides count alike."""

import numpy as np

from biperc._arrays import Array
from biperc._model.fit import Fit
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
