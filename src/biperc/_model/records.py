"""Which record each edge came from. A record is what happened once: a paper, an order, a post."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs, starts_of

HEADING = "record"  # Of their column in a table that biperc writes.


class Records(NamedTuple):
    """Record `i` gives the edges `edges[start[i]:start[i + 1]]`, in order, and at least one.

    In a log there is an entry for each event, so an edge may repeat. Records are numbered in the order of
    their `digests`, so neither the order of the rows nor the records' names leave a trace.
    """

    start: Array
    edges: Array
    times: Array | None  # Of each entry, in a log.
    is_explicit: bool  # Whether a table of the edges has a column for them. Not if they were only its rows.

    @property
    def size(self) -> int:
        return len(self.start) - 1

    def arrays(self) -> tuple[Array, ...]:
        return (self.start, self.edges) if self.times is None else (self.start, self.edges, self.times)

    def owners(self) -> Array:
        """The record of each entry."""
        return Lists(self.start, self.edges).owners()

    def lists(self) -> Lists:
        """Each record's edges, once each."""
        if self.times is None:
            return Lists(self.start, self.edges)
        return lists_from_pairs(self.owners(), self.edges, self.size)

    def digests(self) -> Array:
        """Two records have the same one if they give the same edges, at the same times."""
        words = _mixed(self.edges.astype(np.uint64) + np.uint64(1))
        if self.times is not None:
            words = _mixed(words + self.times.view(np.uint64))
        return np.add.reduceat(words, self.start[:-1]) if self.size else words

    def on_edges(self, kept: Array) -> "Records":
        """For the graph of some edges, given as ascending numbers."""
        entries = np.flatnonzero(np.isin(self.edges, kept))
        return records_of(
            self.owners()[entries],
            np.searchsorted(kept, self.edges[entries]),
            None if self.times is None else self.times[entries],
            self.is_explicit,
        )


def _mixed(words: Array) -> Array:
    """SplitMix64's finaliser."""
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))


def records_of(owners: Array, edges: Array, times: Array | None, is_explicit: bool) -> Records:
    """From entries in any order. `owners` are any small numbers that tell the records apart."""
    if times is None:
        lists = lists_from_pairs(owners, edges, int(owners.max(initial=-1)) + 1)
    else:
        order = np.lexsort((times, owners.astype(np.int64) << 32 | edges))
        lists, times = Lists(starts_of(np.bincount(owners)), edges[order].astype(np.int32)), times[order]
    start = np.unique(lists.start)  # Without the numbers that no entry has.
    digests = Records(start, lists.members, times, is_explicit).digests()
    start, places = Lists(start, lists.members).places(np.argsort(digests))
    return Records(start, lists.members[places], None if times is None else times[places], is_explicit)
