"""Which communities a run has to keep so that its filters, applied afterwards, give the right ids.

An id is a place in the unfiltered order, largest first. So what comes after the last community that
passes the filters need only be counted.
"""

from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.ordering import in_order
from biperc._communities.roster import Roster, append_lists, take_lists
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

    def _passes(self, members: list[Lists]) -> Array:
        return (members[0].lengths >= self.min_left) & (members[1].lengths >= self.min_right)

    def trimmed(self, members: list[Lists]) -> list[Lists]:
        """Some communities, without those that cannot matter whatever others there are."""
        sizes, least = members[0].lengths + members[1].lengths, self.least_size
        if self.top and len(passing := sizes[self._passes(members)]) >= self.top:
            least = max(least, np.partition(passing, -self.top)[-self.top])  # Smaller ones need no order.
        if not (large := sizes >= least).all():
            members = [side.select(np.flatnonzero(large)) for side in members]
        if self.top is None or members[0].size <= self.top:
            return members
        ordered = in_order(list(members), 1, Watch())[0]
        count = min(int(np.searchsorted(np.cumsum(self._passes(ordered)), self.top)) + 1, ordered[0].size)
        return [
            Lists(side.start[: count + 1].copy(), side.members[: side.start[count]].copy())
            for side in ordered
        ]


class Collector:
    """Gathers finished communities as they arrive, and keeps no more of them than is wanted."""

    def __init__(self, wanted: Wanted, minimal_size: int) -> None:
        """`minimal_size` is α + β."""
        self._wanted, self._minimal_size = wanted, minimal_size
        self._rosters = Roster(), Roster()
        self._held = self._held_after_trimming = 0
        self._total = self._minimal = 0

    def add(self, members: list[Lists]) -> None:
        sizes = members[0].lengths + members[1].lengths
        self.add_counted(members, len(sizes), int(np.count_nonzero(sizes == self._minimal_size)))

    def add_counted(self, members: list[Lists], total: int, minimal: int) -> None:
        """Add what a task kept of the `total` communities that it found."""
        self._total += total
        self._minimal += minimal
        self._hold(members)
        if self._wanted.top is not None and self._held > 2 * self._held_after_trimming:
            self._hold(self._take())
            self._held_after_trimming = self._held

    def found(self, stats: dict[str, Any]) -> Found:
        return Found(self._take(), self._total, self._minimal, stats)

    def _hold(self, members: list[Lists]) -> None:
        kept = self._wanted.trimmed(members)
        for roster, lists in zip(self._rosters, kept, strict=True):
            append_lists(roster, *lists)
        self._held += kept[0].size

    def _take(self) -> list[Lists]:
        self._held = 0
        return [take_lists(roster) for roster in self._rosters]
