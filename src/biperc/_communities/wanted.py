"""Which communities a run has to keep so that its filters, applied afterwards, give the right ids.

An id is a place in the unfiltered order, largest first. So what comes after the last community that
passes the filters need only be counted.
"""

from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Lists
from biperc._communities.assemble import in_order
from biperc._execution.watch import Watch


class Found(NamedTuple):
    members: list[Lists]  # Left and right, of the communities that were kept, in no order.
    total: int  # The number of all communities,
    minimal: int  # and of those that are exactly α × β.
    stats: dict[str, Any]


class Wanted(NamedTuple):
    least_size: int = 0
    min_left: int = 1
    min_right: int = 1
    top: int | None = None

    @classmethod
    def of(
        cls, thresholds: tuple[int, int], drop_minimal: bool, min_left: int, min_right: int, top: int | None
    ) -> "Wanted":
        least = max(
            max(thresholds[0], min_left) + max(thresholds[1], min_right), sum(thresholds) + drop_minimal
        )
        return cls(min(least, 2**62), min_left, min_right, top)

    def trimmed(self, members: list[Lists]) -> list[Lists]:
        """Some communities, without those that cannot matter whatever others there are."""
        large = members[0].lengths + members[1].lengths >= self.least_size
        if not large.all():
            members = [side.select(np.flatnonzero(large)) for side in members]
        if self.top is None or members[0].size <= self.top:
            return members
        left, right = in_order(members, 1, Watch())[0]
        passed = np.cumsum((left.lengths >= self.min_left) & (right.lengths >= self.min_right))
        count = min(int(np.searchsorted(passed, self.top)) + 1, left.size)
        return [
            Lists(side.start[: count + 1].copy(), side.members[: side.start[count]].copy())
            for side in (left, right)
        ]
