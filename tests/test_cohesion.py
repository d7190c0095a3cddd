"""The core and the bitruss."""

import oracles
from graphs import graphs, thresholds
from hypothesis import given

import biperc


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
