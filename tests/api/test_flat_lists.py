"""Lists of lists as two flat arrays, beside Python's own lists."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from biperc._arrays import lists_of


def some_lists(random, longest):
    return [np.sort(random.choice(1000, random.integers(longest), False)) for _ in range(100)]


def plain(lists):
    return [lists.at(index).tolist() for index in range(lists.size)]


@given(st.integers(0, 999), st.sampled_from([1, 4, 150, 900]), st.sampled_from([0, 0.5, 0.95, 1]))
def test_chosen_lists_come_in_the_order_of_the_choice(seed, longest, share):
    random = np.random.default_rng(seed)
    parts, ascending = some_lists(random, longest), np.flatnonzero(random.random(100) < share)
    for chosen in (ascending, random.integers(100, size=200), np.tile(ascending, 2)):
        assert plain(lists_of(parts).select(chosen)) == [parts[index].tolist() for index in chosen]


@given(st.integers(0, 999), st.sampled_from([1, 4, 50]), st.integers(0, 1000))
def test_kept_members_stay_in_their_lists(seed, longest, bound):
    parts = some_lists(np.random.default_rng(seed), longest)
    lists = lists_of(parts)
    assert plain(lists.keeping(lists.members < bound)) == [part[part < bound].tolist() for part in parts]
