"""Inputs that invite a wrong graph. Each is read right, or is refused or doubted with advice that works."""

import datetime
import gzip
import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing, suppress

import openpyxl
import pandas
import pyarrow as pa
import pyarrow.parquet
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import biperc

PAIRS = [(f"u{n % 7}", f"i{n % 5}") for n in range(24)]


def read(text, **options):
    return biperc.read_graph(io.StringIO(text), **options)


def table(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header.split(), *rows])


def edges_of(graph):
    return set(graph.edges())


def said(text, **options):
    try:
        return " ".join(read(text, **options).doubts)
    except biperc.InputError as error:
        return str(error)


def ris(*records):
    return "".join(
        "TY  - JOUR\n" + "".join(f"{line[:2]}  - {line[3:]}\n" for line in lines) for lines in records
    )


def test_records_of_one_title_stay_apart_across_exports(tmp_path):
    for number, papers in enumerate(
        [[(1, "Reply", "Li"), (2, "Tides", "Li")], [(3, "Reply", "Roy"), (2, "Tides", "Li")]]
    ):
        records = (
            f"PT J\nAU {name}\nTI {title}\nDE sea; moon\nUT WOS:{key}\nER\n" for key, title, name in papers
        )
        (tmp_path / f"savedrecs{number}.txt").write_text("FN Export\nVR 1.0\n" + "".join(records) + "EF\n")
    graph = biperc.read_graph(tmp_path, left_table=tmp_path)
    assert edges_of(graph) == {("Reply (WOS:1)", "Li"), ("Reply (WOS:3)", "Roy"), ("Tides", "Li")}
    assert "3 of 3 left vertices found" in graph.reading_lines[-1]
    assert "DE" in [category.name for category in graph._model.tables[0].categories]


def test_the_tags_of_ris():
    text = ris(
        ["TI Reply", "AU Li", "A1 Roy", "PY 2020"],  # It has no ER.
        ["T1 Reply", "A1 Wu", "PY 2021", "ER "],
        ["TI Notice", "AU [Anonymous]", "ER "],
    )
    expected = {("Reply (Li, 2020)", "Li"), ("Reply (Li, 2020)", "Roy"), ("Reply (Wu, 2021)", "Wu")}
    assert edges_of(read(text)) == edges_of(read(text, left="T1", right="A1")) == expected


def test_a_heading_of_mesh_is_one_vertex():
    headings = [
        "*Neoplasms",
        "Neoplasms/drug therapy/*genetics",
        "Neoplasms/*prevention & control",
        "Mice, Nude",
    ]
    text = "".join(
        f"PMID- {n}\nTI  - Paper {n}\nMH  - {heading}\n\n" for n, heading in enumerate(headings, 1)
    )
    assert read(text, right="MH").right_labels.tolist() == ["Mice, Nude", "Neoplasms"]


POSTS = [
    {"user": {"id": 1, "name": "Sam"}, "tags": [{"text": "a"}, {"text": "b"}], "link": "x"},
    {"user": {"id": 2, "name": "Sam"}, "tags": [{"text": "a"}], "link": "x"},
    {"user": {"id": 3, "name": "Kim"}, "tags": [], "link": "x"},
    {"user": {"id": 3, "name": "Kim (away)"}, "tags": [], "link": "y"},
]


def test_a_nested_user(tmp_path):
    (tmp_path / "p.jsonl").write_text("".join(json.dumps(post) + "\n" for post in POSTS))
    pa.parquet.write_table(pa.Table.from_pylist(POSTS), tmp_path / "p.parquet")
    files = [tmp_path / "p.jsonl", tmp_path / "p.parquet"]
    for path in files:
        assert biperc.read_graph(path, "user", "link").left_labels.tolist() == ["Kim", "Sam (1)", "Sam (2)"]
        assert biperc.read_graph(path, "user", "link", where="user=Sam").n_edges == 2
    for source in (*files, pandas.DataFrame(POSTS), pa.Table.from_pylist(POSTS)):
        assert edges_of(biperc.read_graph(source, "user.id", "tags.text")) == {(1, "a"), (1, "b"), (2, "a")}
        with pytest.raises(biperc.InputError, match="nothing in 'user' has the field 'di'"):
            biperc.read_graph(source, "user.di", "link")


def test_names_that_hide_several_ids_are_doubted():
    text = table(
        "Title Author EID", [("Reply" if n < 2 else f"Paper {n}", f"a{n % 3}", f"e{n}") for n in range(12)]
    )
    assert '`left_column="Title+EID"`' in said(text, left="Title", right="Author")
    assert read(text, left="Title+EID", right="Author").shape == (12, 3)


def test_the_parts_of_a_vertex_cannot_run_together():
    graph = read(
        table("a b item", [("x + y", "z", "tea"), ("x", "y + z", "tea"), ("x", "z", "tea")]), left="a+b"
    )
    assert graph.left_labels.tolist() == ['"x + y" + z', 'x + "y + z"', "x + z"]
    assert edges_of(read("1,2,tea\n1,3,jam\n", left="1+2", header=False)) == {
        ("1 + 2", "tea"),
        ("1 + 3", "jam"),
    }
    log = read(table("user item date clock", [("a", "b", "2024-03-25", "14:05")]), time_column="date+clock")
    assert "2024-03-25T14:05" in log.reading


def database(path, rows, journal="delete"):
    connection = sqlite3.connect(path)
    connection.executescript(
        f"pragma journal_mode={journal}; pragma cache_size=1; create table t (user, item)"
    )
    with connection:
        connection.executemany("insert into t values (?, ?)", rows)
    return connection


def test_every_byte_of_a_binary_id_counts(tmp_path):
    database(tmp_path / "g.db", [(key, "tea") for key in (b"\tA", b"\nA", b" A", b"A", b"\xff")]).close()
    assert biperc.read_graph(tmp_path / "g.db").left_labels.tolist() == [
        "A",
        "x'0941'",
        "x'0a41'",
        "x'2041'",
        "x'ff'",
    ]


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_only_committed_rows_count_wherever_the_log_lies(tmp_path, journal):
    (copy := tmp_path / "copy").mkdir()
    with closing(database(tmp_path / "g.db", PAIRS * 500, journal)) as writer:
        writer.execute("update t set item = 'never committed'")
        for path in (tmp_path / "g.db", tmp_path / ("g.db-wal" if journal == "wal" else "g.db-journal")):
            shutil.copy(path, copy)
    before = {path.name: path.read_bytes() for path in copy.iterdir()}
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as archive:
        for name, data in before.items():
            archive.writestr(name, data)
    places = [copy / "g.db", tmp_path / "g.zip"]
    with suppress(OSError):  # Windows asks for a privilege, and Wine makes no link.
        (tmp_path / "link").symlink_to(copy / "g.db")
    places += tmp_path.glob("link")
    for place in places:
        assert edges_of(biperc.read_graph(place)) == set(PAIRS)
    assert {path.name: path.read_bytes() for path in copy.iterdir()} == before


@pytest.mark.parametrize("lost", [10, 4096])
def test_a_database_that_is_cut_short(tmp_path, lost):
    database(tmp_path / "g.db", PAIRS * 500).close()
    (tmp_path / "g.db").write_bytes((tmp_path / "g.db").read_bytes()[:-lost])
    with pytest.raises(biperc.InputError, match="SQLite cannot read it"):
        biperc.read_graph(tmp_path / "g.db")


def test_the_features_of_10x(tmp_path):
    files = {
        "features.tsv": "G1\tCD3\tGene Expression\nA1\tCD3\tAntibody Capture\nG2\tXIST\tGene Expression\n",
        "barcodes.tsv": "AA\nCC\n",
        "matrix.mtx": "%%MatrixMarket matrix coordinate integer general\n3 2 3\n1 1 5\n2 1 9\n3 2 1\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    graph = biperc.read_graph(tmp_path)
    assert (edges_of(graph), "1 of 'Antibody Capture'" in graph.doubts[0]) == (
        {("CD3 (G1)", "AA"), ("XIST", "CC")},
        True,
    )
    assert biperc.read_graph(tmp_path, feature_type="antibody capture", weighted=True).weights.tolist() == [9]
    assert biperc.read_graph(tmp_path, feature_type="all").n_edges == 3
    with pytest.raises(biperc.InputError, match="one of those types"):
        biperc.read_graph(tmp_path, feature_type="Peaks")


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records", "lists"])
@pytest.mark.parametrize("numbered", [False, True])
def test_a_data_frame_in_json(orient, numbered):
    pairs = [(int(user[1]), int(item[1])) for user, item in PAIRS] if numbered else PAIRS
    frame = pandas.DataFrame(pairs, columns=["user", "item"]).assign(n=1)
    text = json.dumps(frame.to_dict("list")) if orient == "lists" else frame.to_json(orient=orient)
    assert edges_of(read(text)) == set(pairs)


def test_a_full_mapping_to_weights_is_no_data_frame():
    assert read(json.dumps({"Ada": {"1": 5, "2": 3}, "Bo": {"1": 4, "2": 1}})).left_labels.tolist() == [
        "Ada",
        "Bo",
    ]


def test_a_cell_of_the_data_names_no_column():
    text = "site,depth,a,b,c\ns1,10,2,0,1\ns2,11,0,2,0\n"
    assert read(text, format="matrix", drop_columns="2").right_labels.tolist() == ["a", "b", "c"]
    assert read(
        "site,1,2,3\ns1,1,1,1\n", format="matrix", header=True, drop_columns="2"
    ).right_labels.tolist() == [1, 3]
    assert "no column 's2'" in said(text, format="matrix", drop_columns="s2")
    assert "could be a position" in said("s1,5,2,0\ns2,0,2,1\n", format="matrix", drop_columns="2")


@pytest.mark.parametrize(
    ("cells", "condition", "kept"),
    [
        ([5, 999, 1000, 2000], "x>=1,000", [2, 3]),
        ([5, 999, 1000, 2000], "x=1,000", [2]),
        ([1, 2, 1500000], "x>1,000,000", [2]),
        ([2**62 + n for n in range(4)], f"x>{2**62 + 1}", [2, 3]),
        ([2**62 + n for n in range(4)], f"x!={2**62 + 9}", [0, 1, 2, 3]),
        (["2024-03-24 23:59", "2024-03-25 00:00", "2024-03-25 23:59"], "x=2024-03-25", [1, 2]),
        (["2024-03-25T23:30-05:00", "2024-03-26T00:30+02:00"], "x<=2024-03-25", [0]),
        (["01.04.2024", "24.03.2024", "25.03.2024"], "x>=25.03.2024", [0, 2]),
        (["3/4/2024 1:05 PM", "3/25/2024 1:05 PM"], "x>2024-03-04T13:05", [1]),
        ([1711324800, 1711411200], "x>2024-03-25", [1]),
        ([1711324800000, 1711411200000], "x=2024-03-25", [0]),
        ([20240325, 20240326], "x>2024-03-25", [1]),
    ],
)
def test_conditions_on_numbers_and_dates(cells, condition, kept):
    text = table("user item x", [(row, "tea", cell) for row, cell in enumerate(cells)])
    for source in (io.StringIO(text), pandas.read_csv(io.StringIO(text))):
        assert biperc.read_graph(source, where=condition).left_labels.tolist() == kept


def test_a_typed_comma_beside_decimal_commas_is_doubted():
    assert "7,000 is read as 7," in said("user;item;x\na;b;2,5\nc;d;900,5\n", where="x<7,000")


def test_options_see_the_items_of_a_list():
    text = table("film genres", [("a", "x|none"), ("b", "x|y"), ("c", "y")])
    assert edges_of(read(text, header=True, split="|", missing="none", where="genres=x")) == {
        ("a", "x"),
        ("b", "x"),
        ("b", "y"),
    }
    assert edges_of(read(text, split="|", where="genres!=x")) == {("c", "y")}
    assert edges_of(read("a x x y\na y\n", format="adjlist", min_count=2)) == {("a", "y")}


def test_least_degrees_are_applied_once():
    pairs = [("a", "x"), ("a", "y"), ("b", "x"), ("c", "x"), ("c", "x")]
    graph = biperc.read_graph(pairs, min_left_degree=2, min_right_degree=2)
    assert (edges_of(graph), graph.shape) == ({("a", "x")}, (1, 1))


def test_any_text_is_an_edge():
    text = "gene,s1,s2,s3\ng1,a_1,,NA\ng2,0,b 2,x\n"
    assert edges_of(read(text, any_text=True)) == {("g1", "s1"), ("g2", "s2"), ("g2", "s3")}


START = datetime.datetime(2024, 3, 5, 14, 5, tzinfo=datetime.UTC)
MOMENTS = [START + datetime.timedelta(days=n) for n in range(20)]


def log(write):
    return table(
        "user item when", [(*pair, write(moment)) for pair, moment in zip(PAIRS, MOMENTS, strict=False)]
    )


def since(year, ticks):
    return lambda moment: int((moment - START.replace(year, 1, 1, 0, 0)).total_seconds()) * ticks


@pytest.mark.parametrize(
    ("pattern", "first"),
    [
        ("%Y%m%d%H", "T14:00"),
        ("%Y%m%d%H%M", "T14:05"),
        ("%Y%m%d%H%M59123", "T14:05:59.123"),
        ("%a %b %d %H:%M:%S %Y +0100", "T13:05"),
    ],
)
def test_spellings_of_a_time(pattern, first):
    assert (
        f"from 2024-03-05{first}"
        in read(log(lambda moment: moment.strftime(pattern)), time_column="when").reading
    )


@pytest.mark.parametrize(("winter", "summer", "hours"), [("CST", "CDT", (20, 19)), ("GMT", "BST", (14, 13))])
def test_the_names_of_two_seasons(winter, summer, hours):
    text = log(lambda moment: f"{moment:%Y-%m-%d %H:%M} {winter if moment.day < 10 else summer}")
    assert (
        "from 2024-03-05T{}:05:00Z to 2024-03-24T{}:05".format(*hours)
        in read(text, time_column="when").reading
    )


@pytest.mark.parametrize(
    ("write", "form"),
    [
        (lambda moment: moment.strftime("%y/%m/%d %H:%M"), "ymd"),
        (since(1601, 10**6), "chrome"),
        (since(1601, 10**7), "windows"),
        (since(1, 10**7), "dotnet"),
        (since(2001, 1), "apple"),
        (since(1900, 1), "ntp"),
    ],
)
def test_other_counts_of_time_are_named(write, form):
    assert f'`time_format="{form}"`' in said(log(write), time_column="when")
    assert "from 2024-03-05T14:0" in read(log(write), time_column="when", time_format=form).reading


@pytest.mark.parametrize(
    ("unknown", "write"), [(0, datetime.datetime.timestamp), ("9999-12-31", datetime.datetime.date)]
)
def test_a_placeholder_is_no_time(unknown, write):
    text = log(lambda moment: unknown if moment.day == 9 else write(moment))
    assert "line 6" in said(text, time_column="when")
    assert read(text, time_column="when", skip_incomplete=True).n_edges == 19


def test_day_numbers_in_a_workbook_from_1904(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in [("user", "item", "day"), ("Ada", "tea", (START.date() - datetime.date(1904, 1, 1)).days)]:
        book.active.append(row)
    book.save(tmp_path / "g.xlsx")
    assert (
        "from 2024-03-05"
        in biperc.read_graph(tmp_path / "g.xlsx", time_column="day", time_format="spreadsheet").reading
    )


def test_the_slots_of_a_list():
    rows = [(f"d{n}", *[f"s{(n + k) % 9}" if k <= n % 3 else "" for k in range(3)]) for n in range(30)]
    expected = {(row[0], cell) for row in rows for cell in row[1:] if cell}
    assert '`input_format="adjlist"`' in said(
        table("Disease Symptom_1 Symptom_2 Symptom_3", rows), format="edges"
    )
    scraped = table("lang user hashtags/0 hashtags/1 hashtags/2", [("en", *row) for row in rows])
    assert '`right_column="hashtags/*"`' in said(scraped, left="user", right="hashtags/0")
    assert edges_of(read(scraped, left="user", right="hashtags/*")) == expected


def test_slots_are_advised_with_their_owner():
    rows = [
        (n, f"Drink {n}", *[f"s{(n + k) % 9}" for k in range(3)], *[f"{n % 5 + k} oz" for k in range(3)])
        for n in range(40)
    ]
    text = table(
        "idDrink strDrink strIngredient1 strIngredient2 strIngredient3 strMeasure1 strMeasure2 strMeasure3",
        rows,
    )
    assert read(text).column_pairs[0] == {"left": "idDrink", "right": "strIngredient*"}


def test_pages_are_no_side():
    rows = [(f"K{n}X", "article", f"{n}-{n + 9}", f"Li{n % 7}; Roy{n % 5}") for n in range(40)]
    assert '`left_column="Key", right_column="Author", split=";"`' in said(
        table("Key Type Pages Author", rows)
    )


def test_numbered_votes_are_a_header():
    rows = [(f"m{n}", "RD"[n % 2], *[(n + k) % 2 for k in range(9)]) for n in range(30)]
    assert (
        "header on line 1"
        in read(table("name party " + " ".join(f"0{k}" for k in range(1, 10)), rows), format="edges").reading
    )


def test_some_cells_are_lists():
    rows = [(f"f{n % 20}", f'"v{n % 9}, v{n % 7 + 9}"' if n % 9 == 0 else f"v{n % 16}", n) for n in range(60)]
    assert '`split=","`' in said(table("firm backers n", rows), left="firm", right="backers")
    names = [(f"p{n % 20}", f'"Li{n % 9}, Ann{n % 4}"' if n % 2 else f"Group {n % 5}") for n in range(60)]
    assert said(table("paper author", names)) == ""


def test_points_of_0_are_doubted_in_any_choice_of_columns():
    rows = [(2020, "final", "x", "y", f"j{n % 7}", f"e{n % 9}", n % 3) for n in range(63)]
    text = table("year round a b judge entry points", rows)
    assert '`where="points>0"`' in said(text)
    assert "weight of 0" in said(text, left="judge", right="entry")


@pytest.mark.parametrize(
    ("is_empty", "loss"),
    [(lambda n: n % 4, "most rows"), (lambda n: n < 20, "the rows with '2010' in 'season'")],
)
def test_skipping_is_not_advised_where_it_costs_much(is_empty, loss):
    rows = [(2010 + n // 20, f"u{n % 7}", "" if is_empty(n) else f"i{n % 9}") for n in range(80)]
    text = table("season user item", rows)
    for options in (
        {},
        {"left": "user", "right": "item"},
        {"left": "user", "right": "item", "skip_incomplete": True},
    ):
        message = said(text, **options)
        assert f"'item' is empty in {loss}" in message
        assert "skip_incomplete" not in message


def test_a_web_servers_log():
    text = "".join(
        f'{u} - - [03/Mar/2024:10:00:00 +0000] "GET /{i}" 200 9 "-" "A (b; c)"\n' for u, i in PAIRS
    )
    text += 'u1 - - [03/Mar/2024:10:00:00 +0000] "GET /i1" 200 9 "\\"a b" "cut o\n' + text
    assert "web server's log" in said(text)
    assert read(text, left=1, right=6).shape == (7, 5)


def test_a_few_vertices_with_two_values_keep_an_attribute(tmp_path):
    rows = [
        (f"c{n % 40}", f"p{n % 7}", "FR" if n % 40 < 9 or n == 99 else "UK", n % 40, n) for n in range(200)
    ]
    (path := tmp_path / "sales.csv").write_text(table("customer product country age price", rows))
    graph = biperc.read_graph(path, left_table=path)
    assert "'product', 'price' left out" in graph.reading_lines[-1]
    known = graph._model.tables[0]
    assert ([one.name for one in known.categories], [one.name for one in known.measures]) == (
        ["country"],
        ["age"],
    )
