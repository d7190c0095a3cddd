"""Matches today's findings, which were searched afresh, with those of an earlier run."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from biperc._arrays import Array, Lists, lists_of
from biperc._following.earlier import Earlier, roll, status_of
from biperc._following.matching import best_pairs
from biperc._following.ties import Members, Pair
from biperc._model.changes import FollowedFindings, GroupChange
from biperc._model.graph import Graph
from biperc._model.lineage import FINDING
from biperc._model.result import Result

# In a log, what makes a group is its accounts: they go on to new items every day.
_ACCOUNTS_WEIGHT = 0.8
_AT_ONCE = 50  # Findings below the top.
_NOBODY = [np.empty(0, np.int32)] * 2


def _known(result: Result) -> tuple[list[str], tuple[Lists, Lists]]:
    if result.followed is None:
        return result.groups.columns["key"].tolist(), result.groups.members
    return result.followed.known_keys, result.followed.known_members


def _weights_of_sides(earlier: Earlier, graph: Graph) -> Array:
    """A side whose vertices are new in every period, such as baskets, says nothing of who a group is."""
    if graph.events is not None:
        return np.array([_ACCOUNTS_WEIGHT, 1 - _ACCOUNTS_WEIGHT])
    sides = zip(earlier.places_then, earlier.places_now, strict=True)
    lasting = np.array(
        [np.count_nonzero(then >= 0) / max(min(len(then), len(now)), 1) for then, now in sides]
    )
    return lasting / max(lasting.sum(), 1e-300)


class _Succession:
    """The findings that the earlier run knew, each of which can be claimed once."""

    def __init__(self, earlier: Earlier, graph: Graph) -> None:
        self.keys, self._members = _known(earlier.result)
        self.free = np.ones(len(self.keys), bool)
        self._holders = [self._members[side].transposed(earlier.result.graph.shape[side]) for side in (0, 1)]
        self._weights = _weights_of_sides(earlier, graph)
        self.backward = Pair(graph, earlier.result.graph, earlier.places_then)
        self.forward = Pair(earlier.result.graph, graph, earlier.places_now)

    def members(self, before: int | None) -> Members:
        return _NOBODY if before is None else [side.at(before) for side in self._members]

    def _likeness(self, members: Members) -> Array:
        """Dice's coefficient with each earlier finding, as a mean of the two sides."""
        likeness = np.zeros(len(self.keys))
        for side, weight in enumerate(self._weights):
            then = self.backward.places[side][members[side]]
            shared = self._holders[side].select(then[then >= 0]).tally(len(likeness))
            likeness += weight * 2 * shared / (self._members[side].lengths + len(then))
        return likeness

    def claim(self, findings: dict[int, Members], among: Array | bool = True) -> dict[int, int]:
        """For some of today's findings, the earlier one that each is."""
        rows = [self._likeness(members) * (self.free & among) for members in findings.values()]
        pairs, numbers = best_pairs(np.reshape(rows, (len(findings), len(self.keys))).T), list(findings)
        self.free[list(pairs.values())] = False
        return {numbers[column]: before for column, before in pairs.items()}

    def claim_unlisted(self, rest: Iterator[Members]) -> dict[int, Members]:
        """Today's members of those that are unlisted but still there: in the edges, or below the top."""
        found: dict[int, Members] = {}
        for before in np.flatnonzero(self.free).tolist():
            if self.forward.is_in_both(self.members(before)):
                found[before], self.free[before] = self.forward.across(self.members(before)), False
        while self.free.any() and (batch := dict(enumerate(itertools.islice(rest, _AT_ONCE)))):
            found |= {before: batch[place] for place, before in self.claim(batch).items()}
        return dict(sorted(found.items()))

    def change(self, key: str, id: int | None, before: int | None, now: Members) -> GroupChange:
        then = self.members(before)
        staying = [np.isin(self.forward.places[side][then[side]], now[side]) for side in (0, 1)]
        stayed = [np.isin(self.backward.places[side][now[side]], then[side]) for side in (0, 1)]
        joined, departed = (
            [members[side][~kept[side]] for side in (0, 1)]
            for members, kept in ((now, stayed), (then, staying))
        )
        if before is None or now is _NOBODY:
            status = "new" if before is None else "gone"
        else:
            gained = self.backward.count_untied(joined, [now[side][stayed[side]] for side in (0, 1)])
            lost = self.forward.count_untied(departed, [then[side][staying[side]] for side in (0, 1)])
            status = status_of(sum(map(len, then)), sum(map(len, now)), gained - lost)
        sizes = (len(then[0]), len(then[1])), (len(now[0]), len(now[1]))
        who = roll(self.backward.own, joined), roll(self.forward.own, departed)
        was_there = before is not None or self.backward.is_in_both(now)
        return GroupChange(key, status, id, None, *sizes, *who, was_there)


def followed_findings(found: Result, rest: Iterator[Members], earlier: Earlier) -> Result:
    """`rest` has the findings that `found` does not list, the best first."""
    listed = {group: found.groups.at(place) for place, group in enumerate(found.groups.ids.tolist())}
    earlier_ones = _Succession(earlier, found.graph)
    # What the user saw last time goes before what was only remembered.
    pairs = earlier_ones.claim(dict(listed), np.isin(earlier_ones.keys, earlier.result.groups.columns["key"]))
    pairs |= earlier_ones.claim({group: members for group, members in listed.items() if group not in pairs})
    unlisted = earlier_ones.claim_unlisted(rest)
    inherited = {group: earlier_ones.keys[before] for group, before in pairs.items()}
    keys = {group: found.lineage.key(FINDING, group, inherited) for group in listed}
    changes = [earlier_ones.change(keys[group], group, pairs.get(group), listed[group]) for group in listed]
    changes += [
        earlier_ones.change(key, None, before, unlisted.get(before, _NOBODY))
        for before, key in enumerate(earlier_ones.keys)
        if earlier_ones.free[before] or before in unlisted
    ]
    left, right = (
        lists_of([members[side] for members in (*listed.values(), *unlisted.values())]) for side in (0, 1)
    )
    known_keys = [*keys.values(), *(earlier_ones.keys[before] for before in unlisted)]
    found = replace(found, followed=FollowedFindings(inherited, known_keys, (left, right), changes)).keyed()
    return replace(found, groups=found.groups.select(found.groups.queue())) if found.is_queue else found
