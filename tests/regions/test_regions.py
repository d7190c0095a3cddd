"""Regions as a user meets them."""

import csv
import json
import pickle
import random
import runpy
import warnings

import networkx
import numpy as np
import pandas
import pytest
from conftest import ROOT, words_of
from damage import copy_with_shifted_array
from graphs import graphs, random_edges
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from parted import parted
from sklearn.metrics import normalized_mutual_info_score

import biperc
from biperc._arrays import Lists
from biperc._discovery.nesting import with_nesting
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.groups import Groups
from biperc._regions.fit import fit_regions
from biperc._regions.significance import against_chance
from biperc._regions.weighted_lists import weighted_sides
from biperc._report.ordered_matrix import Pictures

IMPORTS, MODULES = (ROOT / "examples" / f"python_{name}.csv" for name in ("imports", "modules"))
COLUMNS = "side vertex degree region share finding role ties score"
LATER_COLUMNS, PROFILE = (
    "path order firmness region_key finding_key part_key",
    "depth parent path firmness edge_share key label",
)


@pytest.fixture(scope="module")
def regions():
    return biperc.regions(IMPORTS, min_share=0.3, left_table=MODULES)


def test_the_southern_women_fall_into_their_two_known_circles(women):
    found = biperc.discover(women)
    circles = {region.leading("left", 1)[0]: region for region in found.regions}
    assert len(found) == 0
    assert [len(region.left) for region in circles.values()] == [9, 9]
    first, second = (found.regions.containing(left=name)[0] for name in ("Evelyn Jefferson", "Nora Fayette"))
    assert {"Laura Mandeville", "Ruth DeSand", "E1", "E5"} <= {*first.left, *first.right}
    assert {"Sylvia Avondale", "Flora Price", "E10", "E14"} <= {*second.left, *second.right}
    assert (found.regions.p_value, found.regions.shuffles) == (0.01, 99)
    assert 0.25 < found.vertex("right", "E8").shares[second.id] < 0.5  # Both circles went.
    assert found.regions == biperc.regions(women)


@pytest.mark.parametrize(("parts", "rows"), [(2, 600), (3, 900), (7, 2000), (5, 22_000)])
def test_the_count_and_the_parts_of_a_synthetic_graph(parts, rows):
    """The largest is fitted on a sample."""
    graph, truth = parted(parts, rows, columns=min(rows // 2, 1000))
    fit = fit_regions(graph._model, None, 0, Runner(2, Watch()))
    assert fit.size == parts
    assert normalized_mutual_info_score(truth, fit.sides[0].main) > 0.85
    again = fit_regions(graph._model, None, 0, Runner(1, Watch()))
    assert [side.values.tobytes() for side in again.sides] == [side.values.tobytes() for side in fit.sides]


def test_the_many_small_modules_of_a_sparse_graph_are_merged_into_its_few_parts():
    """While they are merged with each other the score falls, and its peak comes much later."""
    graph, truth = parted(4, 10_000, degree=5, loyalty=0.8, seed=1)
    fit = fit_regions(graph._model, None, 0, Runner(2, Watch()))
    assert fit.size == 4
    assert normalized_mutual_info_score(truth, fit.sides[0].main) > 0.85


def test_neither_threads_nor_the_order_of_rows_nor_top_matter(regions):
    edges = list(regions.graph.edges())
    other = biperc.regions(random.Random(0).sample(edges, len(edges)), min_share=0.3, threads=3)
    assert other == regions
    assert other.p_value == regions.p_value
    few = biperc.discover(edges, 1, threads=1).regions
    assert (few.left_shares != regions.left_shares).nnz == 0
    assert (biperc.regions(edges, seed=1, effort=0.01).left_shares[:2] != few.left_shares[:2]).nnz > 0


def test_shares_members_and_modularity_agree(regions):
    graph, table = regions.graph, regions.vertices()
    mains = []
    for side, labels, shares in (
        ("left", graph.left_labels, regions.left_shares.toarray()),
        ("right", graph.right_labels, regions.right_shares.toarray()),
    ):
        rows = table[table.side == side]
        reached = rows.region.notna().to_numpy()
        assert shares.sum(0) == pytest.approx(reached * 1.0, abs=1e-5)
        assert rows.region[reached].tolist() == shares.argmax(0)[reached].tolist()
        assert rows.share[reached].to_numpy() == pytest.approx(shares.max(0)[reached], abs=1e-4)
        mains.append(rows.region.fillna(-1).to_numpy(int))
        for region in regions:
            listed = (mains[-1] == region.id) | (shares[region.id].round(4) >= 0.3)
            assert getattr(region, side) == labels[listed].tolist()
            assert getattr(region, f"{side}_shares") == pytest.approx(shares[region.id, listed], abs=1e-4)
    matrix = graph.biadjacency().toarray() / graph.n_edges
    together = (mains[0][:, None] == mains[1]) & (mains[1] >= 0)
    assert regions.modularity == pytest.approx(
        (matrix - np.outer(matrix.sum(1), matrix.sum(0)))[together].sum(), abs=1e-6
    )
    sizes = table.region.value_counts().sort_index().tolist()
    assert sizes == sorted(sizes, reverse=True)
    assert regions.unreached == table.region.isna().sum() > 0
    assert regions.memberships("left").max() > 1


def test_each_finding_lies_in_one_region_with_its_package(regions):
    assert sorted(finding.id for region in regions for finding in region.findings) == [
        *range(len(regions.findings))
    ]
    for region in regions:
        for finding in region.findings:
            assert finding.region == region.id
            assert finding.enriched[0]["value"] in [entry["value"] for entry in region.enriched]


def test_a_row_for_each_vertex(regions):
    table, findings = regions.vertices(), regions.findings
    assert " ".join(table) == f"{COLUMNS} name {LATER_COLUMNS}"
    assert len(table) == sum(regions.graph.shape)
    assert ((table.score > 0) == table.finding.notna()).all()
    assert set(table.role.dropna()) == {"member", "fringe"}
    edges = set(regions.graph.edges())
    for row in table[table.side == "left"].itertuples():
        assert (row.role == "member") == bool(findings.containing(left=row.vertex))
        vertex = regions.vertex("left", row.vertex)
        assert all(
            getattr(vertex, name) == (None if pandas.isna(value) else value)
            for name, value in list(row._asdict().items())[1:]
            if name != "order"
        )
        if row.score:
            finding = findings[row.finding]
            assert row.vertex in (finding.left if row.role == "member" else finding.fringe("left"))
            assert row.ties == sum((row.vertex, other) in edges for other in finding.right)


def test_a_finding_goes_under_the_better_one_that_holds_most_of_it():
    blocks = [
        ([*range(10)], [*range(10)]),
        ([0, 1, 2], [0, 1, 10, 11]),
        ([*range(10)], [10, 11]),
        ([0, 11], [10, 11]),
    ]
    sides = [
        Lists(np.cumsum([0, *map(len, side)]), np.concatenate(side).astype(np.int32))
        for side in zip(*blocks, strict=True)
    ]
    graph = biperc.BipartiteGraph.from_matrix(np.ones((12, 12)))
    assert with_nesting(graph._model, Groups(np.arange(4), sides)).inside.tolist() == [-1, 0, -1, 2]


def test_separate_pieces_are_never_joined():
    pieces = [
        (f"{piece}{one}", f"{piece}{two}")
        for piece, size in zip("abcd", (9, 8, 7, 2), strict=True)
        for one, two in random_edges(0, size, size, 0.9)
    ]
    for count, expected in ((None, "abcd"), (3, "abc"), (2, "ab"), (1, "a")):
        found = biperc.regions(pieces, count)
        assert [{label[0] for label in region.left + region.right} for region in found] == list(
            map(set, expected)
        )


@settings(max_examples=25)
@given(graphs("small", "sparse"), st.sampled_from([None, 1, 2, 9, 60]))
def test_any_graph_has_an_answer(edges, count):
    graph = biperc.BipartiteGraph(edges)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("biperc._regions.significance._MANY", 2)
        fit = fit_regions(graph._model, count, 0, Runner(1, Watch()))
    assert bool(edges) <= fit.size <= (count or 40)
    left, right = fit.sides
    assert ((left.main < 0)[graph._model.left.owners()] == (right.main < 0)[graph._model.left.members]).all()
    assert np.bincount(left.regions.owners(), left.values, len(left.main)) == pytest.approx(
        (left.main >= 0) * 1.0
    )


@pytest.mark.parametrize("source", [[], [(1, 1)], np.ones((40, 3)), np.eye(5), np.pad(np.ones((1, 9)), 1)])
def test_graphs_without_parts(source, tmp_path):
    found = biperc.regions(source)
    assert found.p_value == 1
    for name in ("r.csv", "r.jsonl", "r.graphml", "r.html", "r.biperc"):
        found.write(tmp_path / name)
    assert biperc.load(tmp_path / "r.biperc") == found
    assert (len(found.vertices()), len(found.summary())) == (sum(found.graph.shape), len(found))
    pyplot.close(found.plot().figure)


def test_shuffles_pass_no_more_often_than_they_should(women):
    verdicts = [
        against_chance(weighted_sides(biperc.shuffled(women, seed)._model), seed, Runner(1, Watch()))
        for seed in range(12)
    ]
    p_values = sorted(verdict.p_value for verdict in verdicts)
    assert (p_values[2] > 0.05, p_values[3] < 0.7) == (True, True)


def test_a_large_graph_makes_few_shuffles_or_none(monkeypatch):
    graph = parted(3, 1500)[0]
    sides, noise = (weighted_sides(one._model) for one in (graph, biperc.shuffled(graph)))
    assert graph.n_edges > 10_000
    assert against_chance(sides, 0, Runner(2, Watch())) == (0.001, 0)
    verdict = against_chance(noise, 0, Runner(1, Watch()))
    assert verdict == against_chance(noise, 0, Runner(3, Watch())) == (1 / verdict.shuffles, verdict.shuffles)
    monkeypatch.setattr("biperc._regions.significance._DECISIVE_Z", np.inf)
    assert against_chance(sides, 0, Runner(2, Watch())) == (0.05, 19)
    assert verdict.p_value > 0.05


def test_regions_go_where_findings_go(regions, tmp_path):
    for name in ("r.jsonl", "r.parquet", "r.xlsx", "r.csv", "r.graphml", "r.gexf"):
        regions.write(tmp_path / name)
    rows = map(json.loads, (tmp_path / "r.jsonl").read_text("utf-8").splitlines())
    for row, region in zip(rows, regions, strict=True):
        assert " ".join(row) == f"id left right left_shares right_shares findings enriched medians {PROFILE}"
        assert row.pop("findings") == [finding.id for finding in region.findings]
        assert row == {name: getattr(region, name) for name in row}
    frame = regions.to_pandas()
    assert (
        list(frame) == regions.to_polars().columns == ["region", "side", "vertex", "share", *PROFILE.split()]
    )
    assert frame.share.tolist() == [
        share for region in regions for share in region.left_shares + region.right_shares
    ]
    for read in (
        pandas.read_parquet(tmp_path / "r.parquet"),
        pandas.read_excel(tmp_path / "r.xlsx", engine="openpyxl"),
    ):
        assert (read.region.tolist(), read.share.tolist()) == (frame.region.tolist(), frame.share.tolist())
    vertex = regions.vertex("left", "asyncio.streams")
    regions.findings.write(tmp_path / "f.graphml", members_only=True)
    regions[vertex.region :][:1].write(tmp_path / "one.graphml", members_only=True)
    networks = [networkx.read_graphml(tmp_path / f"{name}.graphml") for name in ("r", "f", "one")]
    for network in (
        *networks,
        networkx.read_gexf(tmp_path / "r.gexf"),
        regions.to_networkx(),
        regions.findings.to_networkx(),
    ):
        [node] = (node for node in network.nodes.values() if (node["side"], node["label"]) == vertex[:2])
        assert (node["region"], node["share"]) == (vertex.region, vertex.share)
    clustering = regions.to_cdlib()
    assert [len(group) for group in clustering.communities] == [region.size for region in regions]
    summary = regions.summary()
    assert summary.left_size.tolist() == [region.shape[0] for region in regions]
    assert summary.findings[vertex.region].split(";") == [
        str(finding.id) for finding in regions[vertex.region].findings
    ]
    assert "fitted estimate" in regions._repr_html_()
    assert regions.findings._repr_html_().index("estimate") < regions.findings._repr_html_().index(
        "against chance"
    )


def test_saved_regions_come_back_without_a_new_fit(regions, tmp_path, monkeypatch):
    three = biperc.regions(IMPORTS, 3, effort=0.01)
    monkeypatch.setattr("biperc._regions.fit.fit_regions", None)
    for result in (regions, regions[1:3], three):
        result.write(tmp_path / "r.biperc")
        for loaded in (biperc.load(tmp_path / "r.biperc"), pickle.loads(pickle.dumps(result))):
            assert loaded == result
            assert (loaded.settings, loaded.evidence, loaded[0].enriched) == (
                result.settings,
                result.evidence,
                result[0].enriched,
            )
            assert loaded.vertices().equals(result.vertices())
    three.findings.write(tmp_path / "f.biperc")
    assert len(biperc.load(tmp_path / "f.biperc").regions) == 3


def test_the_samples_of_each_version_have_regions():
    data = ROOT / "tests" / "data"
    saved = biperc.load(data / "regions-v3.biperc")
    assert ([region.shape for region in saved], saved.p_value, saved.settings["min_share"]) == (
        [(9, 8), (11, 8)],
        0.01,
        0.25,
    )
    assert saved.vertex("left", "Nora Fayette").region == 1
    older = biperc.load(data / "findings-v2-named.biperc")
    assert older.vertex("left", "n0").region == older[0].region is not None


@pytest.mark.parametrize(
    ("member", "change"), [("left_main", 7), ("left_shares", -2), ("left_regions_members", 9)]
)
def test_damaged_regions_are_refused(tmp_path, member, change):
    saved = ROOT / "tests" / "data" / "regions-v3.biperc"
    copy_with_shifted_array(saved, tmp_path / "r.biperc", member, change)
    with pytest.raises(biperc.InputError, match="damaged"):
        biperc.load(tmp_path / "r.biperc")


def test_the_picture_counts_the_regions_edges_and_boxes_only_members(regions, women):
    findings, graph = regions.findings, regions.graph
    picture = Pictures(regions._complete()).whole()
    rows, columns = (np.eye(len(axis.band_starts) - 1)[axis.bands] for axis in picture.axes)
    reached = [leaves >= 0 for leaves in regions._tree.leaves]
    edges = rows.T @ (graph.biadjacency().toarray() * np.outer(*reached)) @ columns
    expected = np.outer(*(np.diff(axis.band_starts) for axis in picture.axes)) * edges.sum()
    assert picture.shades == pytest.approx(np.minimum(edges / expected / picture.darkest, 1))
    assert [box[0] for box in picture.boxes] == [finding.id for finding in findings if finding.inside is None]
    for finding, ends in picture.boxes:
        for axis, members, (first, last) in zip(
            picture.axes, findings[finding]._members, (ends[:2], ends[2:]), strict=True
        ):
            assert (
                set()
                < set(axis.order[(axis.starts[:-1] >= first) & (axis.starts[:-1] < last)])
                <= set(members)
            )
    small = biperc.regions(women)
    plain = Pictures(small._complete()).whole()
    assert np.array_equal(
        plain.shades, small.graph.biadjacency().toarray()[np.ix_(*(axis.order for axis in plain.axes))]
    )


@pytest.mark.parametrize(
    "options",
    [{"count": 0}, {"count": 201}, {"count": 2.5}, {"min_share": 0}, {"min_share": 30}, {"seed": -1}],
)
def test_bad_arguments(women, options):
    with pytest.raises(biperc.InputError, match=next(iter(options))):
        biperc.regions(women, **options)


def test_the_regions_command(cli, women, tmp_path):
    summary = cli("regions", women, "--count", 3, "--min-share", 0.25).stdout
    assert summary.startswith("3 regions: the graph's main parts, as a fitted estimate.")
    cli(
        *words_of(summary.splitlines()[-1].removeprefix("Next: biperc ")),
        "-o",
        "r.biperc",
        "--plot",
        "r.svg",
    )
    assert biperc.load(tmp_path / "r.biperc") == biperc.regions(women, 3, 0.25)
    with (tmp_path / "vertices.csv").open() as file:
        header, *rows = csv.reader(file)
    assert (" ".join(header), len(rows), rows[0][5:9]) == (
        f"{COLUMNS} {LATER_COLUMNS}",
        32,
        ["", "", "", "0"],
    )
    assert "% in region" in cli("query", "r.biperc", "--left", "Nora Fayette").stdout
    assert json.loads(cli("query", "r.biperc", "--region", 1, "--format", "jsonl").stdout)["id"] == 1
    assert "It has: 0, 1, 2" in cli("query", "r.biperc", "--region", 3, status=2).stderr
    assert "its own file" in cli("regions", women, "-o", "a.csv", "--vertices", "a.csv", status=2).stderr
    cli("shuffle", women, "-o", "noise.csv")
    done = cli("regions", "noise.csv", "--format", "jsonl")
    assert ("may be only noise" in done.stderr, len(done.stdout.splitlines()) > 1) == (True, True)
    assert "No regions." in cli("discover", "noise.csv").stdout
    assert "single out no one group" in " ".join(cli("discover", women).stdout.split())


def test_from_discover_to_one_vertex(cli, regions, tmp_path):
    summary = cli("discover", IMPORTS).stdout
    finding = next(finding for finding in regions.findings if finding.fringe("right"))
    assert summary.startswith(regions.headline)
    assert f"In region {regions.findings[0].region}:\n 0. " in summary
    lines = cli("discover", IMPORTS, "-o", "f.biperc", "--vertices", "-").stdout.splitlines()
    name = next(name for name in finding.fringe("right") if not regions.findings.containing(right=name))
    row = next(row for row in map(json.loads, lines) if (row["side"], row["vertex"]) == ("right", name))
    assert (len(lines), row["role"]) == (sum(regions.graph.shape), "fringe")
    answer = cli("query", "f.biperc", "--right", name).stdout
    assert f"{row['share']:.0%} in region {row['region']}" in answer
    assert f"in the fringe of finding {row['finding']}, and is tied to {row['ties']} of" in answer
    assert name in cli("query", "f.biperc", "--community", finding.id).stdout
    chosen = cli("query", "f.biperc", "--region", finding.region, "--format", "jsonl").stdout.splitlines()
    assert [json.loads(line)["id"] for line in chosen] == [
        inner.id for inner in regions[finding.region].findings
    ]
    cli("detect", IMPORTS, "-a", 3, "-b", 3, "-o", "plain.biperc")
    for words in (["--vertices", "v.csv"], ["--region", 0]):
        assert "plain communities" in cli("query", "plain.biperc", *words, status=2).stderr


def test_the_labelled_graphs(shared):
    """Three small ones. `benchmarks/regions.py` has all nine, beside the peers."""
    check = runpy.run_path(str(shared / "labelled" / "check.py"))
    for name, least in (("house84", 0.85), ("senate", 0.9), ("zoo", 0.5)):
        path, side, labels = check["labelled"](name)
        found = biperc.regions(path, effort=0.01)
        assert (
            check["score"](
                labels, {str(vertex): region.id for region in found for vertex in getattr(region, side)}
            )[0]
            > least
        )


def test_regions_that_may_be_noise_never_come_without_a_warning(cli, women, tmp_path):
    cli("shuffle", women, "-o", "noise.csv")
    assert "noise" not in cli("discover", "noise.csv", "-o", "r.biperc").stderr.replace("noise.csv", "")
    for words in (
        ("discover", "noise.csv", "--vertices", "v.csv"),
        ("discover", "noise.csv", "-o", "g.gexf"),
        ("query", "r.biperc", "--right", "E8"),
        ("query", "r.biperc", "--region", 0),
        ("query", "r.biperc", "-o", "g.graphml"),
        ("report", "r.biperc", "-o", "r.html", "--vertices", "v.csv"),
    ):
        assert cli(*words).stderr.count("may be only noise") == 1, words
    found = biperc.load(tmp_path / "r.biperc")
    for use in (
        lambda: found.regions,
        found.vertices,
        found.to_networkx,
        lambda: found.write(tmp_path / "g.gexf"),
    ):
        with pytest.warns(biperc.NoiseWarning, match="about as clearly") as caught:
            use()
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error", category=biperc.NoiseWarning):
        found.write(tmp_path / "r.html")  # The page says so itself.
        assert biperc.discover(women).regions.significant
