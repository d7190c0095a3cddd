"""Edge tables, as people save them."""

import bz2
import csv
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import biperc

pytestmark = pytest.mark.floors

EDGES = [("Zoë", "tea"), ("Zoë", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("tea", "tea"), ("Cy", "jam")]
PLAIN = "buyer,item\n" + "".join(f"{left},{right}\n" for left, right in EDGES)


@pytest.fixture
def read(tmp_path):
    def run(content, name="graph.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return biperc.read_graph(tmp_path / name, **options)

    return run


def archive(kind, files):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w") if kind == "zip" else tarfile.open(fileobj=out, mode=f"w:{kind}") as packer
    ):
        for name, text in files.items():
            if kind == "zip":
                packer.writestr(name, text)
            else:
                entry = tarfile.TarInfo(name)
                entry.size = len(text.encode())
                packer.addfile(entry, io.BytesIO(text.encode()))
    return out.getvalue()


PACKED = {
    "gzip": gzip.compress(PLAIN.encode(), mtime=0),
    "bz2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "zstd": pa.compress(PLAIN.encode(), "zstd", asbytes=True),
    "zip": archive("zip", {"d/README.txt": "hello", "d/g.csv": PLAIN, "__MACOSX/d/._g.csv": "x"}),
    "tar.bz2": archive("bz2", {"g.csv": PLAIN}),
}
SAVED = {
    "plain": PLAIN,
    "no header": PLAIN.partition("\n")[2],
    "no last line end": PLAIN.strip(),
    "bom": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "cp1252": PLAIN.encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "semicolons and decimal commas": PLAIN.replace(",", ";")
    .replace("\n", ";1,5\n")
    .replace("1,5", "price", 1),
    "excel's hint": "sep=|\n" + PLAIN.replace(",", "|"),
    "tabs": PLAIN.replace(",", "\t"),
    "blanks": PLAIN.replace(",", "   ").replace("\n", " \n"),
    "spaces": PLAIN.replace(",", " , ").replace("\n", " \n"),
    "quoted": '"' + PLAIN.replace(",", '", "').replace("\n", '"\n"')[:-1],
    "separator at line ends": PLAIN.replace("\n", ",\n"),
    "blank rows": "\n" + PLAIN.replace("\n", "\n\n,\n"),
    "comments": "# made, by hand\n" + PLAIN.replace("Cy", "% Bo,ham\n#later\nCy"),
    "title": "Purchases\n" + PLAIN,
    "title with a comma": "Purchases, May 2024\n" + PLAIN,
    "padded title": "Purchases in May,\n,\n" + PLAIN,
    "title over blanks": "All purchases in May\n" + PLAIN.replace(",", " "),
    "joined files": PLAIN + PLAIN,
    "pandas index": pd.DataFrame(EDGES, columns=["buyer", "item"]).to_csv(),
    "json lines": "".join(json.dumps({"buyer": left, "item": right}) + "\n" for left, right in EDGES),
    **PACKED,
}


@pytest.mark.parametrize("way", SAVED)
def test_one_graph_however_it_is_saved(read, way):
    graph = read(SAVED[way])
    assert list(graph.edges()) == sorted(EDGES)
    assert graph.reading.endswith("4 left, 2 right, 6 edges.")


label = st.text(
    st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from('",;\t\n #'), min_size=1, max_size=6
)


@given(
    st.lists(st.tuples(label, label), min_size=1, max_size=8),
    st.sampled_from(",;\t|"),
    st.booleans(),
    st.booleans(),
)
def test_any_labels_survive_quoting(edges, separator, quote_all, irregular):
    edges = [(f"x{left}x", f"y{right}y") for left, right in edges]
    out = io.StringIO()
    csv.writer(out, delimiter=separator, quoting=int(quote_all)).writerows(
        [("source", "target"), *edges[:1], *[()] * irregular, *edges]
    )
    assert set(biperc.read_graph(io.StringIO(out.getvalue()), delimiter=separator).edges()) == set(edges)


def test_labels_stay_as_written(read):
    labels = ["007", "1e5", "NA", "null", "12345678901234567890", "#tag", "-0"]
    graph = read("user,item\n" + "".join(f"{label},{number - 1}\n" for number, label in enumerate(labels)))
    assert graph.left_labels.tolist() == sorted(labels)
    assert graph.right_labels.tolist() == [-1, 0, 1, 2, 3, 4, 5]
    assert read("1,7\n9999999999999999999,07\n").left_labels.tolist() == ["1", "9999999999999999999"]
    assert read('{"u": 12345678901234567890, "v": 1e5}\n').edges().__next__() == (
        "12345678901234567890",
        "1e5",
    )
    assert read('"Weird Al" Y\tsong\n5" nail\tsong\n', "a.tsv").left_labels.tolist() == [
        '"Weird Al" Y',
        '5" nail',
    ]


@pytest.mark.usefixtures("with_flags")
def test_quotes_that_are_part_of_names(read):
    table = '"Weird\tsong\nb\tsong\n12"\tsong\n'
    assert "--no-quotes" in read(table, "a.tsv").reading
    assert read(table, "a.tsv", quotes=False).left_labels.tolist() == ['"Weird', '12"', "b"]


def test_columns_and_weights(read):
    table = "Ratings, 2024\nday;Film;Stars;User\n1;Up;4,5;Ada\n1;Her;3,5;Ada\n2;Up;4;Bo\n"
    for options in (
        {"left": "user", "right": "FILM", "weight": "stars"},
        {"left": 4, "right": "2", "weight": 3},
    ):
        graph = read(table, min_weight=4, **options)
        assert list(graph.edges()) == [("Ada", "Up"), ("Bo", "Up")]
        assert graph.side_names == ("User", "Film")
    assert read("1 1 0\n1 2 0,5\n2 2 3\n", "g.txt").n_edges == 3
    assert read("1 1 0\n1 2 0,5\n2 2 3\n", "g.txt", min_weight=0.5).n_edges == 2


@pytest.mark.usefixtures("with_flags")
def test_the_note_names_each_guess(read):
    assert "if line 1 is one, use --header" in read("a,x\nb,y\n").reading
    unknown = "Kunde,Ware\n" + "".join(f"{'abcde'[n % 5]},{'uvwxyz'[n % 6]}\n" for n in range(30))
    assert "if line 1 is an edge, use --no-header" in read(unknown).reading
    assert [read(unknown).n_edges, read(unknown, header=False).n_edges] == [30, 31]
    assert "--encoding" in read(SAVED["cp1252"]).reading
    assert "6 repeats merged" in read(SAVED["joined files"]).reading
    assert "--no-header" in read("Kunde,Ware\n1,2\n").reading
    assert list(read("user,item\na,x,\nb,x,\n").edges()) == [("a", "x"), ("b", "x")]
    assert read("NA,null\n1,2\n").n_edges == 2
    assert "3 comments skipped" in read(SAVED["comments"]).reading
    assert "Unicode form" in read("é,x\ne\u0301,x\n").reading
    assert read("Ия,x\nБо,x\n".encode("cp1251"), encoding="cp1251").left_labels.tolist() == ["Бо", "Ия"]


def test_the_authors_format(read):
    graph = read("3 4 3\n0 0\n0 3\n0 0\n", "g.txt")
    assert (graph.shape, list(graph.edges())) == ((3, 4), [(0, 0), (0, 3)])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no rows"),
        (bytes(range(256)), {}, "binary"),
        ("a,x\nb\nc,x\n", {}, "line 2: the row has only one"),
        ("1\n2,3\n2,4\n", {}, "line 1: the row has only one"),
        ("1 2\n1 3\n\n4\n", {}, "line 4: the row has only one"),
        ("a,x\n\nb,\n", {}, "line 3.*--skip-incomplete"),
        ("a\nb\n", {}, "line 1: the row has one field"),
        ("user,item\na,x\nSmith, J,x\n", {}, "line 3: the row has 3 cells"),
        ('user,item\na,x\nb,"y\nc,z\n', {}, "line 3: a quote opens"),
        ("é,x\nè,y\nà,x\n".encode() + b"\xff,x\n", {}, "line 4.*--encoding"),
        ("2 2 2\n0 0\n0 2\n", {}, "line 3: the right id 2 is outside"),
        ("2 2 2\n\n0 0\n\n2 0\n", {}, "line 5: the left id 2"),
        ("user,item\n\na,x\nuser,item\nb, \n", {}, "line 5: the row has only one"),
        ("2 2 3\n0 0\n0 1\n", {}, "line 1: it declares 3 edges"),
        ("2 2 2\n0 0\n1\n", {}, "line 3: the row has one field"),
        ("4000000000 9 1\n0 0\n", {}, "declares 4,000,000,000 vertices"),
        (PLAIN, {"left": "who"}, "no column 'who'.*'buyer', 'item'"),
        (PLAIN, {"left": 1, "right": 1}, "one column"),
        (PLAIN, {"min_weight": 1}, "--weight-column"),
        (PLAIN, {"sheet": "x"}, "--sheet does not apply"),
        (PLAIN, {"format": "doc"}, "Choose one of"),
        (PLAIN, {"colour": 1}, "no option 'colour'"),
        ("u,v,w\na,x,1\nb,x,high\n", {"min_weight": 1}, "line 3: the weight 'high'"),
        ("site,a,b,c\nA,3,1,2\nB,1,5,2\n", {}, "--input-format matrix"),
        ("Ada Lovelace tea\nBo jam\nCy jam\n", {}, "line 1: the row has 3 cells"),
        ("name,A,B\nx,1,0\ny,0,1\n", {}, "--input-format matrix"),
        (archive("zip", {"a.csv": PLAIN, "b.csv": b"x,y\n1,2\n"}), {}, "'b.csv'.*'a.csv'.*--member"),
        (archive("", {"a.csv": PLAIN})[:1024], {}, "cut off"),
        ('{"u": 1, "v": 2}\n' + "[" * 10**5, {}, "line 2"),
    ],
    ids=lambda value: repr(value)[:24],
)
@pytest.mark.usefixtures("with_flags")
def test_bad_input(read, content, options, message):
    with pytest.raises(biperc.InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize("kind", PACKED)
def test_a_cut_off_archive_is_never_a_smaller_graph(read, kind):
    for length in range(12, len(PACKED[kind]), 3):
        with pytest.raises(biperc.InputError):
            read(PACKED[kind][:length])


def test_limits(read):
    with pytest.raises(biperc.InputError, match="line 2: it is longer than 16 MB"):
        read("a,b\nc," + "d" * 2**25)
    with pytest.raises(biperc.InputError, match="expands more than"):
        read(gzip.compress(b"a,b\n" * 2**22) * 40)
    with pytest.raises(biperc.InputError, match="layers"):
        read(gzip.compress(gzip.compress(gzip.compress(gzip.compress(PACKED["gzip"])))))


@pytest.mark.parametrize("name", ["g.xlsx", "g.ods", "g.parquet", "g.feather"])
def test_typed_tables(tmp_path, name):
    frame = pd.DataFrame({"user": [7.0, 7.0, 8.0], "item": ["007", "NA", "007"], "stars": [5, 2, 4]})
    write = {"g.parquet": frame.to_parquet, "g.feather": frame.to_feather}.get(
        name, lambda path: frame.to_excel(path, index=False)
    )
    write(tmp_path / name)
    assert list(biperc.read_graph(tmp_path / name).edges()) == [(7, "007"), (7, "NA"), (8, "007")]
    assert biperc.read_graph(tmp_path / name, "ITEM", "user", weight="stars", min_weight=4).shape == (1, 2)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-30])
    with pytest.raises(biperc.InputError, match="cut off"):
        biperc.read_graph(tmp_path / name)


@pytest.mark.usefixtures("with_flags")
def test_sheets(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    for name, rows in {
        "Edges": [["Purchases"], [], ("buyer", "item"), *EDGES],
        "Grid": [[None, "A", "B"], ["x", 1, None], ["y", 2, 1]],
    }.items():
        for row in rows:
            (book[name] if name in book else book.create_sheet(name)).append(row)
    book.save(path := tmp_path / "book.xlsx")
    with pytest.raises(biperc.InputError, match=r"'Edges', 'Grid'.*--sheet"):
        biperc.read_graph(path)
    assert list(biperc.read_graph(path, sheet="edges").edges()) == sorted(EDGES)
    assert list(biperc.read_graph(path, sheet=3).edges()) == [("x", "A"), ("y", "A"), ("y", "B")]
    book["Grid"]["XFD1000000"] = 1
    book.save(path)
    with pytest.raises(biperc.InputError, match="spans 1,000,000 rows"):
        biperc.read_graph(path, sheet=2)
