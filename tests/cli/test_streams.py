"""Pipes, descriptors, several outputs and signals, as a user's scripts bring them about."""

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
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)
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


@pytest.mark.parametrize("ending", ["SIGHUP", "SIGINT", "SIGTERM"])
def test_a_stopped_workbook_leaves_nothing(tmp_path, ending):
    ending = getattr(signal, ending)
    graph = write_edges(tmp_path / "g.csv", random_edges(0, 60, 60, 0.6))
    (scratch := tmp_path / "scratch").mkdir()
    process = subprocess.Popen(
        command("bicliques", graph, "-a", 2, "-b", 2, "-o", scratch / "b.xlsx"),
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
    )
    while process.poll() is None and not any(
        path.stat().st_size > 100_000 for path in scratch.glob("**/tmp*")
    ):
        time.sleep(0.02)
    process.send_signal(ending)
    assert b"Traceback" not in process.communicate()[1]
    assert (process.returncode, list(scratch.iterdir())) == (128 + ending, [])


def test_a_terminal_without_a_letter_shows_its_code(tmp_path):
    terminal, theirs = os.openpty()
    words = command("detect", write_edges(tmp_path / "g.csv", [("α", "x"), ("b", "x")]), "-a", 1, "-b", 1)
    subprocess.run(words, stdout=theirs, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True)
    shown = os.read(terminal, 4096).decode("ascii")
    os.close(theirs)
    os.close(terminal)
    assert "b, \\u03b1" in shown


def test_a_signal_ends_a_run_whose_way_out_is_blocked(women):
    script = """import os, signal, threading, biperc._cli as cli
def start(words):
    try:
        os.kill(os.getpid(), signal.SIGTERM)
    finally:
        threading.Event().wait()
cli._start, cli._SECONDS_TO_END = start, 0.1
cli.main()"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 128 + signal.SIGTERM
