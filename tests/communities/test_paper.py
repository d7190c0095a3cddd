"""The paper's six detectors."""

import oracles
import pytest
from graphs import FIGURE_1, graphs, members, random_edges, thresholds
from hypothesis import given

import biperc
from biperc._model.runs import ALGORITHMS

pytestmark = pytest.mark.kernels


def counts(graph, alpha, beta):
    """The two chains of the paper's theorems and experiments, each of which must not rise."""
    stats = {
        name: biperc.find_communities(graph, alpha, beta, algorithm=name).stats for name in ALGORITHMS[3:]
    }
    partial = [stats[name]["partial_communities"] for name in ("pbcpc", "pbcpc-plus")]
    sets = [stats["mbag"]["maximal_bicliques"], *partial, stats["mbag"]["communities"]]
    return sets, [stats[name]["listing_nodes"] for name in ("biclique", "biclique-m", "biclique-p")]


@given(graphs(), thresholds, thresholds)
def test_all_seven_match_the_definition(edges, alpha, beta):
    graph, expected = biperc.BipartiteGraph(edges), oracles.communities(edges, alpha, beta)
    for name in ALGORITHMS:
        if (
            name != "biclique"
            or max(graph.shape) < 16
            or len(edges) < 3 * sum(graph.shape) // 2
            or max(alpha, beta) < 3
        ):  # It lists every subset.
            assert members(biperc.find_communities(graph, alpha, beta, algorithm=name)) == expected, name


@given(graphs("small", "sparse"), thresholds, thresholds)
def test_each_refinement_leaves_no_more(edges, alpha, beta):
    if min(alpha, beta) > 1 or len(edges) < 60:
        sets, nodes = counts(biperc.BipartiteGraph(edges), alpha, beta)
        assert sets[0] == len(oracles.maximal_bicliques(edges, alpha, beta))
        assert sets == sorted(sets, reverse=True)
        assert nodes == sorted(nodes, reverse=True)


def test_each_refinement_leaves_fewer_on_some_graph():
    for chain in counts(biperc.BipartiteGraph(random_edges(0, 30, 30, 0.4)), 3, 3):
        assert chain == sorted(set(chain), reverse=True)


def test_stop_labels_join_all_that_share_a_node():
    """At (1,1) an (α,β)-node is one edge, so PBCPC+ must join more than subtrees do."""
    sets, _ = counts(biperc.BipartiteGraph(FIGURE_1), 1, 1)
    assert sets[1] > sets[2] >= sets[3] == 1


def test_none_calls_the_link_engine(monkeypatch):
    monkeypatch.setattr("biperc._communities.detect.find", None)
    assert [len(biperc.find_communities(FIGURE_1, 2, 2, algorithm=name)) for name in ALGORITHMS[3:]] == [
        4
    ] * 6


def test_wrong_choices():
    with pytest.raises(biperc.InputError, match=", ".join(ALGORITHMS)):
        biperc.find_communities(FIGURE_1, 2, 2, algorithm="fast")
    with pytest.raises(biperc.InputError, match="Use link"):
        biperc.find_communities(FIGURE_1, 2, 2, algorithm="mbag", model="lehmann")
