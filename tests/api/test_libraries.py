"""Graphs from other libraries, and results handed to them."""

import datetime
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from graphs import FIGURE_1, members

import biperc

pytestmark = pytest.mark.floors

TABLE = {"stars": [5, 1, 4], "user": ["007", "7", " 7"], "item": [3, 3, 10]}


@pytest.mark.parametrize(
    "make",
    [
        pd.DataFrame,
        pl.DataFrame,
        pl.LazyFrame,
        pa.table,
        pa.record_batch,
        lambda table: pd.DataFrame(table).astype({"user": "category"}),
    ],
)
def test_tables_keep_their_labels(make):
    assert list(biperc.read_graph(make(TABLE), "USER", "item").edges()) == [(" 7", 10), ("007", 3), ("7", 3)]
    assert biperc.read_graph(make(TABLE), "user", "item", weight="stars", min_weight=4).n_edges == 2
    with pytest.raises(biperc.InputError, match="row 2"):
        biperc.read_graph(make({"user": ["a", None], "item": [1, 2]}))


def test_labels_of_any_type():
    day = datetime.date(2024, 1, 1)
    frame = pd.DataFrame({0: [1, "1", (1, 2)], 1: [day, day, 2.5]})
    assert list(biperc.read_graph(frame).edges()) == [(1, day), ("1", day), ((1, 2), 2.5)]
    assert biperc.find_communities(frame, 2, 1).to_pandas()["vertex"].tolist() == [1, "1", day]


def test_matrices():
    dense = np.array([[1, 0, 0], [2, 0, -1]])
    stored_zero = scipy.sparse.coo_array(([1, 0, 2, -1], ([0, 0, 1, 1], [0, 1, 0, 2])))
    for matrix in (dense, stored_zero, scipy.sparse.csc_matrix(dense), scipy.sparse.dok_array(dense)):
        graph = biperc.read_graph(matrix)
        assert (graph.shape, list(graph.edges())) == ((2, 3), [(0, 0), (1, 0), (1, 2)])
    crosstab = pd.DataFrame(dense != 0, ["y", "x"], list("cba"))
    assert list(biperc.BipartiteGraph.from_matrix(crosstab).edges()) == [("x", "a"), ("x", "c"), ("y", "c")]
    assert biperc.read_graph(crosstab) == biperc.BipartiteGraph.from_matrix(crosstab)
    with pytest.raises(biperc.InputError, match="from_matrix"):
        biperc.read_graph(np.array([[0, 5], [1, 5], [2, 7]]))


@pytest.mark.parametrize(
    "wrong",
    [
        None,
        5,
        {"a": [[1], {}]},
        ["ab"],
        [(1, 2, 3)],
        [(None, 1)],
        [(float("nan"), 1)],
        [([], 1)],
        np.ones(3),
        np.full((2, 2), np.nan),
    ],
)
def test_what_is_no_graph(wrong):
    with pytest.raises(biperc.InputError):
        biperc.find_communities(wrong, 1, 1)


def test_networks(women):
    expected = biperc.read_graph(women)
    network = nx.davis_southern_women_graph()
    assert biperc.read_graph(network) == expected
    other = igraph.Graph.Bipartite(
        [side for _, side in network.nodes(data="bipartite")],
        nx.convert_node_labels_to_integers(network).edges,
    )
    other.vs["name"] = list(network)
    assert biperc.read_graph(other) == expected
    network.add_edge("E1", "E2")
    with pytest.raises(biperc.InputError, match="1 edge inside one side"):
        biperc.read_graph(network)


@pytest.fixture(scope="module")
def found():
    return biperc.find_communities(FIGURE_1, 2, 2)


def test_frames(found):
    rows = [
        (community.id, side, vertex)
        for community in found
        for side in ("left", "right")
        for vertex in getattr(community, side)
    ]
    assert list(found.to_pandas().itertuples(index=False, name=None)) == found.to_polars().rows() == rows
    assert list(found[:0].to_pandas()) == found.to_polars().columns == ["community", "side", "vertex"]


def test_to_networkx(found):
    network = found.to_networkx()
    assert (network.nodes["u3"]["communities"], network.nodes["v6"]["side"]) == ([0, 3], "right")
    assert biperc.read_graph(network) == found.graph
    assert set(biperc.find_communities([(7, 7)], 1, 1).to_networkx()) == {("left", 7), ("right", 7)}


def test_to_cdlib(found):
    import cdlib

    clustering = found.to_cdlib()
    assert isinstance(clustering, cdlib.BiNodeClustering)
    assert list(zip(clustering.left_communities, clustering.right_communities, strict=True)) == members(found)
    assert clustering.node_coverage == 1


def test_estimator(found):
    from sklearn.metrics import consensus_score
    from sklearn.utils.estimator_checks import check_estimator

    matrix = found.graph.biadjacency()
    model = biperc.BicliquePercolation(alpha=2, beta=2).fit(matrix)
    assert (model.rows_.shape, model.columns_.dtype, model.get_shape(0)) == ((4, 7), bool, (3, 4))
    assert model.get_submatrix(1, matrix.toarray()).all()
    assert (
        consensus_score(
            model.biclusters_, (found.left_membership.toarray(), found.right_membership.toarray())
        )
        == 1
    )
    check_estimator(biperc.BicliquePercolation(), on_skip=None)


@pytest.mark.parametrize("library", ["pandas", "polars", "networkx", "cdlib"])
def test_a_missing_library_names_its_install_command(found, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(biperc.MissingLibraryError, match=f'pip install "{library}"'):
        getattr(found, f"to_{library}")()


@pytest.mark.parametrize("copied", [nx.Graph, nx.Graph.copy, nx.Graph.to_directed, nx.Graph.to_undirected])
def test_networkx_writes_a_copy_as_graphml(found, copied, tmp_path):
    network = copied(found.to_networkx())
    nx.write_graphml(network, tmp_path / "g.graphml")
    assert nx.read_graphml(tmp_path / "g.graphml").nodes["u3"]["communities"] == "0;3"
    assert (network.nodes["u3"]["communities"], str(network.nodes["u3"]["communities"])) == ([0, 3], "[0, 3]")


def test_cdlib_compares_regions_that_do_not_overlap(women):
    from cdlib import evaluation

    regions = biperc.regions(women).to_cdlib()
    assert evaluation.normalized_mutual_information(regions, regions).score == pytest.approx(1)
    assert biperc.regions(women, min_share=0.1).to_cdlib().overlap
