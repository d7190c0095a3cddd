"""Lists of lists as two flat arrays, the form in which graphs and results are held."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Lists(NamedTuple):
    """List `i` is `members[start[i]:start[i + 1]]`, in ascending order."""

    start: Array  # int64
    members: Array  # int32

    @property
    def size(self) -> int:
        return len(self.start) - 1

    @property
    def lengths(self) -> Array:
        return np.diff(self.start)

    def at(self, index: int) -> Array:
        return self.members[self.start[index] : self.start[index + 1]]

    def owners(self) -> Array:
        """For each member, the list that it is in."""
        return np.repeat(np.arange(self.size, dtype=np.int32), self.lengths)

    def select(self, chosen: Array) -> "Lists":
        lengths = self.start[chosen + 1] - self.start[chosen]
        start = starts_of(lengths)
        return Lists(
            start, self.members[np.repeat(self.start[chosen] - start[:-1], lengths) + np.arange(start[-1])]
        )

    def transposed(self, size: int) -> "Lists":
        return lists_from_pairs(self.members, self.owners(), size)


def starts_of(lengths: Array) -> Array:
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def lists_from_pairs(owners: Array, members: Array, size: int) -> Lists:
    """Repeated pairs count once."""
    keys = owners.astype(np.int64)
    keys <<= 32
    keys |= members
    keys.sort()
    fresh = keys[1:] != keys[:-1]
    if not fresh.all():
        keys = keys[np.concatenate(([True], fresh))]
    members = keys.astype(np.int32)
    keys >>= 32
    return Lists(starts_of(np.bincount(keys, minlength=size)), members)
