"""Files that are right by their format's own rules, and that a library would let us misread."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
import scipy.io
from odf import opendocument, table, text
from scipy import sparse

import biperc

MATRIX = [["", "a", "b", "c"], ["x", 1, 0, 1], ["y", 0, 1, 0], ["z", 1, 0, 1]]


def read(content, **options):
    return biperc.read_graph(
        io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options
    )


def ods(rows):
    """A cell is its value, or a pair of its attributes and its text."""
    book, sheet, file = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data"), io.BytesIO()
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            attributes, shown = cell if isinstance(cell, tuple) else ({"valuetype": "string"}, cell)
            row.addElement(
                made := table.CoveredTableCell() if cell is None else table.TableCell(**attributes)
            )
            if shown not in (None, ""):
                made.addElement(text.P(text=str(shown)))
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def xlsx(last, change=lambda sheet: sheet):
    book, file, copy = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in [*MATRIX, ["w", 1, 0, last]]:
        book.active.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if "sheet1" in name else source.read(name))
    return copy.getvalue()


@pytest.mark.floors
def test_a_merged_cell_of_opendocument_fills_its_range():
    merged = ({"valuetype": "string", "numberrowsspanned": 2, "numbercolumnsspanned": 1}, "Ada")
    graph = read(ods([["buyer", "item"], [merged, "tea"], [None, "jam"], ["Bo", "tea"]]))
    assert list(graph.edges()) == [("Ada", "jam"), ("Ada", "tea"), ("Bo", "tea")]


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (
            lambda: xlsx("#DIV/0!", lambda sheet: re.sub(rb'<c (r="\w+") (t="e")', rb"<c \2 \1", sheet)),
            "#DIV/0!",
        ),
        (lambda: xlsx("=1+1"), "#UNSAVED!"),
        (
            lambda: ods(
                [
                    *MATRIX,
                    [
                        "w",
                        1,
                        0,
                        ({"formula": "of:=1/0", "valuetype": "string", "stringvalue": ""}, "#DIV/0!"),
                    ],
                ]
            ),
            "#DIV/0!",
        ),
        (lambda: ods([*MATRIX, ["w", 1, 0, ({"formula": "of:=1+1"}, "")]]), "#UNSAVED!"),
    ],
)
def test_an_error_or_an_unsaved_formula_is_not_a_gap(make, said):
    with pytest.raises(biperc.InputError, match=f"row 5: the matrix cell '{said}'"):
        read(make(), format="matrix")
    assert read(make(), format="matrix", missing=said).n_edges == 6


def test_gmt_has_no_quotes_and_no_comments():
    graph = read('one\t"opens\ta\tb\n#3 cluster\tna\tc\nthree\tcloses"\td\n', format="gmt")
    assert list(graph.edges()) == [("#3 cluster", "c"), ("one", "a"), ("one", "b"), ("three", "d")]


def test_repeated_entries_add_up_as_in_scipy():
    matrix, file = sparse.coo_array(([1, 1, 1, 1], ([0, 0, 0, 1], [1, 1, 1, 0]))), io.BytesIO()
    sparse.save_npz(file, matrix)
    assert list(read(file.getvalue(), min_weight=2).edges()) == [(0, 1)]
    head = "%%MatrixMarket matrix coordinate real general\n2 2 4\n"
    assert list(read(head + "1 2 1\n1 2 1\n2 1 0.5D+01\n2 2 1\n", min_weight=2).edges()) == [(1, 2), (2, 1)]


@pytest.mark.parametrize("kind", [np.array, sparse.coo_array])
def test_a_matrix_that_scipy_marks_as_symmetric(kind):
    values, file = np.ones((30, 30), int) - np.eye(30, dtype=int), io.BytesIO()
    scipy.io.mmwrite(file, kind(values))
    assert b"symmetric" in file.getvalue()
    graph = read(file.getvalue())
    assert (np.array_equal(graph.biadjacency().toarray(), values), graph.doubts) == (True, ())
    two_sides = read("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n")
    assert "undirected" in two_sides.doubts[0]


def test_in_json_a_number_is_not_the_text_of_it():
    nodes = [{"id": 1, "bipartite": 0}, {"id": "1", "bipartite": 0}, {"id": "a", "bipartite": 1}]
    links = [{"source": 1, "target": "a"}, {"source": "1", "target": "a"}]
    incidences = [{"node": link["source"], "edge": link["target"]} for link in links]
    for document in ({"nodes": nodes, "links": links}, {"incidences": incidences}):
        assert list(read(json.dumps(document)).edges()) == [('"1"', "a"), ("1", "a")]


def test_zstd_may_open_with_a_skippable_frame():
    packed = b"\x50\x2a\x4d\x18\x04\0\0\0skip" + pa.compress(b"who,what\nAda,tea\n", "zstd", asbytes=True)
    assert list(read(packed, header=True).edges()) == [("Ada", "tea")]


def test_an_attribute_too_large_for_a_float_is_text(tmp_path):
    edges = [(left, right) for left in "ab" for right in "xy"]
    found = biperc.find_communities(edges, 2, 2, left_table={"a": {"size": "1e999"}, "b": {"size": "2e999"}})
    found.write_summary(tmp_path / "s.xlsx")
    found.write_summary(tmp_path / "s.jsonl")
    assert json.loads((tmp_path / "s.jsonl").read_text(), parse_constant=pytest.fail)["edges"] == 4
