"""Outputs and paths, on every system."""

import errno
import html
import io
import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT, command, windows_only, words_of
from graphs import random_edges, write_edges

import biperc
from biperc._system.flags import for_shell


@pytest.fixture(scope="module")
def expected(women):
    return biperc.find_communities(women, 3, 3)


@pytest.mark.parametrize("name", ["detect", "bicliques", "core", "sweep"])
@pytest.mark.floors
def test_several_outputs(cli, women, tmp_path, name):
    import pandas

    cli(name, women, "-a", 3, "-b", 3, "-o", "a.csv", "-o", "b.parquet")
    first, second = pandas.read_csv(tmp_path / "a.csv"), pandas.read_parquet(tmp_path / "b.parquet")
    assert len(first) > 0
    pandas.testing.assert_frame_equal(first, second, check_dtype=False)


@pytest.mark.floors
def test_a_repeated_option_keeps_its_last_value_and_says_so(cli, expected, tmp_path):
    expected.write(tmp_path / "r.biperc")
    done = cli(
        "query", "r.biperc", "--left", "Olivia Carleton", "--left=Nora Fayette", "--top", 3, "--top", 3
    )
    assert "with 'Nora Fayette'" in done.stdout
    assert done.stderr.splitlines() == [
        "--left was given more than once. The last value counts: 'Nora Fayette', not 'Olivia Carleton'."
    ]


def test_a_sweep_at_its_limit_writes_the_finished_cells(cli, tmp_path):
    # The first cell takes no time, and the last would take years.
    graph = write_edges(tmp_path / "g.csv", random_edges(0, 200, 200, 0.7))
    cli("sweep", graph, "-a", "1", "-b", "1")
    words = ["-a", "1,14", "-b", "14", "--time-limit", 6, "-o", "cells.jsonl"]
    assert "1 finished of 2 cells" in cli("sweep", graph, *words, status=3).stderr
    cells = [json.loads(line) for line in (tmp_path / "cells.jsonl").read_text().splitlines()]
    assert [(cell["communities"], cell["status"]) for cell in cells] == [(1, "done"), (None, "not run")]


def test_a_workbook_stops_within_a_few_rows(monkeypatch):
    import pyarrow as pa
    from xlsxwriter.worksheet import Worksheet

    from biperc._execution.watch import Stopped, Watch
    from biperc._writing.table_writers import write_workbook

    watch, rows, write_row = Watch(), [], Worksheet._write_single_row

    def stop_and_write(sheet, *arguments):
        watch.stop()
        rows.append(1)
        write_row(sheet, *arguments)

    monkeypatch.setattr(Worksheet, "_write_single_row", stop_and_write)
    with pytest.raises(Stopped):
        watch.run(lambda: write_workbook(io.BytesIO(), [pa.table({"n": range(100_000)})]))
    assert 0 < len(rows) < 5000


def test_einval_is_a_closed_pipe_on_windows(monkeypatch):
    from biperc._system.streams import Forward

    class Closed(io.RawIOBase):
        def write(self, _data):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "platform", "linux")
    with pytest.raises(OSError, match="Invalid argument"):
        Forward(Closed()).write(b"x")
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(BrokenPipeError):
        Forward(Closed()).write(b"x")


def test_redirected_output_keeps_every_label(cli, tmp_path):
    write_edges(tmp_path / "g.csv", [("left", "right"), ("α", "雪×"), ("é", "雪×")])
    done = cli("detect", "g.csv", "-a", 1, "-b", 1, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert {"α", "雪×"} <= set(re.findall(r"[^\s,]+", done.stdout.split("\n", 1)[1]))


@pytest.mark.parametrize("separator", ["~", "*"])
@pytest.mark.parametrize("more", [[], ["--"]], ids=["plain", "through Typer"])
def test_a_value_is_not_expanded(cli, tmp_path, separator, more):
    (tmp_path / "g.csv").write_text(f"who,what\nAda,tea{separator}jam\nBo,tea\n")
    about = json.loads(
        cli("info", "--format", "json", "--header", "--split", separator, *more, "g.csv").stdout
    )
    assert about["first_edges"] == [["Ada", "jam"], ["Ada", "tea"], ["Bo", "tea"]]


@windows_only
def test_a_path_is_expanded(cli, tmp_path, women, expected):
    (home := tmp_path / "home").mkdir()
    shutil.copy(women, home)
    cli(
        "detect",
        "~/south*.csv",
        "-a",
        3,
        "-b",
        3,
        "-o",
        "~/r.biperc",
        env=os.environ | {"USERPROFILE": str(home)},
    )
    assert biperc.load(home / "r.biperc") == expected


@windows_only
def test_a_file_that_is_open_elsewhere_is_refused_before_the_graph_is_read(cli, tmp_path, women):
    with (tmp_path / "r.csv").open("w"):
        [line] = cli("detect", women, "-a", 3, "-b", 3, "-o", "r.csv", status=2).stderr.splitlines()
    assert "another program has it open. Close it" in line


def test_a_result_whose_file_cannot_be_replaced_is_kept_beside_it(tmp_path, expected, monkeypatch):
    def refuse(*_):
        raise PermissionError

    if sys.platform != "win32":
        monkeypatch.setattr("pathlib.Path.replace", refuse)
    (tmp_path / "r-2.biperc").write_text("another")
    with (tmp_path / "r.biperc").open("w"), pytest.raises(biperc.OutputError, match=r"is in .*r-3\.biperc"):
        expected.write(tmp_path / "r.biperc")
    assert biperc.load(tmp_path / "r-3.biperc") == expected
    assert sorted(path.name for path in tmp_path.iterdir()) == ["r-2.biperc", "r-3.biperc", "r.biperc"]


# Ctrl-C goes to every process of a console, so this one has a console to itself.
PRESSING_CTRL_C = """import ctypes, pathlib, signal, subprocess, sys, time
ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
process = subprocess.Popen(sys.argv[1:])
signal.signal(signal.SIGINT, signal.SIG_IGN)
while process.poll() is None and not any(part.stat().st_size for part in pathlib.Path().glob(".r.*.part")):
    time.sleep(0.05)
ctypes.windll.kernel32.GenerateConsoleCtrlEvent(0, 0)
sys.exit(process.wait())"""


@windows_only
def test_ctrl_c_on_windows_leaves_no_part_of_a_file(tmp_path):
    graph = write_edges(tmp_path / "g.csv", random_edges(0, 200, 200, 0.7))
    words = [sys.executable, "-c", PRESSING_CTRL_C, *command("bicliques", graph, "-o", "r.jsonl")]
    done = subprocess.run(words, cwd=tmp_path, creationflags=subprocess.CREATE_NEW_CONSOLE, timeout=300)
    assert (done.returncode, list(tmp_path.iterdir())) == (130, [graph])


def test_advice_can_be_pasted_into_this_systems_shell():
    words = [
        "data\\my file.csv",
        "a\\b.csv",
        "|",
        "stars>=4",
        "a&b",
        "it's",
        'say "so"',
        "end \\",
        "",
        "a,b",
        "~",
    ]
    line = for_shell([sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))", *words])
    assert json.loads(subprocess.check_output(line, shell=True)) == words


@pytest.mark.parametrize("flag", ["--summary", "--vertices"])
def test_a_table_on_standard_output_comes_with_no_prose(cli, women, flag):
    cli("regions", women, "-o", "r.biperc")
    commands = [("regions", women), ("discover", women), ("query", "r.biperc")]
    if flag == "--summary":
        commands.append(("detect", women, "-a", 3, "-b", 3))
    lines = [line for words in commands for line in cli(*words, flag, "-").stdout.splitlines()]
    assert len(lines) > 10
    assert all(isinstance(json.loads(line), dict) for line in lines)


SHARES, IMPORTS = ROOT / "examples" / "synthetic_shares.csv", ROOT / "examples" / "python_imports.csv"


@pytest.mark.parametrize(
    "make",
    [
        lambda: biperc.find_communities(IMPORTS, 3, 3, max_chance=0.1, top=2),
        lambda: biperc.find_communities(IMPORTS, 3, 3, max_chance=0.1)[:4],
        lambda: biperc.find_communities(IMPORTS, 3, 3, max_chance=0.1).ranked(1),
        lambda: biperc.discover(IMPORTS, 0, effort=0.1),
        lambda: biperc.discover(IMPORTS, 1, effort=0.1).regions,
        lambda: biperc.discover(SHARES, effort=0.1, time_column="time", window="1m").regions,
        lambda: biperc.regions(IMPORTS, 3, 0.25, effort=0.1),
    ],
)
@pytest.mark.filterwarnings("ignore:These regions")
def test_the_pages_command_makes_the_result_again(cli, tmp_path, make):
    for path in (SHARES, IMPORTS):
        shutil.copy(path, tmp_path)
    (found := make()).write(tmp_path / "first.html")
    page = (tmp_path / "first.html").read_text("utf-8")
    assert "This repeats it" in page
    cli(*words_of(html.unescape(re.search('id="command">biperc (.*)</code>', page)[1])), "-o", "r.biperc")
    again = biperc.load(tmp_path / "r.biperc")
    assert (again if type(again) is type(found) else again.regions) == found


def test_the_page_of_a_selection_does_not_claim_to_be_repeated(women, tmp_path):
    biperc.find_communities(women, 3, 3).filter(ids=[1, 3]).write(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert ("shows a selection" in page, "--top 4" in page) == (True, True)
