"""Listing, counting and labelling bicliques."""

import itertools
import math

import numpy as np
import oracles
import pytest
from graphs import FIGURE_1, graphs, random_edges, thresholds
from hypothesis import given
from hypothesis import strategies as st

import biperc

pytestmark = pytest.mark.kernels


@given(graphs(), thresholds, thresholds, st.integers(1, 3))
def test_maximal(edges, alpha, beta, threads):
    expected = oracles.maximal_bicliques(edges, alpha, beta)
    assert sorted(biperc.maximal_bicliques(edges, alpha, beta)) == expected
    assert biperc.count_maximal_bicliques(edges, alpha, beta, threads=threads) == len(expected)


@given(graphs("small"), thresholds, thresholds)
def test_exact(edges, alpha, beta):
    expected = oracles.exact_bicliques(edges, alpha, beta)
    assert sorted(biperc.bicliques(edges, alpha, beta)) == expected
    assert biperc.count_bicliques(edges, alpha, beta) == len(expected)


@given(st.integers(0, 99), st.integers(1, 6), st.integers(1, 40), st.integers(1, 3))
def test_exact_counts_on_wide_masks(seed, alpha, beta, threads):
    around = oracles.neighbours(edges := random_edges(seed, 9, 900, 0.45), 0)
    expected = sum(
        math.comb(len(set.intersection(*sets)), beta)
        for sets in itertools.combinations(around.values(), alpha)
    )
    assert biperc.count_bicliques(edges, alpha, beta, threads=threads) == expected


def test_counts_beyond_64_bits():
    assert biperc.count_bicliques(np.ones((100, 90)), 50, 40) == math.comb(100, 50) * math.comb(90, 40)


def test_listings_are_lazy():
    crown = 1 - np.eye(70)  # 2^70 - 2 maximal bicliques.
    for listing in (biperc.maximal_bicliques(crown, 30, 30), biperc.bicliques(crown, 20, 20)):
        first = list(itertools.islice(listing, 3000))
        assert len(set(first)) == 3000
        assert all(set(biclique.left).isdisjoint(biclique.right) for biclique in first)


@given(graphs(), thresholds, thresholds, st.sampled_from([None, 0, 1]), st.integers(0, 10**6))
def test_maximum(edges, alpha, beta, side, pick):
    vertex = {} if side is None or not edges else {("left", "right")[side]: edges[pick % len(edges)][side]}
    allowed = [
        biclique
        for biclique in oracles.maximal_bicliques(edges, alpha, beta)
        if all(name in biclique[side] for name in vertex.values())
    ]
    found = biperc.maximum_biclique(edges, alpha, beta, **vertex)
    most = max((len(left) * len(right) for left, right in allowed), default=None)
    assert (
        found in [biclique for biclique in allowed if len(biclique[0]) * len(biclique[1]) == most]
        if allowed
        else found is None
    )


@given(graphs(), thresholds, thresholds, st.sampled_from(["link", "pbcpc-plus", "lehmann"]))
def test_each_communitys_bicliques(edges, alpha, beta, way):
    found = biperc.find_communities(edges, alpha, beta, **{"model" if way == "lehmann" else "algorithm": way})
    expected = oracles.biclique_groups(edges, alpha, beta, way == "lehmann")
    assert found.biclique_counts().tolist() == list(map(len, expected))
    assert [sorted(community.bicliques()) for community in found[:6]] == expected[:6]
    assert [sorted(community.bicliques()) for community in found[::-1][:2]] == expected[::-1][:2]


def test_wrong_arguments_fail_before_the_listing_starts():
    with pytest.raises(biperc.InputError, match="alpha"):
        biperc.maximal_bicliques(FIGURE_1, 0, 1)
    with pytest.raises(biperc.UnknownVertexError):
        biperc.maximum_biclique(FIGURE_1, left="nobody")


@given(graphs("small", "sparse"), thresholds, thresholds, st.randoms(), st.sampled_from([(0,), (1,), (0, 1)]))
def test_those_that_hold_a_vertex(edges, alpha, beta, random, sides):
    named = {("left", "right")[side]: random.choice(edges)[side] for side in sides if edges}
    expected = [
        biclique
        for biclique in oracles.maximal_bicliques(edges, alpha, beta)
        if all(vertex in biclique[side == "right"] for side, vertex in named.items())
    ]
    assert sorted(biperc.maximal_bicliques(edges, alpha, beta, **named)) == expected
    assert biperc.count_maximal_bicliques(edges, alpha, beta, **named) == len(expected)
    assert sorted(biclique for biclique, _ in biperc.list_bicliques(edges, alpha, beta, **named)) == expected
