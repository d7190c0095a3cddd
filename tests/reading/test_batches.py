"""However an input is cut into blocks, batches or files, it gives the graph of the whole."""

import contextlib
import csv
import gzip
import io
import json
import re
import sqlite3
import sys
import tarfile
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

import biperc
from biperc._reading.cells.quotes import are_regular
from biperc._reading.pile import Pile

NAMES = ["user", "item", "stars", "day", "order"]
OPTIONS = [
    {},
    {"weighted": True, "weight": "stars"},
    {"min_weight": 3, "weight": "stars"},
    {"min_count": 2, "ignore_case": True},
    {"where": ["stars>=2", "day<2024-03-20"]},
    {"where": "item=tea,jam"},
    {"time_column": "day"},
    {"record_column": "order", "time_column": "day"},
    {"split": "|", "min_count": 2},
    {"split": "|", "time_column": "day", "missing": "ham", "skip_incomplete": True},
    {"left": "user+day", "right": "item", "min_right_degree": 3},
    {"drop_columns": "stars", "drop_rows": "u3"},
]


def purchases(seed, count=150):
    """The first days could have the month first."""
    random = np.random.default_rng(seed)
    items = ["tea", "Tea", "jam", "ham", "tea|ham", 'a "b"', "two\nlines", "crème", "007"]
    return [
        [
            f"u{n % 11}",
            items[random.integers(len(items))],
            n % 5 + 1,
            f"{1 + n // 6:02}/03/2024",
            f"o{n // 3}",
        ]
        for n in range(count)
    ]


def csv_of(rows, names=NAMES):
    text = io.StringIO()
    csv.writer(text).writerows([names, *rows] if names else rows)
    return text.getvalue()


@contextlib.contextmanager
def in_small_batches(block=700, kernels=False):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("biperc._reading.source.streams.BLOCK", block)
        patch.setattr("biperc._reading.batches._ROWS_A_BATCH", 10)
        patch.setattr("biperc._reading.cells.arrow_files._ROWS_A_BLOCK", 30)
        patch.setattr("biperc._reading.cells.databases._ROWS_A_BLOCK", 30)
        patch.setattr("biperc._reading.pile._SLAB", 100)
        for module in ("vocabulary", "build") if kernels else ():
            patch.setattr(f"biperc._reading.{module}.WORTH_A_KERNEL", 40)
        yield


def write(path, rows, names=NAMES):
    records = [dict(zip(names, row, strict=True)) for row in rows]
    if path.suffix == ".parquet":
        pa.parquet.write_table(pa.Table.from_pylist(records), path, row_group_size=16)
    elif path.suffix == ".jsonl":
        path.write_text("".join(json.dumps(record) + "\n" for record in records))
    elif path.suffix == ".db":
        with contextlib.closing(sqlite3.connect(path)) as database, database:
            database.execute("create table t ({})".format(", ".join(f'"{name}"' for name in names)))
            database.executemany(f"insert into t values ({', '.join('?' * len(names))})", rows)
    else:
        data = csv_of(rows, names).encode({".txt": "utf-16", ".dat": "cp1252"}.get(path.suffix, "utf-8"))
        path.write_bytes(gzip.compress(data) if path.suffix == ".gz" else data)
    return path


def folder_of(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf-8")
    return folder


def edges_of(graph):
    return set(graph.edges())


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_every_option_works_across_blocks_and_files(tmp_path, options):
    rows = purchases(1)
    whole = biperc.read_graph(write(tmp_path / "whole.csv", rows), **options)
    (parts := tmp_path / "parts").mkdir()
    for number, start in enumerate(range(0, len(rows), 25)):
        turn = -1 if number % 2 else 1
        write(parts / f"day-{number}.csv", [row[::turn] for row in rows[start : start + 25]], NAMES[::turn])
    places = [
        write(tmp_path / f"g.{end}", rows) for end in ("csv.gz", "txt", "dat", "parquet", "jsonl", "db")
    ]
    for number, place in enumerate(places if "drop_rows" in options else [*places, parts]):
        with in_small_batches(kernels=number % 2 == 0):
            assert biperc.read_graph(place, **options)._model.equals(whole._model), place.name


@given(st.integers(0, 99), st.integers(300, 900))
def test_a_block_may_end_anywhere(seed, block):
    text = csv_of(purchases(seed)).replace("\r\nu5", "\r\n\r\n# a comment\r\n" + csv_of([]) + "u5")
    whole = biperc.read_graph(io.StringIO(text), "user", "item")
    with in_small_batches(block):
        graph = biperc.read_graph(io.StringIO(text), "user", "item")
    assert graph == whole
    assert sorted(graph.reading.split("; ")[1:-1]) == sorted(whole.reading.split("; ")[1:-1])


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("300 7 300\n" + "".join(f"{n} {n % 7}\n" for n in range(300)), None),
        ("".join(f"a{n % 9} b{n % 4} c{n % 5}\n" for n in range(200)), "baskets"),
        ("".join(f"u{n % 90} b{n % 4} c{n % 5}\n" for n in range(200)), "adjlist"),
        (",a,b,c\n" + "".join(f"u{n},{n % 2},0,{n % 3}\n" for n in range(200)), "matrix"),
    ],
    ids=["authors", "baskets", "adjlist", "matrix"],
)
def test_other_layouts_in_blocks(text, layout):
    whole = biperc.read_graph(io.StringIO(text), format=layout)
    with in_small_batches():
        assert biperc.read_graph(io.StringIO(text), format=layout) == whole


@pytest.mark.parametrize("kernels", [False, True])
def test_integers_and_text_are_one_side(tmp_path, kernels):
    write(tmp_path / "1.parquet", [[n, n % 3 or None] for n in range(99)], NAMES[:2])
    write(tmp_path / "2.parquet", [[str(n), "x"] for n in range(90, 120)], NAMES[:2])
    with in_small_batches(kernels=kernels):
        graph = biperc.read_graph(tmp_path, skip_incomplete=True)
    assert edges_of(graph) == {(n, str(n % 3)) for n in range(99) if n % 3} | {
        (n, "x") for n in range(90, 120)
    }


@given(st.integers(0, 130), st.lists(st.sampled_from(['"', '""', '"a"', '"a,b"', ",", ",", "\n", "a"])))
def test_regular_quotes(padding, pieces):
    text = "," * padding + "".join(pieces)
    cell = r'(?:"(?:[^"\n]|"")*"|[^",\n]*)'
    expected = re.fullmatch(rf"{cell}(?:[,\n]{cell})*", text) is not None
    assert are_regular(np.frombuffer(text.encode(), np.uint8), ",") == expected


@given(st.lists(st.lists(st.integers(0, 9)), min_size=1))
def test_a_pile(batches):
    with in_small_batches():
        pile = Pile()
        for batch in batches:
            pile.add(np.array(batch, np.int64))
        assert pile.taken().tolist() == [value for batch in batches for value in batch]


@pytest.mark.parametrize(
    ("row", "options", "problem"),
    [
        ("u1,,3,2024-03-01", {}, "only one"),
        ("u1,tea,3,2024-03-01,x", {}, "5 cells"),
        ("u1,tea,many,2024-03-01", {"weighted": True}, "not a number"),
        ("u1,tea,many,2024-03-01", {"where": "stars>1"}, "no number"),
        ("u1,tea,3,never", {"time_column": "day"}, "no time"),
    ],
)
def test_an_error_names_its_file_and_line(tmp_path, row, options, problem):
    good = "user,item,stars,day\n" + "".join(f"u{n},i{n % 5},3,2024-03-01\n" for n in range(80)) + "\n"
    folder_of(tmp_path, {"1.csv": good, "2.csv": good + row + "\nu1,i1,3,2024-03-01\n", "3.csv": good})
    for batching in (contextlib.nullcontext(), in_small_batches()):
        with batching, pytest.raises(biperc.InputError, match=rf"2\.csv, line 83: .*{problem}"):
            biperc.read_graph(tmp_path, **options)


def test_later_rows_settle_what_a_comma_means():
    def weights(*cells):
        rows = [f"u{n};tea;{cell}\n" for n, cell in enumerate(cell for cell in cells for _ in range(99))]
        with in_small_batches():
            return set(
                biperc.read_graph(
                    io.StringIO("".join(["user;item;n\n", *rows])), weight="n", weighted=True
                ).weights
            )

    assert weights("1,500", "1,234,567") == {1500, 1234567}
    assert weights("1,234,567", "1,500") == {1500, 1234567}
    assert weights("2,5", "1.500") == {2.5, 1500}
    with pytest.raises(biperc.InputError, match="mean different things"):
        weights("1,234,567", "2,5")


DAYS = {
    "day-1.csv": "user,item\nAda,tea\n",
    "2024/day-2.csv": "Sales\nItem;User\njam;Bo\n",
    "day-3.csv": "user,item\n",
}
BOUGHT = {("Ada", "tea"), ("Bo", "jam")}


def test_a_folder_an_archive_a_pattern_and_paths(tmp_path, cli):
    days = {"a/" + name.rpartition("/")[2]: text for name, text in DAYS.items()}
    folder = folder_of(tmp_path / "f", days | {"README.txt": "hello", ".DS_Store": "\0", "a/day-4.csv": ""})
    paths = sorted(folder.glob("a/day-*"))
    with zipfile.ZipFile(tmp_path / "f.zip", "w") as archive, tarfile.open(tmp_path / "f.tgz", "w:gz") as tar:
        for path in paths:
            archive.write(path, path.name)
        tar.add(folder, "f")
    for place in (folder, tmp_path / "f.zip", tmp_path / "f.tgz", folder / "a" / "day-*.csv"):
        assert edges_of(graph := biperc.read_graph(place)) == BOUGHT
        assert "3 files joined" in graph.reading
    assert edges_of(biperc.read_graphs([*paths, paths[0]], weighted=True)) == BOUGHT
    assert edges_of(biperc.read_graph(folder, member="*-1.csv")) == {("Ada", "tea")}
    assert "2 edges" in cli("info", *paths).stdout
    assert "is the input" in cli("core", "f", "-a", 1, "-b", 1, "-o", paths[1], status=2).stderr
    for wrong in ([], [("Ada", "tea")], [paths[0], tmp_path / "absent.csv"]):
        with pytest.raises(biperc.InputError, match=r"no path|absent\.csv: there is no such file"):
            biperc.read_graphs(wrong)


def test_brackets_in_a_pattern_are_part_of_a_name_or_else_a_choice(tmp_path, cli):
    for folder in ("sales[1]", "sales1"):
        folder_of(
            tmp_path / folder, {f"day-{day}.csv": f"customer,product\n{folder},{day}\n" for day in "abc"}
        )
    assert edges_of(biperc.read_graph(tmp_path / "sales[1]" / "*a.csv")) == {("sales[1]", "a")}
    assert "3 edges" in cli("info", "sales[1]/*.csv").stdout
    chosen = biperc.read_graph(tmp_path / "sales1" / "day-[a-b].csv")
    assert edges_of(chosen) == {("sales1", "a"), ("sales1", "b")}
    for unmatched in ("sales1/*.tsv", "sales1/day-?.tsv", "sales*/day-a.tsv"):
        assert "no file matches this pattern" in cli("info", unmatched, status=2).stderr
        with pytest.raises(biperc.InputError, match="no file matches this pattern"):
            biperc.read_graphs([tmp_path / "sales1" / "day-a.csv", tmp_path / unmatched])


def test_a_pipe_is_read_in_blocks(monkeypatch):
    data = csv_of(purchases(2)).encode()
    for piped in (data, gzip.compress(data)):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped)))
        with in_small_batches():
            assert biperc.read_graph("-", 1, 4) == biperc.read_graph(io.BytesIO(data), 1, 4)


@pytest.mark.parametrize(
    ("first", "second", "problem"),
    [
        ("user,item\nAda,tea\n", "user,film\nBo,Up\n", "it lacks 'item', and it has 'film'"),
        ("user,item\nAda,tea\n", "user,item,n\nBo,jam,1\n", "it has 'n'"),
        ("user,item\nAda,tea\n", "Bo,jam\nCy,ham\n", "has the header"),
        ("10,200\n30,400\n", "user,item\n1,2\n", "it has a header"),
        ("10,200\n30,400\n", "1,2,3\n4,5,6\n", "it has 3 columns"),
        ("10,200\n30,400\n", "5,6\n7,8\n", "neither a header nor its name"),
        ("user,item\nAda,tea\nBo,jam\n", '*Vertices 2 1\n1 "a"\n*Edges\n1 2\n', "cannot be joined"),
    ],
)
def test_files_that_disagree_are_refused_by_name(tmp_path, first, second, problem):
    with pytest.raises(biperc.InputError, match=rf"sales\.csv: .*{problem}"):
        biperc.read_graph(folder_of(tmp_path, {"orders.csv": first, "sales.csv": second}))


def test_named_sides_allow_a_further_column(tmp_path):
    folder_of(tmp_path, {"1.csv": "user,item\nAda,tea\n", "2.csv": "n,item,user\n1,jam,Bo\n"})
    assert edges_of(biperc.read_graph(tmp_path, "user", "item")) == BOUGHT


def test_baskets_of_several_files_stay_apart(tmp_path):
    graph = biperc.read_graph(
        folder_of(tmp_path, {"1.txt": "a b\nb c\n", "2.txt": "a c\n"}), format="baskets"
    )
    assert graph.left_labels.tolist() == ["1.txt:1", "1.txt:2", "2.txt:1"]


def test_records_need_not_have_every_field(tmp_path):
    first = '{"user": "Ada", "item": "tea", "n": 1}\n{"user": "Ada", "item": "tea"}\n'
    folder_of(tmp_path, {"1.jsonl": first, "2.jsonl": '{"x": 0, "item": "jam", "user": "Bo"}\n' * 2})
    assert edges_of(biperc.read_graph(tmp_path)) == BOUGHT


@pytest.mark.parametrize(
    "mark", ["_delta_log/0.json", ".hoodie/hoodie.properties", "metadata/v1.metadata.json"]
)
def test_a_table_that_keeps_deleted_rows_is_refused(tmp_path, mark):
    (tmp_path / "year=2024").mkdir()
    write(tmp_path / "year=2024" / "part.parquet", purchases(0))
    folder_of(tmp_path, {mark: "{}"})
    for place in (tmp_path, tmp_path / "year=2024"):
        with pytest.raises(biperc.InputError, match="deleted or changed"):
            biperc.read_graph(place)


def test_a_long_read_shows_its_progress(tmp_path, monkeypatch):
    from biperc._execution.watch import Watch

    shares = []
    monkeypatch.setattr(Watch, "show_share", lambda _, share: shares.append(share))
    for number in (1, 2):
        write(tmp_path / f"{number}.csv", purchases(number))
    with in_small_batches():
        Watch().run(lambda: biperc.read_graph(tmp_path, 1, 4))
    assert len(set(shares)) > 10
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
