"""The kernels that weigh, embed, cluster and settle, each beside a slow answer from its definition."""

import numpy as np
import pytest
from graphs import graphs
from hypothesis import given, settings
from hypothesis import strategies as st

import biperc
from biperc._arrays import lists_of
from biperc._execution.watch import Watch
from biperc._model.weights import damped
from biperc._regions import embedding, k_means, settling
from biperc._regions.firmness import agreement
from biperc._regions.holding_out import FOLDS, fold_of
from biperc._regions.shares import led_by, most_in_doubt
from biperc._regions.weighted_lists import weighted_sides

pytestmark = pytest.mark.kernels


def sides_of(edges, seed):
    """Every third seed leaves them without weights."""
    graph = biperc.BipartiteGraph(edges)._model
    weights = np.random.default_rng(seed).lognormal(0, 1, graph.n_edges) if seed % 3 else None
    return weighted_sides(graph.with_weights(weights))


def dense(side, width):
    table = np.zeros((side.size, width))
    table[side.lists.owners(), side.lists.members] = 1 if side.weights is None else side.weights
    return table


some_sides = st.builds(sides_of, graphs("small", "sparse", "wide").filter(len), st.integers(0, 99))


@given(some_sides)
def test_both_sides_have_the_same_weights(sides):
    left, right = sides
    assert np.array_equal(dense(left, right.size), dense(right, left.size).T)
    assert left.strengths() == pytest.approx(dense(left, right.size).sum(1))


def test_damping_has_a_mean_of_1_in_any_unit():
    weights = np.array([1.0, 2, 2, 50])
    expected = np.log([1.5, 2, 2, 26])
    assert damped(weights) == pytest.approx(expected / expected.mean())
    assert np.array_equal(damped(weights * 1e-200), damped(weights))
    assert damped(np.full(3, 7.0)) is None


@given(some_sides.filter(lambda sides: sides[0].n_edges > 1))
def test_each_edge_is_held_out_once_and_only_a_likely_one_is_filled(sides):
    table, held = dense(sides[0], sides[1].size), 0
    chances = np.outer((table > 0).sum(1), (table > 0).sum(0)) / sides[0].n_edges
    expected = np.outer(table.sum(1), table.sum(0)) / table.sum() / np.maximum(chances, 1)
    for number in range(FOLDS):
        fold = fold_of(*sides, number, 0)
        out = dense(fold.held_out, sides[1].size)
        filled = np.where(out > 0, expected * (chances.round(9) >= 0.05), table)
        sure = np.abs(chances - 0.05) > 1e-9
        assert dense(fold.fitted, sides[1].size)[sure] == pytest.approx(filled[sure], rel=1e-5)
        held += out
    assert np.array_equal(held, table)


@given(some_sides, st.integers(0, 99))
def test_the_product_with_a_block_of_vectors(sides, seed):
    vectors = np.random.default_rng(seed).standard_normal((sides[1].size, 16))
    expected = np.einsum("ij,jk->ik", dense(sides[0], sides[1].size), vectors)
    np.testing.assert_allclose(embedding._times(sides[0], vectors), expected, atol=1e-3)


@settings(max_examples=40)
@given(some_sides.filter(lambda sides: sides[0].size <= 16))
def test_the_embedding_has_the_singular_values_of_the_scaled_matrix(sides):
    table = dense(sides[0], sides[1].size)
    scaled = table / np.sqrt(
        np.outer(table.sum(1) + table.sum(1).mean() / 2, table.sum(0) + 2 * table.sum(0).mean())
    )
    expected = np.append(np.linalg.svd(scaled, compute_uv=False), np.zeros(16))[1:16]
    rows = embedding.embed(sides, np.random.default_rng(0), Watch()).rows
    np.testing.assert_allclose(np.sqrt(np.square(rows).sum(0)), expected, atol=0.01)


@given(st.integers(0, 999), st.integers(1, 5), st.integers(2, 6))
def test_k_means(seed, count, width):
    random = np.random.default_rng(seed)
    vectors, masses = random.standard_normal((30, width)), random.random(30) + 0.1
    points = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    centres = k_means._first_centres(points, masses, count, np.random.default_rng(seed)).reshape(count, width)
    for _ in range(12):
        labels = np.einsum("ij,kj->ik", points, centres).argmax(1)
        sums = np.array([(masses[:, None] * points)[labels == centre].sum(0) for centre in range(count)])
        centres = sums / np.linalg.norm(sums, axis=1, keepdims=True).clip(1e-30)
    found = k_means.clusters(vectors, masses, count, 1, np.random.default_rng(seed), Watch())
    assert found.tolist() == labels.tolist()


@given(some_sides, st.integers(0, 99))
def test_the_strongest_ties(sides, seed):
    table, regions = (
        dense(sides[0], sides[1].size),
        np.random.default_rng(seed).integers(-1, 3, sides[1].size),
    )
    ties = np.array([table[:, regions == region].sum(1) for region in range(3)]).T
    lifts = ties / ties.sum(0).clip(1e-9)
    for vertex, region in enumerate(settling.by_strongest_ties(sides[0], regions, sides[1].strengths())):
        assert (lifts[vertex, region] if region >= 0 else 0) == pytest.approx(lifts[vertex].max())
        assert (region < 0) == (not ties[vertex].any())


@given(some_sides, st.integers(0, 99))
def test_the_strongest_ties_place_only_those_with_no_region(sides, seed):
    known, regions = (np.random.default_rng(seed).integers(-1, 3, side.size) for side in sides)
    arguments = sides[0], regions, sides[1].strengths()
    expected = np.where(known < 0, settling.by_strongest_ties(*arguments), known)
    assert settling.by_strongest_ties(*arguments, known).tolist() == expected.tolist()


def log_likelihood(table, regions, vertex, region):
    """Of a vertex's edges, by the smoothed edges of the region's other members."""
    placed, members = table[regions >= 0].sum(0), table[regions == region].sum(0)
    profile = members + settling.SMOOTHING * members.sum() * placed / placed.sum()
    profile -= table[vertex] * (regions[vertex] == region)
    told = (table[vertex] > 0) & (placed > 0)
    return (table[vertex, told] * np.log(profile[told] / profile.sum())).sum()


@given(some_sides, st.integers(0, 99))
def test_a_round_of_settling_gives_each_vertex_its_likeliest_region(sides, seed):
    table, random = dense(sides[0], sides[1].size), np.random.default_rng(seed)
    regions = np.append(0, random.integers(-1, 3, len(table) - 1))
    present = np.unique(regions[regions >= 0])
    options = [
        np.union1d(present[random.random(len(present)) < 0.7], [own] * int(own >= 0)) for own in regions
    ]
    favoured = random.integers(-1, 3, len(table)) if seed % 2 else None
    moved = settling._round(sides[1], sides[0].strengths(), regions, lists_of(options), favoured, Watch())
    for vertex, allowed in enumerate(options):
        scores = {region: log_likelihood(table, regions, vertex, region) for region in allowed}
        if favoured is not None and favoured[vertex] in scores:
            scores[favoured[vertex]] += settling.LOYALTY
        assert scores[moved[vertex]] > max(scores.values()) - 1e-4 if scores else moved[vertex] == -1


def test_a_main_region_is_pooled_with_those_that_had_more():
    pooled = led_by(np.array([[6.0, 3, 1], [5, 4, 0], [6, 3, 1]]), np.array([1, 2, 2]))
    assert pooled == pytest.approx(np.array([[4.5, 4.5, 1], [3, 3, 3], [3.5, 3, 3.5]]), rel=0.003)
    assert pooled.argmax(1).tolist() == [1, 2, 2]


@pytest.mark.parametrize(
    ("edges", "marked"), [(9, []), (10, [2]), (119, [1, 2]), (120, [0, 1, 2]), (220, [0, 1, 2, 3])]
)
def test_a_large_graph_settles_the_vertices_most_in_doubt(edges, marked):
    """The first two have the same shares, of which more edges leave less doubt. The last is not torn."""
    counts = np.array([[60.0, 0, 40], [4, 6, 0], [0, 5, 5], [90, 5, 5], [1, 1, 0]])
    torn = np.array([True, True, True, True, False])
    assert np.flatnonzero(most_in_doubt(counts, counts.sum(1), torn, edges)).tolist() == marked


def test_agreement_is_the_f1_of_a_vertexs_two_regions():
    ours, theirs = np.array([0, 0, 0, 1, 1, 2, -1]), np.array([5, 5, 3, 3, 3, 0, -1])
    assert agreement(ours, theirs) == pytest.approx([4 / 5, 4 / 5, 2 / 6, 4 / 5, 4 / 5, 1, 0])
