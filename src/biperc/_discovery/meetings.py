"""When a group was closest on each of its items, and when its members act otherwise."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._model.graph import Graph

_MOST_MEETINGS = 100  # More would only cost time.
# A visit is held against so many of its account's events on either side. More tell a loose habit better, and
# fewer follow one that shifts, as with summer time.
_NEIGHBOURS = 6


class Visits(NamedTuple):
    """For each meeting, the nearest event of each member that acted on its item at all."""

    meetings: Array
    members: Array  # Places among the group's accounts.
    times: Array
    tries: Array  # How often the member acted on that item.
    sets_time: Array  # Whether it is the event by which the meeting is timed.


def _closest_half(members: Array, times: Array) -> tuple[int, int] | None:
    """The first and last event of the shortest run that holds half of the members, and at least two."""
    turns = np.cumsum(np.diff(members, prepend=members[:1]) != 0)  # One account's burst counts once.
    lasts = np.searchsorted(turns, turns + max(1, (len(np.unique(members)) - 1) // 2))
    firsts = np.flatnonzero(lasts < len(times))
    if not len(firsts):
        return None
    first = firsts[np.argmin(times[lasts[firsts]] - times[firsts])]
    return first, lasts[first]


class Meetings:
    """One for each run of events in which two or more of the accounts acted."""

    def __init__(self, graph: Graph, accounts: Array, starts: Array, stops: Array) -> None:
        assert graph.events is not None
        self.events = events = graph.events
        is_member = np.zeros(graph.shape[0], bool)
        is_member[accounts] = True
        self.accounts, self._own = np.flatnonzero(is_member), np.flatnonzero(is_member[events.accounts])
        self._members = np.searchsorted(self.accounts, events.accounts[self._own])
        self._times = events.times[self._own]
        self.stride = 1 + len(starts) // _MOST_MEETINGS  # How many runs each stands for.
        runs = np.column_stack((starts, stops))[:: self.stride]
        middles, spreads = [], []
        for begin, end in np.searchsorted(self._own, runs):
            if half := _closest_half(self._members[begin:end], self._times[begin:end]):
                first, last = begin + half[0], begin + half[1]
                middles.append((first + last) // 2)
                spreads.append(self._times[last] - self._times[first])
        self._middles = np.array(middles, np.int64)
        places = self._own[self._middles]
        self.items, self.times = events.items_at(places), events.times[places]
        self.spreads = np.maximum(np.array(spreads, np.int64), events.steps(places))

    def visits(self) -> Visits:
        parts = []
        for meeting, (item, middle) in enumerate(zip(self.items, self._middles, strict=True)):
            begin, end = np.searchsorted(self._own, self.events.start[item : item + 2])
            nearest = begin + np.argsort(abs(self._times[begin:end] - self._times[middle]), kind="stable")
            members, firsts, tries = np.unique(self._members[nearest], return_index=True, return_counts=True)
            times, sets_time = self._times[nearest[firsts]], members == self._members[middle]
            parts.append((np.full(len(members), meeting), members, times, tries, sets_time))
        return Visits(*map(np.concatenate, zip(*parts, strict=True)))

    def shares_within(self, length: int) -> Array:
        """For each meeting, the share of its item's events that are no further from it."""
        shares = np.empty(len(self.items))
        for meeting, (item, time) in enumerate(zip(self.items, self.times, strict=True)):
            life = self.events.times[slice(*self.events.start[item : item + 2])]
            first, stop = np.searchsorted(life, (time - length, time + length + 1))
            shares[meeting] = (stop - first) / len(life)
        return shares

    def histories(self) -> "Histories":
        return Histories(self._members, self._times)


class Histories:
    """Each member's times, on any item. What it did in one instant counts once."""

    def __init__(self, members: Array, times: Array) -> None:
        self._instants, ranks = np.unique(times, return_inverse=True)
        self._keys = np.unique(members.astype(np.int64) << 32 | ranks)
        self._members, self._times = self._keys >> 32, self._instants[self._keys & 0xFFFFFFFF]

    def _place_of(self, members: Array, times: Array) -> Array:
        return np.searchsorted(self._keys, members << 32 | np.searchsorted(self._instants, times))

    def around(self, visits: Visits, period: int) -> tuple[Array, Array]:
        """For each visit, a row of its member's nearest times in other periods, and which of those exist."""
        before = self._place_of(visits.members, visits.times - period // 2)[:, None] - 1
        after = self._place_of(visits.members, visits.times + period // 2)[:, None]
        places = np.hstack((before - np.arange(_NEIGHBOURS), after + np.arange(_NEIGHBOURS)))
        inside = places.clip(0, len(self._keys) - 1)
        return self._times[inside], (inside == places) & (self._members[inside] == visits.members[:, None])

    def usual_periods(self, period: int) -> float:
        """In how many different periods the median member acted."""
        fresh = (np.diff(self._members, prepend=-1) != 0) | (np.diff(self._times // period, prepend=0) != 0)
        return float(np.median(np.bincount(self._members[fresh])))
