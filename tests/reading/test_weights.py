"""`weighted` keeps the same weights from every format, and refuses those that it cannot keep."""

import random
from collections import Counter

import networkx
import numpy as np
import pandas
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array

import biperc

WEIGHTS = {("a", "x"): 3.0, ("a", "y"): 0.5, ("b", "y"): 7.0, ("c", "z"): 1.0}
TRIPLES = [(*edge, weight) for edge, weight in WEIGHTS.items()]
MATRIX = np.array([[3, 0.5, 0], [0, 7, 0], [0, 0, 1]])


def weights_of(graph):
    return dict(zip(graph.edges(), graph.weights.tolist(), strict=True))


def read(tmp_path, text, name="graph.csv", **options):
    (tmp_path / name).write_text(text)
    return biperc.read_graph(tmp_path / name, **{"weighted": True} | options)


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("g.csv", "who,what,weight\na,x,1\na,y,0.5\nb,y,7\nc,z,1\na,x,2\nc,x,0\n", {}),
        ("g.csv", "who,what,shop,qty\na,x,s,3\na,y,s,0.5\nb,y,t,7\nc,z,t,1\n", {}),
        ("g.csv", "who,what,n,p\na,x,1,3\na,y,1,0.5\nb,y,1,7\nc,z,1,1\n", {"weight_column": "p"}),
        ("g.txt", "a x 3 1700000001\na y 0.5 1700000002\nb y 7 1700000003\nc z 1 1700000004\n", {}),
        ("g.csv", ",x,y,z\na,3,0.5,0\nb,0,7,0\nc,0,0,1\n", {}),
        ("g.txt", "a x:3 y:0.5\nb y:7 x:0\nc z\n", {"count_separator": ":", "input_format": "adjlist"}),
        ("g.csv", "who,what,weight\na,x|y,0.5\na,x,2.5\nb,y,7\nc,z,1\n", {"split": "|"}),
        ("g.json", '{"a": {"x": 3, "y": 0.5}, "b": {"y": 7}, "c": {"z": 1}}', {}),
        ("g.net", "*Vertices 6 3\n1 a\n2 b\n3 c\n4 x\n5 y\n6 z\n*Edges\n1 4 3\n1 5 0.5\n2 5 7\n3 6\n", {}),
        ("g.dl", "dl nr=3 nc=3\nrow labels:\na b c\ncol labels:\nx y z\ndata:\n3 0.5 0\n0 7 0\n0 0 1\n", {}),
    ],
)
def test_text_formats(tmp_path, name, text, options):
    assert weights_of(read(tmp_path, text, name, **options)) == WEIGHTS


def test_numbered_formats(tmp_path):
    scipy.io.mmwrite(tmp_path / "g.mtx", coo_array(MATRIX))
    konect = read(tmp_path, "% bip posweighted\n1 1 3 99\n1 2 0.5 98\n2 2 7 97\n3 3 1 96\n", "out.g")
    others = (
        biperc.read_graph(source, weighted=True) for source in (tmp_path / "g.mtx", MATRIX, coo_array(MATRIX))
    )
    for graph in (konect, *others):
        assert graph.weights.tolist() == list(WEIGHTS.values())


def test_objects():
    network = networkx.Graph()
    network.add_nodes_from("abc", bipartite=0)
    network.add_nodes_from("xyz", bipartite=1)
    network.add_weighted_edges_from(TRIPLES)
    for source in (TRIPLES, network, pandas.DataFrame(TRIPLES, columns=["who", "what", "count"])):
        assert weights_of(biperc.read_graph(source, weighted=True)) == WEIGHTS
    assert weights_of(biperc.BipartiteGraph.from_matrix(MATRIX[::-1], "cba", "xyz", weighted=True)) == WEIGHTS


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx", "jsonl", "graphml", "gexf", "biperc"])
def test_what_is_written_is_read_again(tmp_path, suffix):
    graph, path = biperc.read_graph(TRIPLES, weighted=True), tmp_path / f"graph.{suffix}"
    if suffix == "biperc":
        biperc.find_communities(graph, 1, 1).write(path)
    else:
        biperc.write_graph(graph, path)
    assert weights_of(biperc.read_graph(path, weighted=True)) == WEIGHTS


def test_a_log_counts_its_rows_and_never_weighs_by_its_times(tmp_path):
    text = "who,what,time\na,x,1700000001\na,x,1700000500\nb,x,1700000900\n"
    for options in ({}, {"time_column": "time"}):
        log = read(tmp_path, text, **options)
        assert weights_of(log) == {("a", "x"): 2, ("b", "x"): 1}
    biperc.write_graph(log, tmp_path / "again.csv")
    assert biperc.read_graph(tmp_path / "again.csv", weighted=True, time_column="time") == log


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.floats(0.001, 1e6)), min_size=1),
    st.integers(),
)
def test_repeats_add_up_in_any_order(rows, seed):
    totals = Counter()
    for left, right, weight in rows:
        totals[left, right] += weight
    graph = biperc.read_graph(rows, weighted=True)
    assert weights_of(graph) == pytest.approx(totals)
    assert biperc.read_graph(random.Random(seed).sample(rows, len(rows)), weighted=True) == graph


@pytest.mark.parametrize(
    ("cell", "problem"),
    [("-2", "-2 is negative"), ("1e999", "is infinite"), ("", "is missing"), ("lots", "not a number")],
)
def test_a_weight_that_cannot_be_kept_is_refused_with_its_line(tmp_path, cell, problem):
    with pytest.raises(biperc.InputError, match=f"line 3: .*{problem}"):
        read(tmp_path, f"who,what,weight\na,x,1\na,y,{cell}\nb,y,2\n")


def test_other_refusals(tmp_path):
    with pytest.raises(biperc.InputError, match=r"-3 at \[0, 0\]"):
        biperc.read_graph(-MATRIX, weighted=True)
    with pytest.raises(biperc.InputError, match="too large to add up"):
        biperc.read_graph([(1, 1, 1e308), (1, 1, 1e308)], weighted=True)
    with pytest.raises(biperc.InputError, match="could be in 'qty' or 'amount'"):
        read(tmp_path, "who,what,qty,amount\na,x,1,5\nb,y,2,6\n", input_format="edges")


def test_the_remedy_for_negative_weights_works(tmp_path):
    graph = read(tmp_path, "who,what,weight\na,x,1\na,y,-2\nb,y,2\n", min_weight=0)
    assert weights_of(graph) == {("a", "x"): 1, ("b", "y"): 2}


def test_weights_that_were_not_kept_are_noticed(tmp_path):
    assert read(tmp_path, "who,what,qty\na,x,1\nb,y,2\n", weighted=False).unread_weights == "the column 'qty'"
    assert (
        read(tmp_path, ",x,y\na,3,0\nb,1,7\n", weighted=False, input_format="matrix").unread_weights
        == "its values"
    )
    for text in (
        "who,what,qty\na,x,1\nb,y,1\n",
        "who,what,year\na,x,1999\nb,y,2001\n",
        ",x,y,z\na,1,0,0\nb,1,1,0\nc,0,0,1\n",
    ):
        graph = read(tmp_path, text, weighted=False, input_format="matrix" if text[0] == "," else "edges")
        assert (graph.unread_weights, graph.weights) == ("", None)


def test_weights_follow_their_edges_and_a_shuffle_deals_them_out():
    graph = biperc.read_graph(TRIPLES, weighted=True)
    assert weights_of(graph.with_edges([1, 2])) == {("a", "y"): 0.5, ("b", "y"): 7}
    assert sorted(biperc.shuffled(graph).weights) == sorted(WEIGHTS.values())
