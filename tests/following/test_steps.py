"""The steps of following, each against its definition."""

import itertools

import numpy as np
import pytest
from graphs import random_edges
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.stats import false_discovery_control, fisher_exact

import biperc
from biperc._discovery.chance import Chance
from biperc._following.correspondence import places_among
from biperc._following.matching import best_pairs
from biperc._following.moves import saved_edges, shifted
from biperc._following.ties import _ties
from biperc._regions.revision import Edges, birth_gains, merge_gains
from biperc._regions.weighted_lists import weighted_sides

seeds = st.integers(0, 10**6)


def modularity(edges, regions):
    total = edges.weights.sum()
    ends = regions[0][edges.left], regions[1][edges.right]
    return sum(
        edges.weights[(ends[0] == region) & (ends[1] == region)].sum() / total
        - edges.weights[ends[0] == region].sum() * edges.weights[ends[1] == region].sum() / total**2
        for region in range(9)
    )


@given(seeds, st.sampled_from([0, 1]))
@settings(max_examples=40)
def test_either_sides_edges_come_from_the_left_lists(seed, side):
    random = np.random.default_rng(seed)
    table = random.integers(1, 9, (12, 9)) * (random.random((12, 9)) < 0.5)
    graph = biperc.read_graph(csr_array(table), weighted=True)._model
    vertices, others = (
        random.permutation(graph.shape[one])[: random.integers(8)] for one in (side, 1 - side)
    )
    ours, expected = saved_edges(graph, side, vertices), weighted_sides(graph)[side].select(vertices)
    np.testing.assert_equal(ours, expected)
    ties = np.count_nonzero((table.T if side else table)[np.ix_(vertices, others)], 1)
    assert _ties(graph, side, vertices, others).tolist() == ties.tolist()


@given(seeds)
@settings(max_examples=40)
def test_the_gains_of_births_and_merges(seed):
    random = np.random.default_rng(seed)
    edges = Edges(random.integers(12, size=60), random.integers(9, size=60), random.random(60) + 0.1)
    regions, new = ([random.integers(-1, 4, size) for size in (12, 9)] for _ in range(2))
    before = modularity(edges, regions)
    for label, gain in enumerate(birth_gains(edges, regions, new).modularity):
        born = [np.where(new[side] == label, 8, regions[side]) for side in (0, 1)]
        assert gain == pytest.approx(modularity(edges, born) - before)
    gains = merge_gains(edges, regions).modularity
    for kept, gone in itertools.combinations(range(len(gains)), 2):
        merged = [np.where(side == gone, kept, side) for side in regions]
        assert gains[kept, gone] == pytest.approx(modularity(edges, merged) - before)


@given(seeds)
@settings(max_examples=25)
def test_a_shift_is_fishers_test_with_the_false_share_held(seed):
    before, now = np.random.default_rng(seed).integers(0, 14, (2, 2, 12))
    tables = ([before[:, vertex], now[:, vertex]] for vertex in range(12))
    p_values = [fisher_exact(table, "greater").pvalue for table in tables] + [1] * 8
    assert shifted(before, now, 20).tolist() == (false_discovery_control(p_values)[:12] <= 0.05).tolist()


def test_the_most_alike_are_paired_first_and_none_twice():
    assert best_pairs(np.array([[0.7, 0.9, 0], [0.6, 0.8, 0], [0, 0, 0.49]])) == {1: 0, 0: 1}


def test_labels_match_as_they_are_written():
    def places(ours, theirs, **options):
        arrays = (
            np.array(side, np.int64 if all(type(x) is int for x in side) else object)
            for side in (ours, theirs)
        )
        return places_among(*arrays, **options).tolist()

    assert places([3, 7, 9], [7, 8]) == [-1, 0, -1]
    assert places(["007", "7", "a"], [5, 7]) == [-1, 1, -1]
    assert places([7, 8], ["7", "x"]) == [0, -1]
    assert places([7.0, 7.5], ["7", "7.5"]) == [0, 1]
    assert places(["7", 7], [7]) == [-1, 0]
    assert places(["TEA", "jam"], ["Jam", "Tea"]) == [-1, -1]
    assert places(["TEA", "jam"], ["Jam", "Tea"], ignore_case=True) == [1, 0]
    assert places([1], []) == [-1]


@given(seeds)
@settings(max_examples=20)
def test_a_newcomer_has_the_odds_of_a_vertex_of_its_degree(seed):
    graph = biperc.BipartiteGraph(random_edges(seed, 30, 20, 0.25))._model
    chance = Chance.of(graph)
    for side in (0, 1):
        odds = chance.odds_for(side, np.append(graph.degrees[side], 0))
        assert odds == pytest.approx(np.append(chance.odds[side], 0), rel=1e-4)
