"""Which record each edge came from: how that is read, carried, written and stored."""

import io
import json
import pickle
import random
import zipfile
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import biperc

PAPERS = [
    (["Ada", "Bo"], ["ice", "sea"]),
    (["Ada", "Bo"], ["ice", "sea"]),
    (["Bo", "Cy", "Di"], ["sea", "salt"]),
    (["Di"], ["rock", "salt", "sand"]),
]
EXPECTED = Counter(frozenset((a, k) for a in left for k in right) for left, right in PAPERS)
ROWS = [(f"p{n}", a, k) for n, (left, right) in enumerate(PAPERS) for a in left for k in right]
TEXTS = {
    "split.csv": (
        "authors,words\n" + "".join(f"{';'.join(a)},{';'.join(k)}\n" for a, k in PAPERS),
        {"split": ";", "delimiter": ","},
    ),
    "lists.jsonl": ("".join(json.dumps({"a": a, "k": k}) + "\n" for a, k in PAPERS), {}),
    "tagged.ris": (
        "".join(
            "TY  - JOUR\n"
            + "".join(f"AU  - {name}\n" for name in a)
            + "".join(f"KW  - {word}\n" for word in k)
            + "ER  - \n"
            for a, k in PAPERS
        ),
        {"left": "AU", "right": "KW"},
    ),
    "long.csv": (
        "paper,author,word\n" + "".join(",".join(row) + "\n" for row in ROWS),
        {"record_column": "paper"},
    ),
    "headless.csv": ("".join(",".join(row) + "\n" for row in ROWS), {"record_column": 1, "header": False}),
    "an_author_a_row.csv": (
        "author,words,paper\n"
        + "".join(f"{a},{';'.join(k)},{n}\n" for n, (left, k) in enumerate(PAPERS) for a in left),
        {"record_column": "paper", "split": ";", "delimiter": ","},
    ),
}


def records(graph):
    edges, lists = list(graph.edges()), graph._model.records.lists()
    return Counter(frozenset(edges[edge] for edge in lists.at(place)) for place in range(lists.size))


def read(text, **options):
    return biperc.read_graph(io.StringIO(text), **options)


def frame(rows=ROWS):
    return pd.DataFrame(rows, columns=["paper", "author", "word"])


@pytest.fixture
def graph():
    return biperc.read_graph(frame(), record_column="paper")


@pytest.fixture
def log():
    timed = frame().assign(time=[1_700_000_000 + 3600 * int(row[0][1]) for row in ROWS])
    return biperc.read_graph(timed, record_column="paper", time_column="time")


@pytest.mark.parametrize("name", TEXTS)
def test_each_layout_gives_the_same_records(tmp_path, graph, name):
    text, options = TEXTS[name]
    (tmp_path / name).write_text(text)
    found = biperc.read_graph(tmp_path / name, **options)
    assert records(found) == EXPECTED
    assert found == graph
    assert "4 records" in found.reading


def test_a_matrix_can_have_a_column_of_records():
    text = "who,visit,tea,jam,oil\nAda,v1,1,1,0\nBo,v1,1,1,0\nCy,v2,0,1,1\n"
    found = read(text, format="matrix", record_column="visit", drop_columns="visit")
    assert sorted(map(len, records(found))) == [2, 4]


@pytest.mark.parametrize(
    "text", ["a,k\nAda,ice;sea\nBo,ice;salt\n", "a,k\nAda;Bo,ice\nCy;Di,ice\nBo,ice;sea\nAda;Ada,ice;sea\n"]
)
def test_no_row_with_several_on_both_sides_means_no_records(text):
    assert read(text, split=";", delimiter=",").n_records is None


def test_neither_the_order_of_rows_nor_the_names_of_records_matter(graph):
    rows = [(paper[::-1], *pair) for paper, *pair in random.Random(0).sample(ROWS, len(ROWS))]
    other = biperc.read_graph(frame(rows + rows[:3]), record_column="paper")
    assert other == graph == pickle.loads(pickle.dumps(graph))
    assert other._model.values_digest() == graph._model.values_digest()


def test_other_records_make_another_graph(graph):
    merged = biperc.read_graph(frame().replace("p3", "p2"), record_column="paper")
    assert list(merged.edges()) == list(graph.edges())
    assert graph not in (merged, biperc.BipartiteGraph(graph.edges()))
    assert merged._model.values_digest() != graph._model.values_digest()


def test_a_part_keeps_its_records(graph):
    kept = graph.with_edges(np.array([left != "Di" for left, _ in graph.edges()]))
    assert kept.n_records == 3
    assert kept == biperc.read_graph(frame(), record_column="paper", where="author!=Di")
    assert graph.with_edges(np.zeros(graph.n_edges, bool)).n_records == 0
    frequent = biperc.read_graph(frame(), record_column="paper", min_count=2)
    assert sorted(map(len, records(frequent).elements())) == [1, 2, 4, 4]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,k,id\nAda,ice,1\n", {"record_column": "paper"}, "no column 'paper'. Give `record_column` one of"),
        ("a,k,id\nAda,ice,1\nBo,ice,\n", {"record_column": "id"}, "line 3: 'id' names no record"),
        ("a,k,id\nAda,ice,1\n", {"record_column": "a", "left": "a"}, "both a side and the records"),
        ("a,k\nAda,ice\n", {"record_column": "k"}, "both a side and the records"),
        ('{"a": "x", "k": "y", "id": [1]}\n' * 2, {"record_column": "id"}, "holds lists"),
        ('*Vertices 2 1\n1 "a"\n2 "b"\n*Edges\n1 2\n', {"record_column": "id"}, "does not apply"),
    ],
)
def test_bad_use_is_refused(text, options, message):
    with pytest.raises(biperc.InputError, match=message):
        read(text, **options)


def test_a_column_of_one_value_is_doubted_and_gaps_can_be_skipped():
    found = read("a,k,id\nAda,ice,1\nBo,ice,1\nBo,sea,\n", record_column="id", skip_incomplete=True)
    assert found.n_edges == 2
    assert "has one value" in found.doubts[0]


def sides_of(graph, side):
    return Counter(frozenset(edge[side] for edge in record) for record in records(graph).elements())


def test_a_shuffle_deals_out_whole_lists(graph):
    shuffles = [biperc.shuffled(graph, seed) for seed in range(6)]
    assert len({mixed._model.digest() for mixed in shuffles}) > 2
    for mixed in shuffles:
        assert [sides_of(mixed, side) for side in (0, 1)] == [sides_of(graph, side) for side in (0, 1)]
        for record in records(mixed):
            assert len(record) == len({a for a, _ in record}) * len({k for _, k in record})


def test_a_sparse_record_stays_sparse_in_a_shuffle():
    rows = [(study, f"gene{study}{n}", f"trait{study}{n}") for study in "abc" for n in range(50)]
    assert biperc.shuffled(frame(rows), 1, record_column="paper").n_edges == 150


@pytest.mark.parametrize("suffix", ["csv", "tsv", "jsonl", "parquet", "xlsx"])
def test_a_shuffle_reads_back_with_its_records(tmp_path, log, suffix):
    text, options = TEXTS["split.csv"]
    path = tmp_path / f"mixed.{suffix}"
    for source, more in ((read(text, **options), {}), (log, {"time_column": "time"})):
        biperc.write_graph(mixed := biperc.shuffled(source, 3), path)
        assert biperc.read_graph(path, **more) == mixed


def test_a_table_of_edges_has_no_records_that_nobody_asked_for(tmp_path):
    text, options = TEXTS["split.csv"]
    biperc.write_graph(found := read(text, **options), tmp_path / "edges.csv")
    assert pd.read_csv(tmp_path / "edges.csv").shape == (found.n_edges, 2)


def test_a_saved_result_keeps_them(tmp_path, graph, log):
    for source in (graph, log):
        biperc.discover(source).write(tmp_path / "found.biperc")
        assert biperc.load(tmp_path / "found.biperc").graph == source
    biperc.find_communities(log, 2, 2).write(tmp_path / "plain.biperc")
    assert records(biperc.load(tmp_path / "plain.biperc").graph) == EXPECTED


def test_the_sample_of_version_5_opens():
    found = biperc.load(ROOT / "tests" / "data" / "records-v5.biperc")
    assert (found.graph.n_records, len(found), found[0].records) == (206, 1, 6)


@pytest.mark.parametrize(
    ("member", "change"),
    [
        ("records_start", lambda start: start[:-1]),
        ("records_start", lambda start: start[:0]),
        ("records_start", lambda start: np.insert(start, 1, 0)),
        ("records_edges", lambda edges: edges + 1),
        ("records_edges", lambda edges: edges - 1),
        ("records_edges", np.zeros_like),
        ("records_times", lambda times: times + 1),
        ("records_times", lambda times: times[1:]),
    ],
)
def test_damaged_records_are_refused(tmp_path, log, member, change):
    biperc.discover(log).write(tmp_path / "good.biperc")
    with (
        zipfile.ZipFile(tmp_path / "good.biperc") as good,
        zipfile.ZipFile(tmp_path / "bad.biperc", "w") as bad,
    ):
        for name in good.namelist():
            with bad.open(name, "w") as file:
                if name == f"{member}.npy":
                    np.save(file, change(np.load(good.open(name))))
                else:
                    file.write(good.read(name))
    with pytest.raises(biperc.InputError, match="damaged"):
        biperc.load(tmp_path / "bad.biperc")


def test_the_commands(cli, tmp_path):
    (tmp_path / "long.csv").write_text(TEXTS["long.csv"][0])
    assert "from 4 records" in cli("info", "long.csv", "--record-column", "paper").stdout
    assert "--record-column paper" in cli("shuffle", "long.csv", "--record-column", "paper").stdout
    assert "hold no records" in cli("shuffle", "long.csv", "--record-column", "paper", "-o", "s.gexf").stderr
    cli("shuffle", "long.csv", "--record-column", "paper", "-o", "mixed.csv")
    assert json.loads(cli("info", "mixed.csv", "--format", "json").stdout)["records"] == 4
