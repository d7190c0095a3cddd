"""Pipes, descriptors, several outputs and signals, as a user's scripts bring them about."""

import errno
import io
import json
import os
import shlex
import signal
import subprocess
import sys
import time

import pytest
from conftest import command
from graphs import random_edges, write_edges

import biperc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices and signals")


@pytest.fixture
def shell(tmp_path, women):
    """Runs a line of shell in which DETECT is a small detection."""

    def run(line, status=0):
        line = line.replace("DETECT", "BIPERC detect GRAPH -a 3 -b 3").replace(
            "GRAPH", shlex.quote(str(women))
        )
        words = ["bash", "-o", "pipefail", "-c", line.replace("BIPERC", shlex.join(command()))]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="module")
def expected(women):
    return biperc.find_communities(women, 3, 3)


@pytest.mark.parametrize("place", ["/dev/stdout >>log", "/dev/fd/5 5>>log", "link >>log"])
def test_a_descriptor_is_written_where_it_stands(shell, tmp_path, place):
    (tmp_path / "log").write_text("before\n")
    (tmp_path / "link").symlink_to("/proc/self/fd/1")
    shell(f"DETECT --format jsonl -o {place}")
    first, *lines = (tmp_path / "log").read_text().splitlines()
    assert (first, [json.loads(line)["id"] for line in lines]) == ("before", list(range(8)))


def test_a_named_pipe_takes_a_zip_and_stays_a_pipe(shell, tmp_path, expected):
    shell("mkfifo p.biperc; cat p.biperc >copy.biperc & DETECT -o p.biperc && wait")
    assert (tmp_path / "p.biperc").is_fifo()
    assert biperc.load(tmp_path / "copy.biperc") == expected


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-", ">&-", ">&- 2>&- <&-"])
def test_a_notice_that_cannot_be_shown_costs_nothing(shell, tmp_path, expected, redirection):
    shell(f"DETECT -o r.biperc --stats {redirection}")
    assert biperc.load(tmp_path / "r.biperc") == expected


def test_standard_error_is_a_closed_pipe(women, tmp_path, expected):
    reader, writer = os.pipe()
    os.close(reader)
    words = command("detect", women, "-a", 3, "-b", 3, "-o", "r.biperc", "--plot", "r.svg")
    assert subprocess.run(words, stderr=writer, cwd=tmp_path).returncode == 0
    os.close(writer)
    assert biperc.load(tmp_path / "r.biperc") == expected
    assert (tmp_path / "r.svg").read_text().rstrip().endswith("</svg>")


@pytest.mark.parametrize(
    "line", ["DETECT >/dev/full", "DETECT --format csv >/dev/full", "DETECT >&-", "BIPERC --help >/dev/full"]
)
def test_lost_output_is_never_status_0(shell, line):
    assert "Cannot write the output" in shell(line, status=2).stderr


def test_one_output_that_fails_does_not_cost_the_others(shell, tmp_path, expected):
    assert "Cannot write /dev/full" in shell("DETECT -o /dev/full --format csv -o r.biperc", status=2).stderr
    assert biperc.load(tmp_path / "r.biperc") == expected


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


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGINT, signal.SIGTERM])
def test_a_stopped_workbook_leaves_nothing(tmp_path, ending):
    graph = write_edges(tmp_path / "g.csv", random_edges(0, 60, 60, 0.6))
    (scratch := tmp_path / "scratch").mkdir()
    process = subprocess.Popen(
        command("bicliques", graph, "-a", 2, "-b", 2, "-o", scratch / "b.xlsx"),
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
    )
    while process.poll() is None and not any(own.stat().st_size > 100_000 for own in scratch.glob("**/tmp*")):
        time.sleep(0.02)
    process.send_signal(ending)
    assert b"Traceback" not in process.communicate()[1]
    assert (process.returncode, list(scratch.iterdir())) == (128 + ending, [])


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


def test_a_terminal_without_greek_gets_words(women):
    words, windows = command("detect", women, "-a", 3, "-b", 3), os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = subprocess.run(words, env=windows, capture_output=True).stdout.decode("cp1252")
    assert shown.startswith("8 communities at alpha=3, beta=3.")
    assert "\\u" not in shown


def test_einval_is_a_closed_pipe_on_windows(monkeypatch):
    from biperc._streams import Forward

    class Closed(io.RawIOBase):
        def write(self, _data):
            raise OSError(errno.EINVAL, "Invalid argument")

    with pytest.raises(OSError, match="Invalid argument"):
        Forward(Closed()).write(b"x")
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(BrokenPipeError):
        Forward(Closed()).write(b"x")
