"""Sweeps and comparisons."""

from collections import Counter

import numpy as np
import oracles
import pytest
from graphs import FIGURE_1, graphs, thresholds
from hypothesis import given, settings
from hypothesis import strategies as st

import biperc
from biperc._analysis.cells import DONE, suggest
from biperc._api.sweeps import threshold_values


@settings(max_examples=40)
@given(graphs("small", "sparse"), st.booleans(), st.booleans(), st.integers(1, 3))
def test_sweep_matches_the_definition(edges, lehmann, drop_minimal, threads):
    graph = biperc.BipartiteGraph(edges)
    result = biperc.sweep(
        graph,
        "1:4",
        [1, 2, 4],
        model="lehmann" if lehmann else "bcpc",
        drop_minimal=drop_minimal,
        threads=threads,
    )
    assert [cell[:2] for cell in result] == [(alpha, beta) for alpha in (1, 2, 3, 4) for beta in (1, 2, 4)]
    for cell in result:
        expected = oracles.communities(edges, cell.alpha, cell.beta, lehmann)
        expected = [
            community for community in expected if not drop_minimal or tuple(map(len, community)) != cell[:2]
        ]
        holders = [Counter(vertex for community in expected for vertex in community[side]) for side in (0, 1)]
        sizes = [sum(map(len, community)) for community in expected]
        assert (cell.communities, cell.largest, cell.second_largest) == (len(expected), *[*sizes, 0, 0][:2])
        assert cell.left_coverage * graph.shape[0] == pytest.approx(len(holders[0]))
        assert cell.right_coverage * graph.shape[1] == pytest.approx(len(holders[1]))
        assert cell.overlap * sum(map(len, holders)) == pytest.approx(
            sum(n > 1 for counts in holders for n in counts.values())
        )
        assert cell.susceptibility * sum(sizes) ** 2 == pytest.approx(sum(size**2 for size in sizes[1:]))


def test_a_slow_cell_is_marked_and_the_rest_go_on():
    matrix = np.random.default_rng(0).random((200, 200)) < 0.7
    result = biperc.sweep(matrix, [1, 12, 190], [12], cell_time_limit=4)
    assert [(cell.status, cell.communities) for cell in result] == [
        ("done", 1),
        ("time limit", None),
        ("done", 0),
    ]
    assert result[12, 12] == result[1]
    assert "time limit" in result._repr_html_()


def test_suggestions():
    def cell(alpha, coverage, largest, second, susceptibility):
        return biperc.SweepCell(alpha, 2, 50, coverage, coverage, 0, largest, second, susceptibility, 0, DONE)

    giant, peak, balanced, dust = (
        cell(2, 0.9, 900, 9, 0.01),
        cell(3, 0.6, 300, 100, 0.2),
        cell(4, 0.4, 90, 50, 0.1),
        cell(5, 0.1, 9, 9, 0.05),
    )
    assert [suggestion.alpha for suggestion in suggest([giant, peak, balanced, dust])] == [4, 3]
    assert "every cell that covers much has a giant" in suggest([giant, peak])[0].reason
    assert suggest([biperc.SweepCell(2, 2)]) == []


def test_threshold_values():
    assert [threshold_values("a", given) for given in ("2:4", "2:8:3, 1", 3, range(2, 4))] == [
        [2, 3, 4],
        [1, 2, 5, 8],
        [3],
        [2, 3],
    ]
    for wrong in ("8:2", "0:3", "x", "1:999999999", 2.5, []):
        with pytest.raises(biperc.InputError):
            threshold_values("a", wrong)


@settings(max_examples=50)
@given(graphs("small"), thresholds, thresholds, st.integers(0, 1), st.integers(1, 5))
def test_compare(edges, alpha, beta, side, k):
    if edges:
        vertex = edges[len(edges) // 2][side]
        *communities, biclique, truss, core = biperc.compare(
            edges, alpha, beta, k=k, **{("left", "right")[side]: vertex}
        )
        expected = [
            community for community in oracles.communities(edges, alpha, beta) if vertex in community[side]
        ]
        assert [(group.left, group.right) for group in communities] == (expected or [([], [])])
        sizes = [
            len(biclique[0]) * len(biclique[1])
            for biclique in oracles.maximal_bicliques(edges, alpha, beta)
            if vertex in biclique[side]
        ]
        assert (biclique.graph.n_edges, biclique.density) == (max(sizes, default=0), bool(sizes))
        assert set(truss.graph.edges()) == oracles.connected_part(oracles.bitruss(edges, k), side, vertex)
        assert set(core.graph.edges()) == oracles.connected_part(
            oracles.core(edges, beta, alpha), side, vertex
        )


def test_compare_uses_the_case_studys_k():
    assert biperc.compare(FIGURE_1, 4, 4, left="u1")[-2].name == "12-bitruss"
    with pytest.raises(biperc.InputError, match="one vertex"):
        biperc.compare(FIGURE_1, 2, 2)
