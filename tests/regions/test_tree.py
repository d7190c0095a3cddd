"""Regions within regions, their weights and their firmness, as a user meets them."""

import json
import pickle
import random

import networkx
import numpy as np
import pandas
import pytest
from conftest import ROOT
from damage import copy_with_shifted_array
from parted import nested, weighted_blocks
from sklearn.metrics import normalized_mutual_info_score

import biperc


@pytest.fixture(scope="module")
def graph():
    """Three regions of three parts. A left vertex's part is its label modulo 9."""
    return nested(3, 3, rows=900, columns=180, edges=30_000)


@pytest.fixture(scope="module")
def tree(graph):
    return biperc.regions(graph, 3, depth=3, effort=0.01)


def test_the_planted_parts_are_found_and_not_split_further(tree):
    assert [region.depth for region in tree] == [1] * 3 + [2] * 9
    assert [region.id for region in tree] == list(range(12))
    assert tree.headline == "3 regions with 9 parts"
    assert tree.at_depth(2).headline == "9 parts within 3 regions"
    parts = {vertex: part.id for part in tree.at_depth(2) for vertex in part.left}
    assert normalized_mutual_info_score([vertex % 9 for vertex in parts], list(parts.values())) > 0.85
    assert min(region.firmness for region in tree) > 0.8


def test_parts_nest_exactly(tree):
    edges = list(tree.graph.edges())
    for region in tree.at_depth(1):
        assert region.parent is None
        assert [part.path for part in region.parts] == [f"{region.id}.{place}" for place in (1, 2, 3)]
        assert [part.size for part in region.parts] == sorted(
            (part.size for part in region.parts), reverse=True
        )
        for side in ("left", "right"):
            assert sorted(vertex for part in region.parts for vertex in getattr(part, side)) == getattr(
                region, side
            )
        assert sum(part.edge_share for part in region.parts) == pytest.approx(region.edge_share, abs=1e-5)
        assert all(part.parent == region and tree.region(part.path) == part for part in region.parts)
    part, right = tree[5], set(tree[5].right)
    ends = sum((one in part.left) + (two in right) for one, two in edges)
    assert part.edge_share == pytest.approx(ends / 2 / len(edges), abs=1e-5)
    shares = [np.mean([two in right for one, two in edges if one == vertex]) for vertex in part.left[:5]]
    assert part.left_shares[:5] == pytest.approx(shares, abs=1e-4)
    assert tree.left_shares[[5]].data == pytest.approx(part.left_shares)


def test_a_flat_graph_has_no_parts():
    found = biperc.regions(nested(4, 1, rows=900, columns=180, edges=20_000), depth=2)
    assert [region.depth for region in found] == [1] * 4


def test_depth_threads_and_the_order_of_rows_change_no_region(graph, tree):
    edges = list(graph.edges())
    top = biperc.regions(random.Random(0).sample(edges, len(edges)), 3, effort=0.01, threads=1)
    assert list(top) == list(tree)[:3]
    assert list(top[1].parts) == list(tree[1].parts)
    assert top.with_depth(3) == tree
    assert tree.with_depth(1) == top
    assert len(tree.with_depth(1)[0].parts) == len(top.at_depth(3)) == 0


def test_every_output_carries_the_tree(tree, tmp_path):
    for name in ("r.jsonl", "r.csv", "r.xlsx", "r.graphml", "r.biperc"):
        tree.write(tmp_path / name)
    rows = list(map(json.loads, (tmp_path / "r.jsonl").read_text().splitlines()))
    expected = [(one.depth, one.parent and one.parent.id, one.path, one.firmness) for one in tree]
    assert [(row["depth"], row["parent"], row["path"], row["firmness"]) for row in rows] == expected
    assert tree.summary().path.tolist() == [region.path for region in tree]
    assert pandas.read_csv(tmp_path / "r.csv").parent.isna().sum() == sum(tree.graph.shape)
    table = tree.vertices().query("side == 'left'")
    assert table.path.tolist() == [tree.containing(left=vertex)[-1].path for vertex in table.vertex]
    assert table.sort_values("order").path.is_monotonic_increasing
    assert sorted(table.order) == list(range(len(table)))
    nodes = networkx.read_graphml(tmp_path / "r.graphml").nodes.values()
    assert [node["path"] for node in nodes if node["side"] == "left"] == table.path.tolist()
    for again in (biperc.load(tmp_path / "r.biperc"), pickle.loads(pickle.dumps(tree))):
        assert (again, again.settings) == (tree, tree.settings)
        assert again.vertices().equals(tree.vertices())


def test_a_saved_result_has_two_depths_and_needs_no_new_fit(graph, tree, tmp_path, monkeypatch):
    biperc.regions(graph, 3, effort=0.01).write(tmp_path / "r.biperc")
    monkeypatch.setattr("biperc._regions.parts.with_parts", None)
    loaded = biperc.load(tmp_path / "r.biperc")
    assert (len(loaded), list(loaded.at_depth(2))) == (3, list(tree.at_depth(2)))
    for member, change in (("left_leaves", 3), ("left_leaves", 99), ("right_firmness", 2)):
        copy_with_shifted_array(tmp_path / "r.biperc", tmp_path / "bad.biperc", member, change)
        with pytest.raises(biperc.InputError, match="damaged"):
            biperc.load(tmp_path / "bad.biperc")


def test_the_sample_of_a_stored_tree():
    saved = biperc.load(ROOT / "tests" / "data" / "tree-v5.biperc")
    assert [region.path for region in saved] == ["0", "1", "1.1", "1.2"]
    assert saved[2].weight_share + saved[3].weight_share == pytest.approx(saved[1].weight_share, abs=1e-4)


def test_an_older_file_gets_parts_but_claims_no_firmness(tmp_path):
    saved = biperc.load(ROOT / "tests" / "data" / "regions-v3.biperc")
    saved.write(tmp_path / "again.biperc")
    for found in (saved, biperc.load(tmp_path / "again.biperc")):
        assert (found[0].firmness, found[0].weak, found[0].path, len(found[0].parts)) == (None, False, "0", 0)
        assert found.vertices().firmness.isna().all()


def test_a_table_of_regions_needs_no_findings(graph, cli, tmp_path, monkeypatch):
    biperc.write_graph(graph, tmp_path / "graph.csv")
    with monkeypatch.context() as patch:
        patch.setattr("biperc._discovery.discover.discover", None)
        found = biperc.regions(graph, depth=2, effort=0.01)
        found[:2].write(tmp_path / "r.csv")
        assert found.significant
        assert found[0].parts[0].leading("left")
    assert found.findings == biperc.discover(graph, effort=0.01)
    assert found == biperc.regions(graph, depth=2, effort=0.01, with_findings=True)


def test_the_commands(graph, cli, tmp_path):
    biperc.write_graph(graph, tmp_path / "graph.csv")
    given = "graph.csv", "--count", 3, "--effort", 0.01
    assert cli("regions", *given).stdout.count("Part ") == 9
    assert "Part " not in cli("regions", *given, "--depth", 1).stdout
    assert (
        len(cli("regions", *given, "--format", "jsonl", "-o", "-", "-o", "r.biperc").stdout.splitlines()) == 3
    )
    assert len(cli("query", "r.biperc", "--depth", 2, "--format", "jsonl").stdout.splitlines()) == 12
    by_path, by_id = (
        cli("query", "r.biperc", "--region", name, "--format", "jsonl").stdout for name in ("1.2", 7)
    )
    assert (json.loads(by_path)["id"], by_path) == (7, by_id)
    assert cli("query", "r.biperc", "--region", 1).stdout.count("Part 1.") == 3
    assert "It is in part" in " ".join(cli("query", "r.biperc", "--left", 5).stdout.split())
    assert "has no region 1.7" in cli("query", "r.biperc", "--region", "1.7", status=2).stderr
    assert "at most 20" in cli("regions", *given, "--depth", 21, status=2).stderr
    cli("query", "r.biperc", "--region", "1.2", "-o", "part.html", "-o", "part.biperc")
    assert [region.path for region in biperc.load(tmp_path / "part.biperc")] == ["1.2"]


def test_weights_show_regions_that_the_edges_alone_do_not(cli, tmp_path):
    table = weighted_blocks(3, boost=2)
    found = biperc.regions(table, weighted=True)
    assert (found.significant, biperc.regions(table).significant) == (True, False)
    assert sorted(tuple({vertex % 3 for vertex in region.left}) for region in found) == [(0,), (1,), (2,)]
    region = found[0]
    share = (table[region.left].sum() + table[:, region.right].sum()) / 2 / table.sum()
    assert region.weight_share == pytest.approx(share, abs=1e-5)
    assert (biperc.regions(table * 1e6, weighted=True).left_shares != found.left_shares).nnz == 0
    assert found.vertices().weight.tolist() == pytest.approx([*table.sum(1), *table.sum(0)])
    biperc.write_graph(found.graph, tmp_path / "table.csv")
    assert cli("regions", "table.csv", "-o", "r.csv").stderr.count("--weighted") == 1
    assert "of the weight" in cli("regions", "table.csv", "--weighted").stdout


def test_the_heaviest_members_lead():
    table = weighted_blocks(2, boost=3)
    table[4, ::2] *= 5
    [region] = biperc.regions(table, 2, weighted=True).containing(left=4)
    assert region.leading("left", 1) == [4]
    assert "4" in [
        names.split("; ")[0] for names in biperc.regions(table, 2, weighted=True).summary().left_leading
    ]


def test_weights_that_follow_only_size_are_no_regions(monkeypatch):
    """Large buyers of popular goods have heavy edges, which is no pattern."""
    monkeypatch.setattr("biperc._regions.significance._MANY", 19)
    found = [
        biperc.regions(weighted_blocks(3, boost=1, seed=seed), weighted=True, depth=2) for seed in range(4)
    ]
    assert sum(regions.significant for regions in found) <= 1
    assert all(region.depth == 1 for regions in found for region in regions)


def test_findings_ignore_weights_and_report_their_total(tmp_path):
    plain = biperc.discover(ROOT / "examples" / "python_imports.csv", effort=0.05)
    weights = {edge: 1 + place % 5 for place, edge in enumerate(plain.graph.edges())}
    found = biperc.discover([(*edge, weight) for edge, weight in weights.items()], weighted=True, effort=0.05)
    assert [(one.left, one.right, one.score) for one in found] == [
        (one.left, one.right, one.score) for one in plain
    ]
    assert [one.weight for one in found] == [sum(map(weights.get, one.edges())) for one in plain]
    assert plain[0].weight is None
    found.write(tmp_path / "found.biperc")
    assert biperc.load(tmp_path / "found.biperc") == found


def test_more_regions_than_are_merged(graph):
    found = biperc.regions(graph, 60)
    assert 40 < len(found) <= 60
    assert found.close_counts == biperc.regions(graph).close_counts
