"""The core and the bitruss."""

import math

import oracles
import pytest
from graphs import graphs, thresholds
from hypothesis import given

import biperc

pytestmark = pytest.mark.kernels


@given(graphs("small", "sparse"), thresholds, thresholds)
def test_core(edges, alpha, beta):
    assert set(biperc.core(edges, alpha, beta).edges()) == oracles.core(edges, alpha, beta)


@given(graphs("small", "small", "sparse"))
def test_bitruss(edges):
    graph = biperc.BipartiteGraph(edges)
    numbers, truss = dict(zip(graph.edges(), biperc.bitruss_numbers(graph).tolist(), strict=True)), set(edges)
    for k in sorted({step + number for number in numbers.values() for step in (0, 1)}):
        truss = oracles.bitruss(truss, k)
        assert {edge for edge, number in numbers.items() if number >= k} == truss
    assert set(biperc.bitruss(graph, 2).edges()) == oracles.bitruss(edges, 2)


@given(graphs("small", "sparse"))
def test_butterflies(edges):
    counts = biperc.butterflies(edges)
    for side, at_vertices in enumerate((counts.left, counts.right)):
        around = sorted(oracles.neighbours(edges, side).items())
        assert at_vertices.tolist() == [
            sum(math.comb(len(ours & theirs), 2) for other, theirs in around if other != vertex)
            for vertex, ours in around
        ]
    assert counts.total == biperc.count_bicliques(edges, 2, 2)
