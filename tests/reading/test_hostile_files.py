"""Small files that ask for a great deal."""

import re
import subprocess
import sys
import threading
import zipfile

import pytest

import biperc


def far_apart_xlsx(path):
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "a")
        sheet.write(9_000, 9_000, "b")


def with_a_false_dimension(path):
    far_apart_xlsx(path)
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(path, "w") as book:
        for name, content in parts.items():
            book.writestr(name, re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"', content))


def far_apart_ods(path):
    from odf import opendocument, table

    sheet = table.Table(name="one")
    for gap in (0, 9_000):
        row = table.TableRow()
        if gap:
            sheet.addElement(blank := table.TableRow(numberrowsrepeated=gap))
            blank.addElement(table.TableCell())
            row.addElement(table.TableCell(numbercolumnsrepeated=gap))
        row.addElement(table.TableCell(valuetype="float", value=1))
        sheet.addElement(row)
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save(path)


@pytest.mark.parametrize(
    ("name", "make"),
    [("g.xlsx", far_apart_xlsx), ("g.xlsx", with_a_false_dimension), ("g.ods", far_apart_ods)],
)
def test_two_cells_far_apart_are_refused(tmp_path, name, make):
    make(str(tmp_path / name))
    with pytest.raises(biperc.InputError, match=r"spans 9,00\d rows by 9,001 columns for 2 values"):
        biperc.read_graph(tmp_path / name)


def test_a_refused_file_ends_cleanly(cli, tmp_path):
    """Arrow's threads used to outlive the interpreter, holding memory that was Python's."""
    (tmp_path / "g.txt").write_text("2200000000 1 1\n")
    script = "import biperc\ntry: biperc.read_graph('g.txt')\nexcept biperc.InputError: raise SystemExit(2)"
    runs = [subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path) for _ in range(12)]
    assert {run.wait() for run in runs} == {2}
    assert "Error" in cli("info", "g.txt", status=2).stderr


def test_a_read_outlasts_arrows_hold_on_the_file(tmp_path, monkeypatch):
    """The cause of that abort, made sure: here a thread of the library keeps the input a while longer."""
    import pyarrow.csv

    read_csv, held, calls = pyarrow.csv.read_csv, [], []

    def read_and_linger(source, *arguments, **options):
        held.append(source)
        calls.append(1)
        threading.Timer(0.5, held.clear).start()
        return read_csv(source, *arguments, **options)

    (tmp_path / "g.csv").write_text('user,item\n"Ada",tea\n"Bo",jam\n')
    graph = biperc.read_graph(tmp_path / "g.csv")  # So that no import outlasts the thread.
    monkeypatch.setattr(pyarrow.csv, "read_csv", read_and_linger)
    assert biperc.read_graph(tmp_path / "g.csv") == graph
    assert (calls, held) == ([1], [])
