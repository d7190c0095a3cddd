"""A damaged or shared cache, and small files that ask for a great deal."""

import os
import re
import subprocess
import sys
import threading
import zipfile

import pytest

import biperc

CORE = "import biperc; print(biperc.core([(0, 0), (0, 1), (1, 0), (1, 1), (2, 1)], 2, 2).n_edges)"


def kernel_files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_damaged_kernel_is_compiled_again_and_announced_once(cli, women, tmp_path):
    def run():
        done = cli("core", women, "-a", 3, "-b", 3, env=os.environ | {"BIPERC_CACHE_DIR": str(tmp_path)})
        assert "(3,3)-core has 15 left and 13 right vertices, 81 edges" in done.stdout
        return done.stderr.count("Compiling")

    assert [run(), run()] == [1, 0]
    for path, content in kernel_files(tmp_path).items():
        # Inside the machine code, where unpickling notices nothing.
        start = content.find(b"\x7fELF") + 80
        if b"\x7fELF" in content:
            path.write_bytes(content[:start] + b"\xff" * 200 + content[start + 200 :])
    assert [run(), run()] == [1, 0]


def test_compiling_is_announced_once_however_many_kernels(monkeypatch):
    import itertools

    from biperc._execution import notices

    heard = []
    monkeypatch.setattr(notices, "_compilations", itertools.count())
    monkeypatch.setattr(notices, "compile_listeners", [lambda: heard.append(1)])
    for _ in range(3):
        notices.announce_compiling()
    assert heard == [1]


def test_processors_share_no_file(tmp_path):
    def run(**variables):
        variables |= {"BIPERC_CACHE_DIR": str(tmp_path)}
        assert subprocess.check_output([sys.executable, "-c", CORE], env=os.environ | variables) == b"4\n"
        return kernel_files(tmp_path)

    first, both = run(), run(NUMBA_CPU_NAME="generic")
    assert first.items() < both.items()
    assert len(both) == 2 * len(first)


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


@pytest.mark.parametrize(("quota", "cores"), [("150000", 2), ("50000", 1), ("-1", float("inf"))])
def test_a_quota_of_the_first_control_groups(tmp_path, quota, cores):
    from biperc._execution.threads import container_cores

    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text("5:memory:/other\n4:cpu,cpuacct:/jobs/ours\n")
    (group := tmp_path / "sys/fs/cgroup/cpu,cpuacct/jobs/ours").mkdir(parents=True)
    (group / "cpu.cfs_quota_us").write_text(f"{quota}\n")
    (group / "cpu.cfs_period_us").write_text("100000\n")
    assert container_cores(tmp_path) == cores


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
