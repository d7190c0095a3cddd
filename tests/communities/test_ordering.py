"""The order of communities, and what a filtered run keeps of them, against Python's own sort."""

import numpy as np
import pytest
from graphs import graphs
from hypothesis import given
from hypothesis import strategies as st

import biperc
from biperc._arrays import lists_of
from biperc._communities import ordering
from biperc._communities.roster import copies_of
from biperc._communities.wanted import Collector, Wanted
from biperc._execution.watch import Watch

pytestmark = pytest.mark.kernels


@st.composite
def answers(draw):
    """Few vertices, so that long prefixes tie; spread out, so that few of them fit a word."""
    spread = draw(st.sampled_from([1, 1000, 2**28]))
    side = st.sets(st.integers(0, 7), min_size=1).map(lambda vertices: sorted(v * spread for v in vertices))
    return draw(st.lists(st.tuples(side, side), max_size=60))


def as_sides(communities):
    return [lists_of([np.array(community[side]) for community in communities]) for side in (0, 1)]


def as_pairs(sides):
    return [(sides[0].at(place).tolist(), sides[1].at(place).tolist()) for place in range(sides[0].size)]


def by_definition(communities):
    return sorted(communities, key=lambda pair: (-len(pair[0]) - len(pair[1]), *pair))


@given(answers(), st.integers(1, 3))
def test_largest_first_and_then_by_members(communities, threads):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ordering, "_WORTH_A_THREAD", 0)
        ordered, order = ordering.in_order(as_sides(communities), threads, Watch())
    assert as_pairs(ordered) == by_definition(communities) == [communities[place] for place in order]


@given(answers(), st.integers(1, 9), st.integers(0, 4), st.integers(0, 4), st.none() | st.integers(0, 9))
def test_a_collector_keeps_all_up_to_the_last_wanted(communities, step, min_left, min_right, top):
    collector = Collector(Wanted(0, min_left, min_right, top), 2)
    for first in range(0, len(communities), step):
        collector.add(as_sides(communities[first : first + step]))
    found, expected = collector.found({}), by_definition(communities)
    assert (found.total, found.minimal) == (len(expected), sum(len(a + b) == 2 for a, b in expected))
    wanted = [place for place, (a, b) in enumerate(expected) if len(a) >= min_left and len(b) >= min_right]
    needed = max(wanted[:top], default=-1) + 1
    assert by_definition(as_pairs(found.members))[:needed] == expected[:needed]


@given(st.lists(st.integers(-1, 4)))
def test_copies_are_the_reverse_of_stand_ins(stand_ins):
    copies = copies_of(np.array(stand_ins, np.int32), 5)
    for vertex in range(5):
        assert copies.at(vertex).tolist() == [copy for copy, one in enumerate(stand_ins) if one == vertex]


@given(graphs(), st.integers(1, 3), st.booleans(), st.slices(6))
def test_a_large_answer_is_sorted_only_when_that_is_needed(edges, alpha, drop_minimal, part):
    def ids_and_members(found):
        return [(community.id, community.left, community.right) for community in found]

    expected = biperc.find_communities(edges, alpha, 2, drop_minimal=drop_minimal)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("biperc._api.detection._WORTH_DEFERRING", -1)
        found = biperc.find_communities(edges, alpha, 2, drop_minimal=drop_minimal)
    assert (found.headline, found.total) == (expected.headline, expected.total)
    assert found.memberships("right").tolist() == expected.memberships("right").tolist()
    assert ids_and_members(found[part]) == ids_and_members(expected[part])
    assert not found._in_order
    assert ids_and_members(found) == ids_and_members(expected)
