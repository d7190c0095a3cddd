"""Discovery as a user meets it."""

import itertools
import json
import pickle
import random
import zipfile

import numpy as np
import pytest
from conftest import ROOT, words_of
from graphs import random_edges
from lopsided import lopsided

import biperc

IMPORTS = ROOT / "examples" / "python_imports.csv"
GROUPS = [(range(0, 18), range(0, 15)), (range(12, 30), range(15, 30)), (range(40, 52), range(40, 50))]


def background(seed):
    chance = np.random.default_rng(seed)
    ends = [chance.permutation(size)[(size * chance.random(6000) ** 2.5).astype(int)] for size in (1500, 900)]
    return set(zip(*(side.tolist() for side in ends), strict=True))


@pytest.fixture(scope="module")
def edges():
    chance = random.Random(1)
    hidden = {cell for group in GROUPS for cell in itertools.product(*group) if chance.random() < 0.75}
    return sorted(background(0) | hidden)


@pytest.fixture(scope="module")
def found():
    return biperc.discover(IMPORTS)


def f1(finding, group):
    shared = len(set(finding.left) & set(group[0])) + len(set(finding.right) & set(group[1]))
    return 2 * shared / (finding.size + sum(map(len, group)))


def test_hidden_groups_are_found_apart_and_nothing_else(edges):
    findings = biperc.discover(edges)
    assert len(findings) == 3
    assert all(max(f1(candidate, group) for candidate in findings) > 0.93 for group in GROUPS)


def test_neither_threads_nor_the_order_of_rows_nor_top_matter(edges):
    one = biperc.discover(edges, effort=0.01, threads=1)
    other = biperc.discover(random.Random(0).sample(edges, len(edges)), effort=0.01, threads=3)
    assert one == other
    assert len(one) > 1
    assert one.unaffordable == other.unaffordable != []
    assert biperc.discover(edges, 1, effort=0.01) == one[:1]


def test_each_finding_is_an_exact_community(found):
    assert [finding.score for finding in found] == sorted((finding.score for finding in found), reverse=True)
    assert len(found) > 4
    for finding in found:
        again = biperc.find_communities(found.graph, **finding.settings)
        [same] = [other for other in again if (other.left, other.right) == (finding.left, finding.right)]
        assert sorted(finding.bicliques()) == sorted(same.bicliques()) != []
        assert finding.density == same.density > finding.expected_density


@pytest.mark.parametrize("source", [IMPORTS, lopsided(0, 3000)[0]], ids=["imports", "lopsided"])
def test_shuffles_have_no_finding(source):
    assert [len(biperc.discover(biperc.shuffled(source, seed))) for seed in range(2)] == [0, 0]


@pytest.mark.parametrize("side", ["right", "left"])
def test_the_sets_of_a_lopsided_graph(side, tmp_path):
    matrix, sets = lopsided(1, 6000, loyalty=0.9, skew=0.5)
    findings = biperc.discover(matrix if side == "right" else matrix.T)
    assert sorted(getattr(finding, side) for finding in findings[:4]) == sorted(sets)
    assert "where chance gives" in findings[0].evidence
    findings.write(tmp_path / "f.biperc")
    assert biperc.load(tmp_path / "f.biperc")[0].evidence == findings[0].evidence


def in_sets(columns, rows):
    """Each row has five columns, nearly all from one of four sets."""
    random = np.random.default_rng(0)
    favoured = 4 * random.integers(columns // 4, size=(rows, 5)) + random.integers(4, size=(rows, 1))
    chosen = np.where(random.random((rows, 5)) < 0.95, favoured, random.integers(columns, size=(rows, 5)))
    return [(row, column) for row, columns in enumerate(chosen.tolist()) for column in columns]


def test_sets_are_found_among_more_than_256_columns():
    found = biperc.discover(in_sets(260, 12_000), 4)
    assert sorted(np.bincount(np.array(finding.right) % 4).argmax() for finding in found) == [0, 1, 2, 3]
    for finding in found:
        assert max(np.bincount(np.array(finding.right) % 4)) >= 0.95 * max(65, finding.shape[1])


@pytest.mark.parametrize("most_edges", [10**6, 3500], ids=["whole", "sampled"])
def test_every_sharer_is_a_member_or_in_the_fringe(monkeypatch, most_edges):
    monkeypatch.setattr("biperc._discovery.set_score._MOST_EDGES", most_edges)
    matrix = biperc.BipartiteGraph(in_sets(120, 1500)).biadjacency().toarray()
    found = biperc.discover(matrix)
    rows = found.summary().query("shared > 0")
    shuffles = [biperc.shuffled(matrix, seed).biadjacency().toarray() for seed in range(5)]
    outside = by_chance = 0
    for row in rows.itertuples():
        finding = found[row.community]
        sharers = np.flatnonzero(matrix[:, finding.right].sum(1) >= row.shared).tolist()
        assert len(sharers) == row.sharers > row.expected_sharers
        assert set(sharers) <= {*finding.left, *finding.fringe("left")}
        outside += len(set(sharers) - set(finding.left))
        by_chance += np.mean([np.sum(mixed[:, finding.right].sum(1) >= row.shared) for mixed in shuffles])
    assert outside > 0
    # The sample has under half of the edges, but the figure is for the whole graph.
    assert rows.expected_sharers.sum() == pytest.approx(by_chance, rel=0.25)
    assert len(rows) > 2


def with_groups(groups):
    chance = random.Random(2)
    pairs = (pair for group in groups for pair in itertools.product(*group))
    return sorted(background(1) | {pair for pair in pairs if chance.random() < 0.7})


@pytest.mark.parametrize("scale", [1, 4])
def test_a_chain_of_four_comes_apart_into_exact_communities(scale):
    rows, columns = 18 * scale, 14 * scale
    groups = [
        (
            range(link * rows * 2 // 3, link * rows * 2 // 3 + rows),
            range(link * columns, (link + 1) * columns),
        )
        for link in range(4)
    ]
    findings = biperc.discover(with_groups(groups))
    for group in groups:
        best = max(findings, key=lambda finding: f1(finding, group))
        assert f1(best, group) > 0.94
        again = biperc.find_communities(findings.graph, **best.settings, top=10)
        assert (best.left, best.right) in [(community.left, community.right) for community in again]


@pytest.mark.parametrize("source", [[], [(1, 1)], np.ones((40, 3)), np.eye(5), np.zeros((3, 3))])
def test_graphs_with_nothing_to_find(source, tmp_path):
    findings = biperc.discover(source)
    for name in ("f.csv", "f.html", "f.biperc"):
        findings.write(tmp_path / name)
    assert (len(findings), biperc.load(tmp_path / "f.biperc")) == (0, findings)
    assert len(biperc.find_communities(source, 1, 1).ranked()) == 0


def test_ranking_one_result(edges):
    communities = biperc.find_communities(edges, 3, 3, max_chance=0.1)
    ranked = communities.ranked()
    assert 0 < len(ranked) < len(communities)
    assert {(tuple(finding.left), tuple(finding.right)) for finding in ranked} < {
        (tuple(community.left), tuple(community.right)) for community in communities
    }
    assert ranked[0].settings == {"alpha": 3, "beta": 3, "max_chance": 0.1}
    assert len(biperc.find_communities(biperc.shuffled(edges), 2, 2).ranked()) == 0


def test_findings_go_where_communities_go(found, tmp_path):
    import pandas

    for name in ("f.parquet", "f.graphml", "f.xlsx", "f.biperc"):
        found.write(tmp_path / name)
    loaded = biperc.load(tmp_path / "f.biperc")
    assert loaded == found == pickle.loads(pickle.dumps(found))
    assert (type(loaded), type(loaded[1:]), loaded[1:][0].score) == (
        biperc.Findings,
        biperc.Findings,
        found[1].score,
    )
    for frame in (
        found.to_pandas(),
        pandas.read_parquet(tmp_path / "f.parquet"),
        pandas.read_excel(tmp_path / "f.xlsx", engine="openpyxl"),
    ):
        assert frame.groupby("community").score.first().tolist() == [finding.score for finding in found]
    assert found.to_networkx().nodes["left", found[2].left[0]]["memberships"] > 0
    assert found[0].evidence in found._repr_html_()
    assert found.plot()[0].get_title("left").startswith("Finding 0")
    assert found.biclique_counts().tolist() == [len(list(finding.bicliques())) for finding in found]


def test_only_what_needs_it_is_saved_as_a_later_version(found, edges, tmp_path):
    def version(result):
        result.write(tmp_path / "r.biperc")
        assert biperc.load(tmp_path / "r.biperc").settings == result.settings
        return json.loads(zipfile.ZipFile(tmp_path / "r.biperc").read("biperc.json"))["version"]

    plain, pruned = (biperc.find_communities(edges, 3, 3, max_chance=chance) for chance in (None, 0.1))
    assert list(map(version, (plain, pruned, pruned.ranked(), found))) == [1, 2, 2, 5]


def test_the_sample_of_version_2_opens():
    findings = biperc.load(ROOT / "tests" / "data" / "findings-v2.biperc")
    assert [(finding.left, finding.right, finding.density) for finding in findings] == [
        ([*range(8)], [*range(6)], 1)
    ]


@pytest.mark.parametrize("options", [{"effort": 0}, {"effort": float("nan")}, {"top": -1}, {"seed": "x"}])
def test_bad_arguments(women, options):
    with pytest.raises(biperc.InputError, match=next(iter(options))):
        biperc.discover(women, **options)


def test_the_commands(cli, found, tmp_path):
    summary = cli("discover", IMPORTS).stdout
    assert f"{found[0].evidence}" in summary
    cli(*words_of(summary.splitlines()[-1].removeprefix("Next: biperc ")))
    assert biperc.load(tmp_path / "findings.biperc") == found
    assert "Findings in" in (tmp_path / "findings.html").read_text("utf-8")
    line = cli("query", "findings.biperc", "--left", found[1].left[0], "--format", "jsonl").stdout
    row = next(row for row in map(json.loads, line.splitlines()) if row["id"] == 1)
    assert (
        " ".join(row) == "id left right alpha beta max_chance score density expected_density folded key label"
    )
    words = ["-a", row["alpha"], "-b", row["beta"], "--max-chance", row["max_chance"], "--format", "jsonl"]
    again = map(json.loads, cli("detect", IMPORTS, *words, "--rank").stdout.splitlines())
    assert (row["left"], row["right"]) in [(row["left"], row["right"]) for row in again]
    cli("shuffle", IMPORTS, "--seed", 3, "-o", "mixed.csv")
    assert cli("discover", "mixed.csv").stdout.startswith("No finding")
    assert "--effort 0.004 searches further" in cli("discover", IMPORTS, "--effort", 0.001).stderr


@pytest.mark.parametrize("name", ["bicliques", "core", "sweep"])
def test_max_chance_works_wherever_thresholds_do(cli, women, name):
    outputs = [cli(name, women, "-a", 2, "-b", 2, *more).stdout for more in ([], ["--max-chance", 0.4])]
    assert outputs[0] != outputs[1]
    assert "--max-chance must be" in cli(name, women, "-a", 2, "-b", 2, "--max-chance", 5, status=2).stderr


def test_automatic_ranges_follow_the_degrees(women):
    small, tall = (biperc.sweep(graph, "auto", "auto") for graph in (women, lopsided(0, 3000)[0]))
    assert (small.alphas, small.betas) == ([*range(2, 9)], [*range(2, 9)])
    assert (tall.alphas[0], tall.alphas[-1] > 100, tall.betas[-1]) == (2, True, 8)


@pytest.mark.slow
def test_a_sweep_warns_before_a_long_cell():
    from biperc._analysis.sweep import Sweeper
    from biperc._execution.watch import Watch
    from biperc._model.runs import DetectRun

    dense, warnings = biperc.BipartiteGraph(random_edges(0, 200, 200, 0.7)), []
    sweeper = Sweeper(dense, [1, 12], [12], DetectRun(1, 1), warnings.append, skip_slow=True)
    sweeper.run(2, None, Watch())
    assert [cell.status for cell in sweeper.cells.values()] == ["done", "not run"]

    def give_up(text):
        raise KeyError(text)

    with pytest.raises(KeyError, match=r"α=12, β=12 would take about [\d.,]+ (h|days|years)"):
        biperc.sweep(dense, 12, 12, warn=give_up)
    assert [warning.endswith("it is tried.") for warning in warnings] == [True]


def test_a_cell_that_covers_almost_nothing_is_not_suggested():
    crumbs = [
        (left + 3 * block, right + 3 * block)
        for block in range(2)
        for left, right in random_edges(0, 3, 3, 1)
    ]
    assert len(biperc.sweep(crumbs, 2, 2).suggestions) == 1
    assert biperc.sweep(crumbs + [(vertex, vertex) for vertex in range(6, 2000)], 2, 2).suggestions == []
