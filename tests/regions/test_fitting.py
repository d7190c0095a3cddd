"""Modules, components, the mixture and its merges, each beside a slow answer from its definition."""

import itertools

import networkx
import numpy as np
import pytest
from graphs import graphs, random_edges
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import xlogy

import biperc
from biperc._execution.watch import Watch
from biperc._regions import sampling
from biperc._regions.agglomeration import cheapest_merge
from biperc._regions.components import with_components
from biperc._regions.leiden import leiden_modules
from biperc._regions.mixture import LEAST_SIZE, SMOOTHING, Mixture
from biperc._regions.weighted_lists import weighted_sides

pytestmark = pytest.mark.kernels

some_graphs = graphs("small", "sparse", "wide").filter(len).map(biperc.BipartiteGraph)


def dense(graph):
    matrix, weights = graph.biadjacency().astype(float), graph._model.damped_weights
    matrix.data *= 1 if weights is None else weights
    return matrix.toarray()


def weighed(graph, seed):
    """An even seed leaves it without weights."""
    weights = np.random.default_rng(seed).lognormal(0, 1, graph.n_edges) if seed % 2 else None
    return biperc.BipartiteGraph._of(graph._model.with_weights(weights))


def gains(matrix, resolution):
    """What each two vertices add to the modularity if they are together, times the edges squared."""
    rows, columns = matrix.shape
    half = matrix * matrix.sum() - resolution * np.outer(matrix.sum(1), matrix.sum(0))
    square = np.zeros((rows + columns,) * 2)
    square[:rows, rows:] = half
    return square + square.T


def slow_leiden(matrix, random, resolution):
    """On dense tables. Among equal gains the kernel stays, or else takes the first neighbour's part."""
    gain, node_of = gains(matrix, resolution), np.arange(sum(matrix.shape))
    ends = [[*(len(matrix) + np.flatnonzero(row))] for row in matrix] + [
        [*np.flatnonzero(row)] for row in matrix.T
    ]
    modules = node_of.copy()

    def move(parts, node, neighbours):
        options = [parts[node], *parts[neighbours]]
        parts[node] = -1
        parts[node] = max(options, key=lambda part: gain[node, parts == part].sum())

    while True:
        order, due = random.permutation(len(modules)), np.ones(len(modules), bool)
        for node in np.tile(order, 8):
            if due[node]:
                due[node], before = False, modules[node]
                move(modules, node, ends[node])
                due[ends[node]] |= (modules[node] != before) & (modules[ends[node]] != modules[node])
        pieces, alone = np.arange(len(modules)), np.ones(len(modules), bool)
        for node in (node for node in order if alone[node]):
            move(pieces, node, [other for other in ends[node] if modules[other] == modules[node]])
            alone[pieces[node]] = pieces[node] == node
        _, firsts, pieces = np.unique(pieces, return_index=True, return_inverse=True)
        if len(firsts) == len(modules):
            return node_of
        reached = (
            [pieces[other] for node in np.flatnonzero(pieces == piece) for other in ends[node]]
            for piece in range(len(firsts))
        )
        ends = [
            [other for other in dict.fromkeys(listed) if other != piece]
            for piece, listed in enumerate(reached)
        ]
        joined = np.zeros((len(firsts),) * 2)  # Not by `@`, in which NumPy for Windows can crash on Zen 5.
        np.add.at(joined, np.ix_(pieces, pieces), gain)
        gain, node_of, modules = joined, pieces[node_of], modules[firsts]


@settings(max_examples=60)
@given(some_graphs, st.integers(0, 99), st.sampled_from([1, 1.5]))
def test_modules(graph, seed, resolution):
    graph = weighed(graph, seed)
    matrix = np.where(dense(graph) > 0, np.rint(16 * dense(graph)).clip(1), 0)
    labels = leiden_modules(weighted_sides(graph._model), np.random.default_rng(seed), Watch(), resolution)
    assert labels.tolist() == slow_leiden(matrix, np.random.default_rng(seed), resolution).tolist()


@settings(max_examples=60)
@given(some_graphs)
def test_components(graph):
    network = networkx.from_numpy_array(gains(dense(graph), 0))
    expected = [min(networkx.node_connected_component(network, vertex)) for vertex in network]
    assert np.concatenate(with_components(weighted_sides(graph._model)).components).tolist() == expected


def drawn_labels(whole, random, count):
    """Each component but the last gets one or more, which are numbered without gaps."""
    components = np.concatenate(whole.components)
    labels = components * count + random.integers(count, size=len(components))
    used = (random.random(len(labels)) < 0.7) & ((components < components.max()) | (components == 0))
    used[0] = True
    labels[used], labels[~used] = np.unique(labels[used], return_inverse=True)[1], -1
    return np.split(labels, [whole.sides[0].size])


class SlowMixture:
    def __init__(self, matrix, whole, initial):
        self.matrices, everyone = (matrix, matrix.T), np.concatenate(initial)
        count = everyone.max() + 1
        homes = np.array([np.concatenate(whole.components)[everyone == region][0] for region in range(count)])
        self.allowed, self.counts = [side[:, None] == homes for side in whole.components], []
        for edges, labels in zip(self.matrices, initial[::-1], strict=True):
            members = labels[:, None] == np.arange(count)
            ties = edges @ members / np.maximum(edges.sum(0) @ members, 1)
            self.counts.append(
                ties / np.maximum(ties.sum(1, keepdims=True), 1e-30) * edges.sum(1, keepdims=True)
            )
        self.sizes = [np.maximum(*(side.sum(0) for side in self.counts)) + LEAST_SIZE] * 2

    def e_step(self, side):
        """Returns the log-likelihood before it."""
        priors = [allowed * self.sizes[side] for allowed in self.allowed]
        priors = [SMOOTHING * prior / np.maximum(prior.sum(1, keepdims=True), 1e-30) for prior in priors]
        ours, theirs = (self.counts[end] + priors[end] for end in (side, 1 - side))
        self.counts[side], likelihood = np.zeros_like(ours), 0
        for vertex, other in zip(*self.matrices[side].nonzero(), strict=True):
            if (rates := ours[vertex] * theirs[other] / self.sizes[side]).any():
                self.counts[side][vertex] += self.matrices[side][vertex, other] * rates / rates.sum()
                likelihood += self.matrices[side][vertex, other] * np.log(rates.sum())
        self.sizes[side] = self.counts[side].sum(0) + LEAST_SIZE
        return likelihood

    def merge(self, kept, gone):
        joined = (self.allowed[0][:, kept] == self.allowed[0][:, gone]).all()
        order = [*range(len(self.sizes[0]) - 1)]
        order[gone : gone + 1] = [len(order)] * (gone < len(order))
        merging = np.eye(len(order) + 1)
        merging[gone, kept] = joined
        self.counts, self.sizes = (
            [side @ merging[:, order] for side in sides] for sides in (self.counts, self.sizes)
        )
        self.allowed = [side[:, order] for side in self.allowed]


@settings(max_examples=50)
@given(some_graphs, st.integers(0, 99), st.sampled_from([1, 3, 9, 17]))
def test_the_mixture(graph, seed, count):
    graph = weighed(graph, seed)
    whole, random, matrix = (
        with_components(weighted_sides(graph._model)),
        np.random.default_rng(seed),
        dense(graph),
    )
    initial = drawn_labels(whole, random, count)
    fast, slow = Mixture(whole, initial), SlowMixture(matrix, whole, initial)
    for _ in range(3):
        fast.fit(1, Watch())
        slow.e_step(0), slow.e_step(1)
        assert fast.log_likelihood(Watch()) == pytest.approx(slow.e_step(0), rel=1e-3, abs=1e-2)
        for side in (0, 1):
            np.testing.assert_allclose(fast.counts(side), slow.counts[side], rtol=2e-3, atol=1e-4)
        left, right = slow.counts[0] / matrix.sum(1)[:, None], slow.counts[1] / matrix.sum(0)[:, None]
        ties = fast.mixing_matrix(0, whole.sides[0])
        np.testing.assert_allclose(ties, left.T @ matrix @ right, rtol=2e-3, atol=1e-3)
        if len(fast) > 1:
            pair = cheapest_merge(ties, fast.region_components)
            fast.merge(*pair), slow.merge(*pair)


def information(ties):
    return xlogy(ties, ties).sum() - sum(xlogy(ties.sum(axis), ties.sum(axis)).sum() for axis in (0, 1))


@given(st.integers(0, 999), st.integers(2, 6))
def test_a_merge_loses_the_least_information(seed, count):
    ties = np.random.default_rng(seed).random((count, count)) ** 3 * 100

    def left_after(pair):
        merging = np.eye(count)
        merging[pair[1]] = merging[pair[0]]
        return information(merging.T @ ties) + information(ties @ merging)

    best = max(map(left_after, itertools.combinations(range(count), 2)))
    assert left_after(cheapest_merge(ties, np.zeros(count))) == pytest.approx(best)


def test_a_sample_of_very_many_vertices_is_a_core(monkeypatch):
    for name in ("_SMALL_EDGES", "_LEAST_EDGES", "_LEAST_CORE_EDGES"):
        monkeypatch.setattr(sampling, name, 1)
    graph = biperc.BipartiteGraph(random_edges(0, 300, 200, 0.015) + random_edges(1, 30, 30, 0.3))
    core = biperc.core(graph, 3, 3)
    monkeypatch.setattr(sampling, "_MOST_VERTICES", sum(core.shape))
    chosen = sampling.sampled(with_components(weighted_sides(graph._model)), np.random.default_rng(0))[1]
    assert sorted(graph.left_labels[chosen[0]]) == core.left_labels.tolist()
    assert sorted(graph.right_labels[chosen[1]]) == core.right_labels.tolist()


@pytest.mark.parametrize("turned", [False, True])
def test_a_sample_is_a_part_of_the_graph_without_its_leaves(monkeypatch, turned):
    for name, value in (
        ("_SMALL_EDGES", 0),
        ("_LEAST_EDGES", 1),
        ("_SAMPLE_EDGES", 300),
        ("_EDGES_A_COLUMN", 1),
    ):
        monkeypatch.setattr(sampling, name, value)
    matrix = dense(biperc.BipartiteGraph(random_edges(0, 400, 60, 0.04)))
    graph = biperc.BipartiteGraph.from_matrix(matrix := matrix.T if turned else matrix)
    sample, chosen = sampling.sampled(with_components(weighted_sides(graph._model)), np.random.default_rng(0))
    part = matrix[np.ix_(*chosen)]
    for lists, table in zip(sample.sides, (part, part.T), strict=True):
        assert [lists.lists.at(row).tolist() for row in range(lists.size)] == [
            [*np.flatnonzero(row)] for row in table
        ]
    assert 250 < part.sum() < 320
    assert min(matrix.sum(1)[chosen[0]].min(), matrix.sum(0)[chosen[1]].min()) > 1
