"""Whether the data behind a finding changed, or only what the search made of it.

A finding's edge is ragged: a vertex that is tied as it always was can fall in or out, and a whole group can
be passed over for one that overlaps it. So ties are compared between the two graphs themselves.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._model.graph import Graph

Members = Sequence[Array]
# Ties are as they were if this share of them is there. Drawn anew, a dense group's vary by less.
_AS_THEY_WERE = 2 / 3


class Pair(NamedTuple):
    """The graph in which a group was found, and the other one."""

    own: Graph
    other: Graph
    places: Sequence[Array]  # Of its own vertices in the other, or -1.

    def across(self, members: Members) -> list[Array]:
        there = [self.places[side][members[side]] for side in (0, 1)]
        return [np.sort(side[side >= 0]) for side in there]

    def is_in_both(self, members: Members) -> bool:
        """Whether the other graph ties these vertices about as much; in a log, at the same times."""
        there = self.across(members)
        if self.own.events is None or self.other.events is None:
            return len(self.other.edges_between(*there)) >= _AS_THEY_WERE * len(
                self.own.edges_between(*members)
            )
        ours, theirs = _times(self.own, members), _times(self.other, there)
        return int(np.count_nonzero(np.isin(ours, theirs))) >= _AS_THEY_WERE * len(ours)

    def count_untied(self, members: Members, core: Members) -> int:
        """How many of some members have clearly fewer ties to the `core` in the other graph, or none."""
        count, core_there = 0, self.across(core)
        for side in (0, 1):
            places = self.places[side][members[side]]
            ours = _ties(self.own, side, members[side], core[1 - side])
            theirs = np.zeros(len(places))
            theirs[places >= 0] = _ties(self.other, side, places[places >= 0], core_there[1 - side])
            count += int(np.count_nonzero((theirs < _AS_THEY_WERE * ours) | (theirs == 0)))
        return count


def _ties(graph: Graph, side: int, vertices: Array, others: Array) -> Array:
    """By the left vertices' lists alone, as turning a saved graph round would take longer than the rest."""
    edges = graph.edges_between(others, vertices) if side else graph.edges_between(vertices, others)
    ends = np.sort(graph.ends(edges)[side])
    return np.searchsorted(ends, vertices, "right") - np.searchsorted(ends, vertices)


def _times(log: Graph, members: Members) -> Array:
    assert log.events is not None
    events = Lists(log.events.start, log.events.accounts).places(members[1]).members
    return log.events.times[events[np.isin(log.events.accounts[events], members[0])]]
