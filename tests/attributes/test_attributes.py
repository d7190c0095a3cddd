"""Names, attributes and enrichment."""

import json
import random
import statistics

import numpy as np
import pandas as pd
import pytest
from graphs import graphs, random_edges, write_edges
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import biperc
from biperc._attributes.tails import upper_tails

# Three groups of eight users and ten films, and films that one user saw.
EDGES = [
    (8 * block + user, 10 * block + film)
    for block in range(3)
    for user, film in random_edges(block, 8, 10, 0.9)
]
EDGES += [(100 + film, film) for film in range(30, 60)]
FILMS = pd.DataFrame(
    {
        "id": range(61),
        "title": ["Solaris", "Solaris", "Godfather, The", *(f"Film {film}" for film in range(3, 61))],
        "Horror": [int(film < 9 or film == 40) for film in range(61)],
        "genres": ["Drama|War" if 10 <= film < 20 else "" if film == 50 else "Comedy" for film in range(61)],
        "year": [1950 + film for film in range(61)],
    }
)


@pytest.fixture(scope="module")
def found():
    return biperc.find_communities(EDGES, 3, 3, right_table=FILMS, table_split="|")


def holding(found, film):
    [community] = found.containing(right=film)
    return community


def test_what_members_have_in_common(found):
    assert holding(found, 0).highlights[0] == "Horror: 9 of 10, 1.7 expected"
    assert {entry["value"] for entry in holding(found, 10).enriched} == {"Drama", "War"}
    assert holding(found, 10).medians == [
        {"side": "right", "attribute": "year", "side_median": 1979.5, "median": 1964.5}
    ]


@settings(max_examples=40)
@given(st.integers(0, 999))
def test_p_and_q_are_scipys(seed):
    chance = random.Random(seed)
    kinds = {
        film: chance.sample("abcd", chance.randint(0, 2)) + ["e"] * (film < 10 and chance.random() < 0.9)
        for film in range(65)
    }
    table = pd.DataFrame(
        [(film, kind) for film, listed in kinds.items() for kind in listed or [None]], columns=["id", "kind"]
    )
    found = biperc.find_communities(EDGES, 3, 3, right_table=table)
    known = {film for film in range(60) if kinds[film]}
    tails = {}
    for community in found:
        for kind in "abcde":
            having, members = {film for film in known if kind in kinds[film]}, known & set(community.right)
            tails[community.id, kind] = stats.hypergeom.sf(
                len(having & members) - 1, len(known), len(having), len(members)
            )
    corrected = stats.false_discovery_control(list(tails.values()))
    expected = {
        key: pytest.approx((p, q)) for (key, p), q in zip(tails.items(), corrected, strict=True) if q < 0.05
    }
    assert {
        (group.id, entry["value"]): (entry["p"], entry["q"]) for group in found for entry in group.enriched
    } == expected


@pytest.mark.parametrize("prefix", ["", "u"])
def test_a_table_of_the_edges_gives_only_what_is_about_the_vertices(tmp_path, prefix):
    rows = [f"{prefix}{user},{film},Film {film},{'ab'[film < 10]},{'xy'[user < 4]}" for user, film in EDGES]
    (path := tmp_path / "seen.csv").write_text("\n".join(["user,film,title,genre,device", *rows]))
    graph = biperc.read_graph(path, "user", "film")
    found = biperc.find_communities(graph, 3, 3, right_table=path, right_key="film")
    assert {entry["attribute"] for community in found for entry in community.enriched} == {"genre"}
    # With other users it is no table of these edges, so each column counts.
    others = [(f"v{user}", film) for user, film in EDGES]
    found = biperc.find_communities(others, 3, 3, right_table=path, right_key="film")
    assert {entry["attribute"] for community in found for entry in community.enriched} == {
        "user",
        "genre",
        "device",
    }


@pytest.mark.parametrize(("among", "error"), [(5, 1e-13), (60, 1e-12), (3000, 1e-10), (1_000_000, 1e-7)])
def test_tails_are_scipys(among, error):
    chance = np.random.default_rng(among)
    size, total = (among ** chance.random((2, 500))).astype(np.int64)
    count = size * total // among + (40 ** chance.random(500)).astype(np.int64)
    count = np.minimum(count, np.minimum(size, total))
    expected = stats.hypergeom.sf(count - 1, among, total, size)
    assert upper_tails(count, size, total, np.full(500, among)) == pytest.approx(
        expected, rel=error, abs=1e-300
    )


def test_shuffled_attributes_are_not_enriched():
    tables = (FILMS.assign(id=np.random.default_rng(seed).permutation(61)) for seed in range(20))
    runs = [biperc.find_communities(EDGES, 3, 3, right_table=table, table_split="|") for table in tables]
    assert sum(any(community.enriched for community in run) for run in runs) <= 2


def test_ids_stay_the_identity(found):
    assert holding(found, "godfather the").right_names[:3] == FILMS.title[:3].tolist()
    with pytest.raises(
        biperc.UnknownVertexError, match=r"'Solaris' \(id 0\), 'Solaris' \(id 1\). Give an id"
    ):
        found.containing(right="Solaris")
    with pytest.raises(biperc.UnknownVertexError, match=r"Did you mean 'Godfather, The' \(id 2\)"):
        found.containing(right="the godfather")


def test_suggestions_rank_whole_words_and_then_degree():
    edges = [(f"Khan {number}", number) for number in range(9)] + [
        ("Han Solo", 0),
        ("Jiawei Han", 0),
        ("Jiawei Han", 1),
    ]
    with pytest.raises(biperc.UnknownVertexError, match="Did you mean 'Jiawei Han', 'Han Solo', 'Khan"):
        biperc.find_communities(edges, 1, 1).containing(left="han")


@pytest.mark.parametrize("name", ["t.csv", "t.parquet", "t.xlsx", "t.json", "bare.txt"])
def test_a_table_is_read_as_any_other(found, tmp_path, name):
    writers = {
        "t.json": lambda path, index: FILMS.to_json(path, orient="records"),
        "bare.txt": lambda path, index: FILMS.to_csv(path, sep="\t", header=False, index=index),
    }
    writers.get(name, {"t.csv": FILMS.to_csv, "t.parquet": FILMS.to_parquet}.get(name, FILMS.to_excel))(
        tmp_path / name, index=False
    )
    again = biperc.find_communities(EDGES, 3, 3, right_table=tmp_path / name, table_split="|")
    assert [(community.right_names, [entry["p"] for entry in community.enriched]) for community in again] == [
        (community.right_names, [entry["p"] for entry in community.enriched]) for community in found
    ]


def test_missing_ids_are_counted_and_a_table_of_strangers_is_refused():
    graph = biperc.read_graph(EDGES, right_table=FILMS[:40].set_index("id").title)
    assert "40 of 60 right vertices found, so 20 have only their ids" in graph.reading
    assert graph.names("right", [2, 59]) == ["Godfather, The", "59"]
    with pytest.raises(
        biperc.InputError, match=r"keys are such as 'Solaris', and the graph's such as '0'.*right_key"
    ):
        biperc.read_graph(EDGES, right_table=FILMS, right_key="title")
    with pytest.raises(biperc.InputError, match="Add `left_table`"):
        biperc.read_graph(EDGES, left_key=1)


def test_names_go_everywhere(found, tmp_path):
    for name in ("r.biperc", "r.graphml", "r.jsonl"):
        found.write(tmp_path / name)
    loaded = biperc.load(tmp_path / "r.biperc")
    assert [(community.right_names, community.enriched, community.medians) for community in loaded] == [
        (community.right_names, community.enriched, community.medians) for community in found
    ]
    row = json.loads((tmp_path / "r.jsonl").read_text().splitlines()[0])
    assert (row["right_names"], row["enriched"], "left_names" in row) == (
        found[0].right_names,
        found[0].enriched,
        False,
    )
    assert biperc.read_graph(tmp_path / "r.graphml") == found.graph
    assert "Godfather, The" in (tmp_path / "r.graphml").read_text()
    assert "Godfather, The" in set(found.to_pandas()["name"])
    assert found.to_networkx().nodes["right", 2]["name"] == "Godfather, The"
    assert "Godfather, The" in [text.get_text() for text in holding(found, 2).plot().texts]
    assert biperc.core(found.graph, 3, 3).names("right")[2] == "Godfather, The"


@settings(max_examples=40)
@given(graphs("small", "sparse"))
def test_the_summary_agrees_with_each_community(edges):
    table = {left: {"age": left * 3 % 7 + 2} for left, _ in edges}
    found = biperc.find_communities(edges, 2, 2, left_table=table or None)
    for row, community in zip(found.summary().itertuples(), found, strict=True):
        assert (row.left_size, row.right_size, row.edges, row.density) == (
            *community.shape,
            len(community.edges()),
            community.density,
        )
        assert row.right_leading == "; ".join(map(str, community.leading("right")))
        assert row.left_median_age == statistics.median(table[left]["age"] for left in community.left)


def test_the_commands(cli, found, tmp_path):
    FILMS.to_csv(tmp_path / "films.csv", index=False)
    tables = ["--right-table", "films.csv", "--table-split", "|"]
    cli("detect", write_edges(tmp_path / "g.csv", EDGES), "-a", 3, "-b", 3, "-o", "r.biperc")
    done = cli(
        "query", "r.biperc", *tables, "--right", "Godfather, The", "--drop-minimal", "--summary", "s.csv"
    )
    assert "Horror: 9 of" in done.stdout
    assert pd.read_csv(tmp_path / "s.csv").attributes[0].startswith("Horror: 9 of 10")
    assert (
        "it is the input"
        in cli("core", "g.csv", "-a", 2, "-b", 2, *tables, "-o", "films.csv", status=2).stderr
    )
    assert "Film " in cli("butterflies", "g.csv", *tables).stdout
    assert "Godfather" in cli("bicliques", "g.csv", *tables, "--right", 2, "--format", "csv").stdout


def test_the_summary_of_a_large_community():
    found = biperc.find_communities(random_edges(0, 400, 300, 0.1), 1, 1)
    [row] = found.summary().itertuples()
    assert (row.density, row.expected_density) == pytest.approx((found[0].density,) * 2)


def test_values_that_look_alike_are_pointed_out(women):
    table = {
        f"E{event}": {"kind": "Ball" if event == 3 else ["ball", "tea"][event % 2]} for event in range(1, 15)
    }
    assert "'ball' and 'Ball' count as two values" in biperc.read_graph(women, right_table=table).reading
