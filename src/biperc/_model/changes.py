"""What became of the regions and the findings of an earlier run."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from biperc._arrays import Array, Lists

STATUSES = ("new", "gone", "grown", "shrunk", "kept")
"""In the order in which they are told."""


class Roll(NamedTuple):
    """Some vertices of each side, the best connected first. They may have left the graph."""

    labels: tuple[list[Any], list[Any]]
    names: tuple[list[str], list[str]]  # Of the first few.

    @property
    def size(self) -> int:
        return sum(map(len, self.labels))


class GroupChange(NamedTuple):
    """Of one group that is there now, or was before."""

    key: str
    status: str
    id: int | None  # None if it is gone, or is a finding that is not listed now.
    depth: int | None  # Of a region.
    before: tuple[int, int]  # Its vertices on each side.
    now: tuple[int, int]
    joined: Roll
    departed: Roll
    was_there: bool  # A new finding may only be newly listed, with its edges in the earlier graph too.

    @property
    def urgency(self) -> int:
        """Higher for what a reader should see sooner. What is new to the data leads."""
        if self.status == "new" and not self.was_there:
            return len(STATUSES)
        return len(STATUSES) - 1 - STATUSES.index(self.status)


def in_telling_order(changes: Iterable[GroupChange]) -> list[GroupChange]:
    """Among those of one status, the largest change for the group's size comes first."""

    def rank(change: GroupChange) -> tuple[int, float]:
        before, now = sum(change.before), sum(change.now)
        return -change.urgency, -abs(now - before) / max(before, now, 1)

    return sorted(changes, key=rank)


class FollowedFindings(NamedTuple):
    keys: Mapping[int, str]  # By id, of those that were there before.
    # All that any run has listed and that are still there, so that one below the top keeps its key.
    known_keys: list[str]
    known_members: tuple[Lists, Lists]
    changes: list[GroupChange]


class Flow(NamedTuple):
    """The vertices that were in one top region, and are now in one. None stands for no region."""

    before: str | None
    now: str | None
    vertices: int
    sure: int  # Those of them that did not merely fall the other way in a near tie.


class FollowedRegions(NamedTuple):
    keys: Mapping[int, str]  # By id, of those that were there before.
    changes: list[GroupChange]
    earlier_keys: list[str]  # Of the earlier top regions.
    was: tuple[Array, Array]  # Each vertex's earlier top region, as a place in those, or -1.
    moved: tuple[Array, Array]
    flows: list[Flow]
