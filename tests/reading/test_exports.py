"""Wide exports: which columns, which rows, what is in a cell, and which table."""

import datetime
import gzip
import io
import json
import random
import re
import sqlite3
import threading
from collections import Counter
from contextlib import closing

import networkx
import numpy as np
import pandas
import pytest
from advice import first_advice
from conftest import words_of
from hypothesis import given
from hypothesis import strategies as st

import biperc

chance = random.Random(0)
BUYERS, ITEMS = (
    [f"buyer {number}" for number in range(30)],
    ["tea", "jam", "ham", "figs", "rye", "oats", "cod"],
)
ORDERS = [
    (
        chance.choice(BUYERS),
        chance.choice(ITEMS),
        chance.randint(1, 5),
        chance.choice(["NY", "NJ", "CT", ""]),
        datetime.date(2024, 3, 1 + number % 28),
    )
    for number in range(90)
]
NAMES = ["buyer", "item", "stars", "state", "day"]
EDGES = {order[:2] for order in ORDERS}


def csv_text(names, rows):
    return pandas.DataFrame(rows, columns=names).to_csv(index=False, lineterminator="\n")


def read(content, **options):
    return biperc.read_graph(io.StringIO(content), **options)


def edges_of(graph):
    return set(graph.edges())


def database(path, tables):
    with closing(sqlite3.connect(path)) as connection:
        for name, frame in tables.items():
            frame.to_sql(name, connection, index=False)
    return path


@pytest.fixture(scope="module")
def containers(tmp_path_factory):
    folder, frame = tmp_path_factory.mktemp("orders"), pandas.DataFrame(ORDERS, columns=NAMES)
    frame.to_csv(folder / "o.csv", index=False)
    frame.to_parquet(folder / "o.parquet")
    frame.to_excel(folder / "o.xlsx", index=False)
    frame.astype({"day": str}).to_json(folder / "o.jsonl", orient="records", lines=True)
    database(folder / "o.db", {"orders": frame.astype({"day": str})})
    network = networkx.MultiDiGraph(
        (*order[:2], dict(zip(NAMES[2:], order[2:], strict=True))) for order in ORDERS
    )
    return [frame, network, *folder.iterdir()]


CONDITIONS = [
    (["stars>=4"], lambda stars, state, day: stars >= 4),
    (["stars < 3", "State=NY,nj"], lambda stars, state, day: stars < 3 and state in ("NY", "NJ")),
    (["stars=1.0,5"], lambda stars, state, day: stars in (1, 5)),
    (["state!="], lambda stars, state, day: state != ""),
    (["state="], lambda stars, state, day: state == ""),
    (["state!=CT", "day<=2024-03-10"], lambda stars, state, day: state != "CT" and day.day <= 10),
    (["day>2024-03-20T12:00"], lambda stars, state, day: day.day > 20),
]


@pytest.mark.parametrize(("where", "meets"), CONDITIONS, ids=[" ".join(where) for where, _ in CONDITIONS])
def test_where_on_every_kind_of_table(containers, where, meets):
    expected = biperc.BipartiteGraph(order[:2] for order in ORDERS if meets(*order[2:]))
    for source in containers:
        assert biperc.read_graph(source, where=where) == expected, source


def test_where_on_a_matrix_on_lists_and_on_a_column_of_lists():
    matrix = "site,a,b,c,d,year\nx,1,0,2,0,2020\ny,0,3,0,0,2021\nz,0,0,1,1,2020\n"
    graph = read(matrix, format="matrix", where="year=2020", drop_columns="year")
    assert graph == biperc.BipartiteGraph([("x", "a"), ("x", "c"), ("z", "c"), ("z", "d")])
    assert edges_of(read("x a b\ny b\nz c a\n", format="adjlist", where="1!=x,z")) == {("y", "b")}
    frame = pandas.DataFrame({"who": ["x", "y", "z"], "what": list("abc"), "tags": [["p", "q"], ["q"], []]})
    for where, kept in (("tags=p", "x"), ("tags!=p", "yz"), ("tags!=", "xy")):
        assert "".join(biperc.read_graph(frame, "who", "what", where=where).left_labels) == kept


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("stars", "takes a column"),
        ("stars>many", "needs a number or a date"),
        ("rank=1", "no column 'rank'"),
        ("state>3", r"line \d+: '..' in 'state' is no number"),
        ("state=TX", "no row meets.*no row has 'TX'"),
        ("__import__('os').getcwd()=1", "no column"),
    ],
)
def test_a_condition_that_cannot_hold(where, said):
    with pytest.raises(biperc.InputError, match=said):
        read(csv_text(NAMES, ORDERS), where=where)


@given(
    st.lists(
        st.tuples(st.sampled_from("abcAB"), st.lists(st.sampled_from("xyz"), max_size=3), st.integers(1, 3))
    ),
    st.sampled_from([1, 2]),
)
def test_the_edges_that_enough_rows_name(rows, least):
    rows = [("a", ["x", "y"], 3)] * 2 + rows
    text = csv_text(["who", "what", "weight"], [(who, "|".join(what), weight) for who, what, weight in rows])
    named = Counter((who, item) for who, what, weight in rows if weight >= 2 for item in set(what))
    graph = read(text, header=True, split="|", min_weight=2, min_count=least)
    assert edges_of(graph) == {edge for edge, count in named.items() if count >= least}


def with_columns(names, row_of):
    return csv_text(names, [row_of(number, *order) for number, order in enumerate(ORDERS)])


def with_lists(write):
    held = {buyer: [item for who, item in sorted(EDGES) if who == buyer] for buyer, _ in sorted(EDGES)}
    return csv_text(
        ["buyer", "items"],
        [(buyer, write(chance.sample(items, len(items)))) for buyer, items in held.items()],
    )


MATRIX = [[buyer, *(2 * ((buyer, item) in EDGES) for item in ITEMS)] for buyer in BUYERS]
DOUBTFUL = {
    "constants first": with_columns(
        ["shop", "year", *NAMES[:2]], lambda _, *order: ("Main", 2024, *order[:2])
    ),
    "a row id and a time": with_columns(
        ["order_id", "created", *NAMES[:2]], lambda number, *order: (number, f"{order[4]} 10:00", *order[:2])
    ),
    "a flag and a text": with_columns(
        ["verified", "review", "day", *NAMES[:2]],
        lambda number, *order: (
            order[2] > 2,
            f"{'very ' * 12}good, says review {number}",
            order[4],
            *order[:2],
        ),
    ),
    "a column that follows from the first": with_columns(
        ["buyer", "town", "item"], lambda _, *order: (order[0], f"t{order[0][-1]}", order[1])
    ),
    "a kind of row before the item": with_columns(
        ["user_id", "event_type", "product_id"], lambda number, *order: (order[0], f"e{number % 9}", order[1])
    ),
    "lists beside a post's id": csv_text(
        ["post_id", "created", "author", "hashtags"],
        [(number, order[4], order[0], json.dumps([order[1]] * 2)) for number, order in enumerate(ORDERS)],
    ),
    "rows with no item": csv_text(
        ["id", "note", *NAMES[:2]],
        [(number, "ok" * (number > 0), *order[:2]) for number, order in enumerate([*ORDERS, ("Zoe", "")])],
    ),
    "empty ratings": csv_text(
        NAMES[:3], [(buyer, item, "3" * ((buyer, item) in EDGES)) for buyer in BUYERS for item in ITEMS]
    ),
    "a vote on everything": csv_text(
        ["buyer", "item", "answer"],
        [
            (buyer, item, "likes" if (buyer, item) in EDGES else f"no {(ord(item[0]) + int(buyer[6:])) % 9}")
            for buyer, _ in dict(EDGES).items()
            for item in ITEMS
        ],
    ),
    "R's vectors": with_lists(lambda items: f"c({json.dumps(items)[1:-1]})" if items[1:] else items[0]),
    "Python 2's lists": with_lists(lambda items: "[u'" + "', u'".join(items) + "']"),
    "braces": with_lists(lambda items: "{" + ",".join(items) + "}"),
    "blanks": with_lists(" ".join),
    "letter case": csv_text(
        NAMES[:2], [*sorted(EDGES) * 2, *((buyer, item.upper()) for buyer, item, *_ in ORDERS[:9])]
    ),
    "constants around a matrix": csv_text(
        ["label", "Group", "width", *ITEMS], [(0.03, row[0], 7, *row[1:]) for row in MATRIX]
    ),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_the_first_advice_gives_the_right_graph(cli, tmp_path, case):
    (tmp_path / "g.csv").write_text(DOUBTFUL[case], "utf-8")
    said = (
        cli("info", "g.csv", status=2 * ("matrix" in case or "no item" in case))
        .stderr.replace("Error:", "Check:")
        .partition("Check:")[2]
    )
    pasted = re.search(
        r"(--(ignore-case|skip-incomplete) ?|--[\w-]+ (['\"][^'\"]*['\"]|[\w=-]+|,) ?)+", said
    )[0]
    done = cli("core", "g.csv", "-a", 1, "-b", 1, "--format", "jsonl", *words_of(pasted))
    assert {tuple(json.loads(line).values()) for line in done.stdout.splitlines()} == EDGES
    assert "Check:" not in done.stderr


def test_no_worse_pair_is_offered_and_info_shows_the_best(cli, tmp_path):
    (tmp_path / "g.csv").write_text(
        with_columns([*NAMES, "verified"], lambda number, *order: (*order, number % 2 == 0))
    )
    done = cli("info", "g.csv", "--format", "json")
    best, *others = json.loads(done.stdout)["column_pairs"]
    assert "Check:" not in done.stderr
    assert list(best.values()) == ["buyer", "item", len(dict(EDGES)), len(ITEMS), len(EDGES)]
    assert {pair[f"{side}_column"] for pair in others for side in ("left", "right")} == {
        "buyer",
        "item",
        "state",
    }
    assert "The best pairs of columns" in cli("info", "g.csv").stdout


ANSWERS = np.random.default_rng(0).integers(0, 2, (40, 12))
AGREED = {(f"p{row}", f"q{column}") for row, column in zip(*np.nonzero(ANSWERS), strict=True)}


@pytest.mark.parametrize("others", [["year"], [f"note {letter}" for letter in "abcdefghij"]])
def test_answers_among_other_columns(others):
    cells = [
        [2000 + row] if others == ["year"] else [f"{name} {row % 3}" for name in others] for row in range(40)
    ]
    text = csv_text(
        ["id", *others, *(f"q{column}" for column in range(12))],
        [[f"p{row}", *cells[row], *ANSWERS[row]] for row in range(40)],
    )
    assert edges_of(read(text, **dict(first_advice(read(text).doubts[0])))) == AGREED


@pytest.mark.parametrize("corner", ["#OTU ID", "# Pathway"])
def test_a_header_marked_as_a_comment_above_nothing_but_numbers(corner):
    rows = [[corner, *(f"q{column}" for column in range(12))], *([row, *ANSWERS[row]] for row in range(40))]
    graph = read("".join("\t".join(map(str, row)) + "\n" for row in rows))
    assert {(f"p{row}", column) for row, column in graph.edges()} == AGREED


def test_a_degenerate_graph_with_no_better_pair_is_still_doubted():
    rows = [(f"gene{number // 2}", f"chr{number // 20}", "one") for number in range(200)]
    assert "no other two columns" in read(csv_text(["gene", "chromosome", "sample"], rows)).doubts[0]


def test_a_pubmed_export():
    text = "PMID- 1\nTI  - On tea \n      and jam\nAU  - Li A\nAU  - Roy B\n\n"
    text += "PMID- 2\nTI  - On ham\nAU  - Li A\n"
    assert edges_of(read(text)) == {
        ("On tea and jam", "Li A"),
        ("On tea and jam", "Roy B"),
        ("On ham", "Li A"),
    }
    assert edges_of(read(text, left="PMID", right="AU")) == {(1, "Li A"), (1, "Roy B"), (2, "Li A")}


def test_headings_for_a_table_of_names_that_has_none(tmp_path):
    (names := tmp_path / "names.txt").write_text("1|1995|Up|1\n2|1988|Big|0\n")
    graph = read("7 1\n8 2\n7 2\n", right_table=names, right_headings="id,year,title,Comedy")
    assert graph.names("right") == ["Up", "Big"]
    assert [category.name for category in graph._model.tables[1].categories] == ["Comedy"]
    with pytest.raises(biperc.InputError, match="it has 4 columns, and `right_headings` names 2"):
        read("7 1\n8 2\n", right_table=names, right_headings=["id", "year"])


def test_wide_tables_that_need_no_advice():
    boxes = [
        [row[0], *(item * bool(count) for item, count in zip(ITEMS, row[1:], strict=True))] for row in MATRIX
    ]
    assert edges_of(read(csv_text(["who", *(f"Do you buy {item}?" for item in ITEMS)], boxes))) == EDGES
    counts = np.random.default_rng(0).poisson(3, (40, 25))
    graph = read(
        csv_text(
            ["OTU", *(f"s{number}" for number in range(25)), "lineage"],
            [[f"otu{number}", *row, f"k__{number % 5}"] for number, row in enumerate(counts)],
        )
    )
    assert (graph.shape, graph.n_edges, graph.doubts) == ((40, 25), np.count_nonzero(counts), ())


def test_groups_with_their_members_under_several_headings():
    rows = [
        [f"OG{number}", *(f"g{number}{kind}a, g{number}{kind}b" * (kind == number % 3) for kind in range(3))]
        for number in range(12)
    ]
    text = csv_text(["Orthogroup", "mouse", "fly", "worm"], rows)
    with pytest.raises(biperc.InputError, match='`input_format="adjlist", split=","` `header=True`'):
        read(text)
    assert read(text, format="adjlist", split=",", header=True).shape == (12, 24)


def test_dates_compare_only_where_their_order_is_known():
    text = "user,item,day\nAda,tea,{}\nBo,jam,{}\n"
    assert edges_of(read(text.format("2024/03/01", "2024/03/09"), where="day>2024-03-05")) == {("Bo", "jam")}
    unsure = text.format("01/03/2024", "09/03/2024")
    for skipping in (False, True):
        with pytest.raises(biperc.InputError, match="the day or the month first"):
            read(unsure, where="day>2024-03-05", skip_incomplete=skipping)
    assert edges_of(read(unsure, where="day>2024-03-05", time_format="dmy")) == {("Bo", "jam")}


@pytest.mark.parametrize("mark", ["  - ", "\xa0\xa0-\xa0", "  – "])
def test_a_tag_of_ris_that_a_word_processor_has_changed(mark):
    text = f"TY  - JOUR\nTI  - Tides\nAU{mark}Li\nAU  - Roy\nER  - \n"
    assert edges_of(read(text)) == {("Tides", "Li"), ("Tides", "Roy")}


def test_cells_that_hold_quotes_lines_and_separators():
    noted = read(csv_text([*NAMES[:2], "note"], [(*edge, '"Good," she said,\n\nand left') for edge in EDGES]))
    assert edges_of(noted) == EDGES
    listed = read(
        csv_text(["paper", "authors"], [("p", "['Li, A.', 'Roy, B.']"), ("q", "['Li, A.']")]), split=","
    )
    assert edges_of(listed) == {("p", "Li, A."), ("p", "Roy, B."), ("q", "Li, A.")}
    assert edges_of(read("who,what\nAda,TEA\nBo,tea\nCy,tea\n", header=True, ignore_case=True)) == {
        (who, "tea") for who in ("Ada", "Bo", "Cy")
    }


def test_a_database_is_read_whole_and_never_changed(tmp_path):
    name, frame = 'odd"; drop table other; --', pandas.DataFrame(sorted(EDGES), columns=NAMES[:2])
    path = database(tmp_path / "shop data#1.db", {"other": frame[:3], name: frame[:-1]})
    with pytest.raises(biperc.InputError, match=r"the tables 'other', .*`sheet`"):
        biperc.read_graph(path)
    with closing(sqlite3.connect(path)) as writer:
        writer.execute("pragma journal_mode = wal")
        with writer:
            writer.execute('insert into "odd""; drop table other; --" values (?, ?)', max(EDGES))
            writer.execute("create view few as select * from other")
        before = path.read_bytes()
        assert edges_of(biperc.read_graph(path, sheet=name)) == EDGES  # The last row is only in the log.
        assert path.read_bytes() == before
    assert biperc.read_graph(io.BytesIO(gzip.compress(path.read_bytes())), sheet="FEW").n_edges == 3
    assert [file.name for file in tmp_path.iterdir()] == [path.name]
    with pytest.raises(biperc.InputError, match="SQLite cannot read it"):
        biperc.read_graph(io.BytesIO(path.read_bytes()[:5000]), sheet=name)


def test_a_view_without_end_meets_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("biperc._reading.source.streams._ALWAYS_ALLOWED", 0)
    with closing(sqlite3.connect(tmp_path / "g.db")) as connection:
        connection.execute(
            "create view v as with recursive c(n) as (select 1 union all select n + 1 from c) select n, n "
            "from c"
        )
    with pytest.raises(biperc.InputError, match="the limit"):
        biperc.read_graph(tmp_path / "g.db")


def test_json_with_several_tables():
    text = json.dumps(
        {
            "items": [{"name": item, "price": 1} for item in ITEMS],
            "orders": [dict(zip(NAMES, edge, strict=False)) for edge in EDGES],
        }
    )
    with pytest.raises(biperc.InputError, match="'items', 'orders'"):
        read(text)
    assert edges_of(read(text, sheet="orders")) == EDGES
    assert edges_of(read('{"Ada": [{"name": "tea"}], "Bo": [{"name": "jam"}]}')) == {
        ("Ada", "tea"),
        ("Bo", "jam"),
    }


def test_a_10x_folder(tmp_path):
    files = {
        "GSM1_matrix.mtx.gz": "%%MatrixMarket matrix coordinate integer general\n%x\n3 2 3\n1 1 4\n2 2 1\n3 "
        "2 2\n",
        "GSM1_features.tsv.gz": "E1\tCD4\tGene Expression\nE2\tTBCE\tGene Expression\nE3\tTBCE\tGene "
        "Expression\n",
        "GSM1_barcodes.tsv.gz": "AAC-1\nAAG-1\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(gzip.compress(text.encode()))
    graph = biperc.read_graph(tmp_path, min_weight=2)
    assert (edges_of(graph), graph.side_names) == (
        {("CD4", "AAC-1"), ("TBCE (E3)", "AAG-1")},
        ("feature", "barcode"),
    )
    for path in [*tmp_path.glob("*features*"), *tmp_path.glob("*barcodes*")]:
        rows = [line.split("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]
        path.write_bytes(
            gzip.compress("\n".join(",".join(f'"{cell}"' for cell in row) for row in rows).encode())
        )
    assert biperc.read_graph(tmp_path, min_weight=2) == graph
    (tmp_path / "GSM1_barcodes.tsv.gz").write_bytes(gzip.compress(b"AAC-1\n"))
    with pytest.raises(biperc.InputError, match=r"barcodes.*1 lines"):
        biperc.read_graph(tmp_path)


TAGGED = {
    "wos": "\ufeffFN Export\nVR 1.0\nPT J\nAU Li, A\n   Roy, B\nTI On tea\n   and jam\nDE tea; black\n   "
    "jam\nPY 2020\nER\n\n"
    "PT J\nAU Li, A\nTI On ham\nDE tea\nPY 2023\nER\n\nEF\n",
    "ris": "TY  - JOUR\r\nAU  - Li, A\r\nAU  - Roy, B\r\nTI  - On tea\r\nand jam\r\nKW  - tea\r\nblack "
    "jam\r\nPY  - 2020\r\nER  - \r\n\r\n"
    "TY  - JOUR\r\nAU  - Li, A\r\nTI  - On ham\r\nKW  - tea\r\nPY  - 2023\r\nER  -\r\n",
}


@pytest.mark.parametrize(("kind", "keywords"), [("wos", "DE"), ("ris", "KW")])
def test_tagged_exports(kind, keywords):
    assert edges_of(read(TAGGED[kind])) == {
        ("On tea and jam", "Li, A"),
        ("On tea and jam", "Roy, B"),
        ("On ham", "Li, A"),
    }
    early = read(TAGGED[kind], left="AU", right=keywords, where="PY<2021")
    assert edges_of(early) == {(who, word) for who in ("Li, A", "Roy, B") for word in ("tea", "black jam")}
    with pytest.raises(biperc.InputError, match="cut off"):
        read(TAGGED[kind].rpartition("ER")[0])


def test_tables_of_names_and_the_sides_names(tmp_path):
    (names := tmp_path / "names.csv").write_text(
        "title,year,film_id\nUp,2009,1.0\nBig,1988,2.0\nLost,2000,\n"
    )
    graph = read("7 1\n8 2\n7 2\n", right_table=names, left_name="viewers", right_name="films")
    assert (graph.names("right"), graph.side_names) == (["Up", "Big"], ("viewers", "films"))
    assert biperc.read_graph(graph, left_name="people").side_names == ("people", "films") != graph.side_names


def test_one_thread_means_one_in_reading_and_enrichment(tmp_path, monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(
        threading.Thread, "start", lambda thread: (started.append(thread.name), start(thread))
    )
    monkeypatch.setattr("biperc._reading.build.WORTH_A_KERNEL", 1)
    (path := tmp_path / "g.csv").write_text(csv_text(NAMES, ORDERS))
    table = {buyer: {"kind": buyer[-1] + "x", "size": "large"} for buyer in BUYERS}
    biperc.discover(path, effort=0.01, threads=1, left_table=table)
    biperc.find_communities(path, 2, 2, threads=1, left_table=table)
    assert set(started) == {"biperc"}


def _counts(labels, headings, columns=12):
    rows = [[*names, *(chance.randint(1, 900) for _ in range(columns))] for names in labels]
    return csv_text([*headings, *(f"{300 + number}.wt" for number in range(columns))], rows)


def test_dense_counts_under_numbered_headings_are_a_matrix():
    repeating = _counts([[f"family {number % 9}x"] for number in range(40)], ["lineage"])
    described = _counts(
        [[f"K{number}", f"enzyme {number}x"] for number in range(40)], ["function", "description"]
    )
    top, rest = described.split("\n", 1)
    with_types = f"{top}\n#q2:types,categorical{',numeric' * 12}\n{rest}"
    for text in (repeating, described, with_types):
        assert (read(text).shape, read(text).right_labels[0]) == ((40, 12), "300.wt")
    edges = _counts([[chance.choice(BUYERS), chance.choice(ITEMS)] for _ in range(90)], ["buyer", "item"])
    assert read(edges).shape[1] == len(ITEMS)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        (
            "added",
            lambda: f"May {chance.randint(1, 28)}, {chance.randint(1990, 2020)}",
        ),
        ("questions_answered", lambda: chance.randint(10, 90)),
        ("id", lambda: f"3.{chance.randint(10, 90)}e+17"),
    ],
)
def test_what_only_looks_like_a_side_is_not_offered(heading, cell):
    rows = [(number, "x", cell(), buyer, item) for number, (buyer, item, *_) in enumerate(ORDERS)]
    graph = read(csv_text(["row", "kind", heading, "review_profilename", "review_of"], rows))
    assert set(graph.column_pairs[0].values()) == {"review_profilename", "review_of"}
    assert all(heading not in pair.values() for pair in graph.column_pairs)


def test_a_header_may_have_numerals_among_its_words():
    rows = [(buyer, item, *(chance.randint(1, 99) for _ in range(5))) for buyer, item, *_ in ORDERS]
    graph = read(csv_text(["batter", "bowler", "runs", "balls", "outs", "games", "100"], rows))
    assert (graph.side_names, graph.shape[1]) == (("batter", "bowler"), len(ITEMS))


@pytest.mark.parametrize(("between", "first"), [(", ", "A.B."), (" and ", "Ann")])
def test_authors_keep_their_first_names(between, first):
    authors = [f"{surname}, {first}" for surname in ("Li", "Roy", "de Wit", "Öz", "Ek", "Wu")]
    rows = [(f"p{number}x", between.join(chance.sample(authors, 3)), 2020) for number in range(40)]
    text = csv_text(["paper", "Authors", "year"], rows)
    assert read(text, **dict(first_advice(read(text).doubts[0]))).right_labels.tolist() == sorted(authors)


def test_a_title_is_no_list():
    rows = [("x", day, buyer, f"{item} | News") for buyer, item, _, _, day in ORDERS]
    best = read(csv_text(["source", "date", "author", "video_title"], rows)).column_pairs[0]
    assert best == {"left": "author", "right": "video_title"}


def test_common_species_are_not_doubted_as_columns_either():
    species = ["".join(chance.choices("ACGT", k=12)) for _ in range(250)]
    rows = [
        (f"site{site}x", 90 + site, *(chance.choice([0, 0, 0, 7]) for _ in species[1:])) for site in range(9)
    ]
    assert read(csv_text(["", *species], rows)).doubts == ()
