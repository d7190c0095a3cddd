"""One graph in every container and layout; and advice that works when it is followed."""

import csv
import datetime
import io
import json
import random
import re

import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import pytest
import xlsxwriter
from conftest import words_of
from graphs import NASTY
from hypothesis import given, settings
from hypothesis import strategies as st

import biperc

PLANTS = [
    "Acer",
    "Bellis",
    "Cirsium",
    "Daucus",
    "Érica",
    "Fragaria",
    "Geum",
    "Hedera",
    "Iris",
    "Juncus",
    "Knautia",
    "Lotus",
]
INSECTS = ["Apis", "Bombus", "Colias", "Dasypoda", "Eristalis", "Formica", "Gryllus", "Halictus"]
SEPARATORS = {"csv": ",", "tsv": "\t", "txt": ";"}


def counts_of(seed):
    """Sparse, with no empty row or column."""
    chance = random.Random(seed)
    counts = [[chance.randint(1, 9) * (chance.random() < 0.3) for _ in INSECTS] for _ in PLANTS]
    for row, line in enumerate(counts):
        line[row % len(INSECTS)] = line[row % len(INSECTS)] or 2
    return counts


def edges_of(counts):
    return {
        (p, i) for p, row in zip(PLANTS, counts, strict=True) for i, n in zip(INSECTS, row, strict=True) if n
    }


def laid_out(layout, counts, margins, gap):
    named = list(zip(PLANTS, counts, strict=True))
    lists = {plant: [insect for insect, n in zip(INSECTS, row, strict=True) if n] for plant, row in named}
    if layout == "edges":
        return [
            ["plant", "insect", "visits"],
            *([p, i, counts[PLANTS.index(p)][INSECTS.index(i)]] for p, i in sorted(edges_of(counts))),
        ]
    if layout == "several":
        return [["plant", "insects"], *([plant, "|".join(insects)] for plant, insects in lists.items())]
    if layout == "lists":
        return [[plant, *insects] for plant, insects in lists.items()]
    rows = [["plant", *INSECTS], *([plant, *(n or gap for n in row)] for plant, row in named)]
    if margins:
        rows = [[*row, total] for row, total in zip(rows, ["Total", *map(sum, counts)], strict=True)]
        rows.append(["Total", *map(sum, zip(*counts, strict=True)), sum(map(sum, counts))])
    return rows


def save(path, rows, title, encoding):
    """Returns the number of cells that the file has."""
    kind, width = path.suffix[1:], max(map(len, rows))
    if kind in ("parquet", "feather", "json", "jsonl"):
        names, *body = rows
        records = [
            {name: None if cell in ("", "NA") else cell for name, cell in zip(names, row, strict=True)}
            for row in body
        ]
        if kind.startswith("json"):
            path.write_text(
                json.dumps(records, indent=1)
                if kind == "json"
                else "".join(json.dumps(record) + "\n" for record in records)
            )
        else:
            (pyarrow.parquet.write_table if kind == "parquet" else pyarrow.feather.write_feather)(
                pa.Table.from_pylist(records), path
            )
        return len(rows) * width
    rows = [["Visits seen in May"], [], *rows] if title else rows
    if kind == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return sum(map(bool, rows)) * width
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=SEPARATORS[kind]).writerows(rows)
    return sum(map(len, rows))


@settings(max_examples=300)
@given(
    st.integers(0, 999),
    st.sampled_from(["edges", "matrix", "several", "lists"]),
    st.sampled_from([*SEPARATORS, "xlsx", "parquet", "feather", "json", "jsonl"]),
    st.tuples(st.booleans(), st.sampled_from([0, "", "NA"])),
    st.tuples(st.booleans(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])),
)
def test_one_graph_in_every_container_and_layout(tmp_path, seed, layout, kind, matrix_style, file_style):
    counts, typed = counts_of(seed), kind not in (*SEPARATORS, "xlsx")
    layout = "several" if typed and layout == "lists" else layout
    title = file_style[0] and layout != "lists"
    cells = save(
        path := tmp_path / f"g.{kind}", laid_out(layout, counts, *matrix_style), title, file_style[1]
    )
    remedy = {"several": {"split": "|"}, "lists": {"format": "adjlist"}}.get(layout, {})
    try:
        graph = biperc.read_graph(path)
        right, said = set(graph.edges()) == edges_of(counts), " ".join(graph.doubts)
    except biperc.InputError as error:
        right, said = False, str(error)
    assert right or (remedy and all(f'{name}="{value}"' in said for name, value in remedy.items())), said
    graph = biperc.read_graph(path, **remedy)
    assert set(graph.edges()) == edges_of(counts)
    assert sum(graph.account.values()) == cells, graph.account


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


COUNTS = counts_of(1)
EDGES, MATRIX = edges_of(COUNTS), laid_out("matrix", COUNTS, False, 0)
CELLS = [[row[0], name, count] for row in MATRIX[1:] for name, count in zip(INSECTS, row[1:], strict=True)]
PAIRS = sorted(EDGES)
DOUBTFUL = {
    "a full column": text(
        [*row, height] for row, height in zip(MATRIX, ["height", *range(20, 32)], strict=True)
    ),
    "a full row": text([*MATRIX, ["body length", *range(20, 28)]]),
    "votes": text([count or -1 for count in row] for row in MATRIX),
    "a word in a cell": text(MATRIX).replace(",0,", ",rain,", 1),
    "listed zeros": text([["plant", "insect", "visits"], *CELLS]),
    "a number for each row": text(
        [["record", "plant", "insect"], *([f"r{n}", *pair] for n, pair in enumerate(PAIRS))]
    ),
    "a date between": text(
        [["plant", "day", "insect"], *([p, f"2024-05-0{n % 3 + 1}", i] for n, (p, i) in enumerate(PAIRS))]
    ),
    "lists in cells": text(laid_out("several", COUNTS, False, 0)),
    "R's missing value": text([["plant", "insect"], *PAIRS, ["Acer", "NA"]]),
    "either direction": text(pair if n % 2 == 0 else pair[::-1] for n, pair in enumerate(PAIRS)),
}


@pytest.mark.usefixtures("with_flags")
@pytest.mark.parametrize("case", DOUBTFUL)
def test_advice_works_when_it_is_pasted(tmp_path, case):
    (path := tmp_path / "g.csv").write_text(DOUBTFUL[case], "utf-8")
    try:
        [said] = biperc.read_graph(path).doubts
    except biperc.InputError as error:
        said = str(error)
    pasted = re.search(r"(--(skip-incomplete|undirected) ?|--[\w-]+ (['\"][^'\"]*['\"]|[\w-]+) ?)+", said)[0]
    options, words = {}, iter(words_of(pasted))
    for word in words:
        name = word[2:].replace("-", "_").removesuffix("_column")
        options[name] = name in ("skip_incomplete", "undirected") or next(words)
    graph = biperc.read_graph(
        path, **options | ({"min_weight": float(options["min_weight"])} if "min_weight" in options else {})
    )
    assert (set(graph.edges()), graph.doubts) == (EDGES, ())


def read(content, **options):
    return biperc.read_graph(io.StringIO(content), **options)


def test_labels_in_several_parts():
    rows = [
        ["", "", *["Fam"] * 8],
        ["genus", "species", *INSECTS],
        *([row[0], "sp.", *row[1:]] for row in MATRIX[1:]),
    ]
    expected = {(f"{plant} sp.", f"Fam {insect}") for plant, insect in EDGES}
    assert (
        set(read(text(rows)).edges())
        == set(read(text(rows), header_rows=2, label_columns=2).edges())
        == expected
    )
    assert read(text(rows), drop_columns="Apis", drop_rows=["Acer", "Geum sp."]).shape == (10, 7)


def test_a_total_can_be_kept_and_a_wrong_name_is_refused():
    totals = text(laid_out("matrix", COUNTS, True, 0))
    assert [read(totals).shape, read(totals, drop_columns="none", drop_rows="none").shape] == [
        (12, 8),
        (13, 9),
    ]
    for options, message in (
        ({"drop_columns": "Sum"}, "no column 'Sum'"),
        ({"drop_rows": "Sum"}, "no row starts"),
    ):
        with pytest.raises(biperc.InputError, match=message):
            read(totals, **options)


def test_a_column_that_only_renames_the_first_is_passed_over():
    rows = [["plantId", "plantName", "insectId"], *([PLANTS.index(p), p, INSECTS.index(i)] for p, i in PAIRS)]
    assert read(text(rows)).side_names == ("plantId", "insectId")


def test_a_layout_is_judged_on_late_rows_too():
    early = [[f"p{n}", 1, 0, 0, 1] for n in range(30_000)]
    assert read(text([["", *"abcd"], *early])).n_edges == 60_000
    with pytest.raises(biperc.InputError, match="line 30002"):
        read(text([["", *"abcd"], *early, ["last", 1, "oops", 0, 0]]))
    zeros = [["user", "item", "count"], *([n % 997, n % 89 + 1000, n < 29_999] for n in range(30_000))]
    assert "weight of 0" in read(text(zeros).replace("True", "1").replace("False", "0")).doubts[0]


def test_baskets():
    baskets = [row[1:] for row in laid_out("lists", COUNTS, False, 0)] * 2
    expected = {(number, item) for number, basket in enumerate(baskets, 1) for item in basket}
    padded = [[*basket, *[""] * (8 - len(basket))] for basket in baskets]
    heads = [f"Item {n}" for n in range(1, 9)]
    for rows in (
        baskets,
        padded,
        [heads, *padded],
        [["Item(s)", *heads], *([len(basket), *row] for basket, row in zip(baskets, padded, strict=True))],
    ):
        assert set(read(text(rows)).edges()) == expected
    counted = read("a x:2 y:1\nb x:1 z\n", format="adjlist", count_separator=":", min_weight=2)
    assert list(counted.edges()) == [("a", "x")]
    assert list(read("u,v\na,\"['x', 'y']\"\nb,[]\n", split=",").edges()) == [("a", "x"), ("a", "y")]
    assert list(read("a,x\na,x\nb,x\n", min_count=2).edges()) == [("a", "x")]


@pytest.mark.parametrize(
    ("weights", "kept"), [('"1,230" 900 "12,300"', 2), ("1.230.000 900 1.230", 2), ('"999,5" 900 1000', 1)]
)
def test_thousands(weights, kept):
    rows = text([["u", "v", "weight"], *zip("abc", "xyz", weights.split(), strict=True)])
    assert read(rows, min_weight=1000).n_edges == kept


def test_json():
    lists = {row[0]: row[1:] for row in laid_out("lists", COUNTS, False, 0)}
    nodes = [{"id": name, "bipartite": int(name in INSECTS)} for name in PLANTS + INSECTS]
    places = {node["id"]: place for place, node in enumerate(nodes)}
    for document in (
        lists,
        {plant: dict.fromkeys(insects, 1.5) for plant, insects in lists.items()},
        PAIRS,
        {
            "page": 1,
            "results": [
                {"plant": plant, "insects": [{"name": name} for name in insects]}
                for plant, insects in lists.items()
            ],
        },
        {"nodes": nodes, "edges": [{"source": insect, "target": plant} for plant, insect in PAIRS]},
        {
            "nodes": nodes,
            "links": [{"source": places[plant], "target": places[insect]} for plant, insect in PAIRS],
        },
        {"incidences": [{"edge": insect, "node": plant} for plant, insect in PAIRS]},
    ):
        file = io.StringIO(json.dumps(document))
        file.name = "g.json"
        assert set(biperc.read_graph(file).edges()) == EDGES
    with pytest.raises(biperc.InputError, match="cut off"):
        read(json.dumps([{"a": 1, "b": 2}] * 3, indent=1)[:-9])


def test_parquet_folders_and_indexes(tmp_path):
    frame = pd.DataFrame(PAIRS, columns=["plant", "insect"]).assign(visits=1)
    frame.to_parquet(tmp_path / "parts", partition_cols=["insect"], index=False)
    assert set(biperc.read_graph(tmp_path / "parts", "plant", "insect").edges()) == EDGES
    for number, table in enumerate(
        (
            frame.set_index("plant"),
            frame.set_index(["plant", "insect"]),
            frame.iloc[::-1].rename_axis("record"),
            frame.sample(frac=1, random_state=0),
        )
    ):
        table.to_parquet(path := tmp_path / f"{number}.parquet")
        assert set(biperc.read_graph(path).edges()) == set(biperc.read_graph(table).edges()) == EDGES


@pytest.mark.floors
@pytest.mark.filterwarnings("error::DeprecationWarning:biperc")
def test_merged_cells_and_error_cells(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "g.xlsx") as book:
        edges, matrix = book.add_worksheet(), book.add_worksheet()
        edges.merge_range("A1:B1", "Visits in May")
        edges.write_column("B2", ["insect", "Apis", "Bombus"])
        edges.write("A2", "plant")
        edges.merge_range("A3:A4", "Acer")
        for number, row in enumerate(MATRIX):
            matrix.write_row(number, 0, row)
        matrix.write_formula("C3", "=1/0", None, "#DIV/0!")
    assert list(biperc.read_graph(path, sheet=1).edges()) == [("Acer", "Apis"), ("Acer", "Bombus")]
    with pytest.raises(biperc.InputError, match="row 3: the matrix cell '#DIV/0!'"):
        biperc.read_graph(path, sheet=2)


def test_what_people_hand_to_mlxtend():
    frame = pd.DataFrame(PAIRS, columns=["plant", "insect"]).assign(visits=2)
    lists, wide = frame.groupby("plant").insect.apply(list), frame.set_index(["plant", "insect"]).unstack()
    one_hot = pd.crosstab(frame.plant, frame.insect).astype(bool).rename_axis(index=None, columns=None)
    for source in (
        lists,
        lists.to_dict(),
        lists.map(set).reset_index(),
        wide,
        wide.fillna(0).visits,
        one_hot,
        one_hot.astype(pd.SparseDtype(bool, False)),
        one_hot.astype(int),
        frame.set_index("plant").insect,
    ):
        assert set(biperc.read_graph(source).edges()) == EDGES
    numbered = {(list(lists.index).index(plant), insect) for plant, insect in EDGES}
    for source in (
        lists.tolist(),
        lists.reset_index(drop=True),
        one_hot.reset_index(drop=True),
        map(frozenset, lists),
    ):
        assert set(biperc.read_graph(source).edges()) == numbered
    assert biperc.read_graph([["a", "b", "c"], ["a", "b", "d"]], format="baskets").shape == (2, 4)
    assert list(biperc.read_graph([(1, 2), (3, 2), (2, 1)], undirected=True, min_count=2).edges()) == [(1, 2)]


@pytest.mark.parametrize("kind", ["csv", "tsv", "jsonl", "parquet", "xlsx", "graphml", "gexf"])
def test_what_is_written_reads_back(cli, tmp_path, kind):
    labels = [label for label in NASTY if "\x1b" not in label] + [
        "'=x",
        "# one",
        "#two",
        "%",
        "// three",
        "+1",
        "NA",
        "'plain",
    ]
    edges = {(left, right) for left in labels for right in labels[::3]}
    (tmp_path / "in.jsonl").write_text(
        "".join(json.dumps({"u": left, "v": right}) + "\n" for left, right in edges)
    )
    cli("core", "in.jsonl", "-a", 1, "-b", 1, "-o", f"out.{kind}")
    assert set(biperc.read_graph(tmp_path / f"out.{kind}").edges()) == edges


def test_times_keep_their_meaning(tmp_path):
    midnight = datetime.datetime(2024, 5, 1, tzinfo=datetime.UTC)
    table = pa.table({"zoned": [midnight] * 2, "fine": pa.array([1, 2], pa.timestamp("ns"))})
    pyarrow.parquet.write_table(table, tmp_path / "g.parquet")
    assert list(biperc.read_graph(tmp_path / "g.parquet").edges()) == [
        ("2024-05-01 00:00:00+00:00", f"1970-01-01 00:00:00.00000000{digit}") for digit in (1, 2)
    ]


def test_info_shows_the_account(cli, tmp_path):
    (tmp_path / "g.csv").write_text(text(laid_out("matrix", COUNTS, True, "NA")), "utf-8")
    done = cli("info", "g.csv", "--missing", "NA", "--drop-rows", "Acer", "--drop-rows", "Total")
    assert re.search(r"20 +left out: dropped as asked", done.stdout)
    assert "Check: 'NA'" in cli("info", "g.csv").stderr


def test_small_files_that_would_swell(tmp_path, monkeypatch):
    monkeypatch.setattr("biperc._reading.source.streams.default_memory_limit", lambda: 1 << 30)
    items = "|".join(map(str, range(20_000)))
    with pytest.raises(biperc.InputError, match="limit"):
        read(f"u,v\n{items},{items}\n", split="|")
    with pyarrow.parquet.ParquetWriter(
        path := tmp_path / "g.parquet", pa.schema({"u": pa.int8(), "v": pa.int8()})
    ) as writer:
        for _ in range(40):
            writer.write_table(pa.table({name: pa.nulls(1 << 20, pa.int8()) for name in "uv"}))
    with pytest.raises(biperc.InputError, match="expands more than"):
        biperc.read_graph(path)
    with pytest.raises(biperc.InputError, match="nested too deeply"):
        read("[" * 10**5, format="json")


def test_a_title_over_baskets_is_named():
    baskets = "milk,tea,jam,oil\ntea,jam\nmilk\noil,jam,milk\nmilk,jam\n" * 3
    graph = read(f"Sales of last spring\n\n{baskets}", format="baskets")
    assert "If that is a title or a header, use `skip_rows=1`" in graph.reading
    assert read(f"Sales of last spring\n\n{baskets}", format="baskets", skip_rows=1).shape == (15, 4)


def test_weights_are_not_taken_for_a_side():
    graph = read(text([["visits", "plant", "insect"], *([count, p, i] for p, i, count in CELLS if count)]))
    assert set(graph.edges()) == EDGES


def test_a_matrix_needs_no_row_names():
    graph = read(text(row[1:] for row in MATRIX))
    assert {(PLANTS[row - 1], name) for row, name in graph.edges()} == EDGES


def test_the_note_says_how_to_have_names_for_ids():
    rows = ([PLANTS.index(p), p, f"i{INSECTS.index(i)}", i] for p, i in PAIRS)
    content = text([["plantId", "plantName", "insectId", "insectName"], *rows])
    assert '`left_column="plantName", right_column="insectName"` would show names' in read(content).reading
    assert set(read(content, left="plantName", right="insectName").edges()) == EDGES


def test_tables_that_are_nearly_all_gaps(tmp_path):
    with pytest.raises(biperc.InputError, match="5,000 records have 5,000 different keys"):
        read(json.dumps([{f"key {number}": "tea"} for number in range(5000)]))
    nothing = pa.nulls(10**9)
    pyarrow.feather.write_feather(
        pa.table({"u": nothing, "v": nothing}), tmp_path / "g.feather", chunksize=10**9
    )
    items = pa.ListArray.from_arrays([0, 1 << 26], pa.nulls(1 << 26, pa.int8()))
    pyarrow.parquet.write_table(pa.table({"u": [1], "v": items}), tmp_path / "g.parquet")
    for name in ("g.feather", "g.parquet"):
        with pytest.raises(biperc.InputError, match="expands more than"):
            biperc.read_graph(tmp_path / name)


@pytest.mark.parametrize("option", ["header_rows", "label_columns"])
def test_headings_must_leave_a_matrix(option):
    with pytest.raises(biperc.InputError, match="leaves no cell for the matrix"):
        read(text(MATRIX), **{option: 99})


@pytest.mark.parametrize("cell", ["{}|Apis", "{}"])
def test_a_constant_column_is_never_preferred_as_a_side(cell):
    rows = ([plant, cell.format(insect), "checked"] for plant, insect in zip(PLANTS, INSECTS, strict=False))
    assert read(text([["title", "genres", "remarks"], *rows])).side_names == ("title", "genres")
