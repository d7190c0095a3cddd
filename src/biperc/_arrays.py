"""Lists of lists as two flat arrays, the form in which graphs and results are held."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]

_WORTH_SCIPY = 1_000_000  # From this many members on, its counting sort pays for importing it.
_TALLIED_AT_ONCE = 1 << 16  # `bincount` first makes a copy twice as wide, which should stay in the cache.
_WORTH_A_SLICE = 100  # Members. Copying them at once costs less than listing their places.
_WORTH_LOOKING = 10_000  # With fewer members, looking for such slices costs more than it saves.


class Lists(NamedTuple):
    """List `i` is `members[start[i]:start[i + 1]]`, in ascending order."""

    start: Array  # int64
    members: Array  # int32

    @property
    def size(self) -> int:
        return len(self.start) - 1

    @property
    def lengths(self) -> Array:
        return self.start[1:] - self.start[:-1]

    def at(self, index: int) -> Array:
        return self.members[self.start[index] : self.start[index + 1]]

    def owners(self) -> Array:
        """For each member, the list that it is in."""
        return np.repeat(np.arange(self.size, dtype=np.int32), self.lengths)

    def places(self, chosen: Array) -> "Lists":
        """For some of the lists, where their members are in `members`."""
        firsts = self.start[chosen]
        start = starts_of(self.start[chosen + 1] - firsts)
        return Lists(start, _places(firsts, start))

    def select(self, chosen: Array) -> "Lists":
        firsts, lasts = self.start[chosen], self.start[chosen + 1]
        start = starts_of(lasts - firsts)
        if start[-1] > _WORTH_LOOKING:
            cuts = np.flatnonzero(firsts[1:] != lasts[:-1])  # Lists that follow each other are one slice.
            if start[-1] > _WORTH_A_SLICE * len(cuts):
                slices = map(
                    slice, firsts[np.append(0, cuts + 1)].tolist(), lasts[np.append(cuts, -1)].tolist()
                )
                return Lists(start, np.concatenate([self.members[part] for part in slices]))
        return Lists(start, self.members[_places(firsts, start)])

    def tally(self, size: int) -> Array:
        """How many lists each of `size` members is in."""
        counts = np.zeros(size, np.int64)
        step = max(size, _TALLIED_AT_ONCE)
        for first in range(0, len(self.members), step):
            counts += np.bincount(self.members[first : first + step], minlength=size)
        return counts

    def keeping(self, kept: Array) -> "Lists":
        """The same lists, with the members that a boolean array marks."""
        places = np.flatnonzero(kept)
        return Lists(np.searchsorted(places, self.start), self.members.take(places))

    def transposed(self, size: int) -> "Lists":
        """For each of `size` members, the lists that it is in."""
        keys = self.members.astype(np.int64)
        keys <<= 32
        keys |= self.owners()
        keys.sort()
        return Lists(starts_of(self.tally(size)), keys.astype(np.int32))


def _places(firsts: Array, start: Array) -> Array:
    """Runs of numbers that count up from `firsts`, and lie side by side from `start`."""
    return np.repeat(firsts - start[:-1], start[1:] - start[:-1]) + np.arange(start[-1])


def starts_of(lengths: Array) -> Array:
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def lists_of(parts: Sequence[Array]) -> Lists:
    members = np.concatenate([np.empty(0, np.int32), *parts]).astype(np.int32, copy=False)
    return Lists(starts_of(np.array(list(map(len, parts)), np.int64)), members)


def joined_lists(parts: list[Lists]) -> Lists:
    """The lists of each part, one part after another."""
    lengths = np.concatenate([np.empty(0, np.int64), *(part.lengths for part in parts)])
    return Lists(
        starts_of(lengths), np.concatenate([np.empty(0, np.int32), *(part.members for part in parts)])
    )


def lists_from_pairs(owners: Array, members: Array, size: int) -> Lists:
    """Repeated pairs count once."""
    if len(members) >= _WORTH_SCIPY:
        from scipy.sparse import coo_array

        shape = size, int(members.max()) + 1
        rows = coo_array((np.ones(len(members), bool), (owners, members)), shape).tocsr()
        rows.sum_duplicates()
        return Lists(rows.indptr.astype(np.int64), rows.indices.astype(np.int32, copy=False))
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


def sparse_matrix(lists: Lists, columns: int) -> Any:
    from scipy.sparse import csr_array

    return csr_array(
        (np.ones(len(lists.members), np.int32), lists.members, lists.start), (lists.size, columns), copy=True
    )
