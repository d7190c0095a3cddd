"""The command line, in real processes."""

import json
import os
import signal
import subprocess

import pytest
from conftest import command, posix_only
from graphs import FIGURE_1, random_edges, write_edges
from oracles import exact_bicliques

import biperc


@pytest.fixture
def figure(tmp_path):
    return write_edges(tmp_path / "figure.csv", FIGURE_1)


@pytest.fixture
def endless(tmp_path):
    """Arguments for a search that no test will see the end of."""
    return write_edges(tmp_path / "dense.csv", random_edges(0, 200, 200, 0.7)), "-a", 12, "-b", 12


def rows(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_detect(cli, figure, women):
    done = cli("detect", women, "-a", 3, "-b", 3, "--stats")
    assert done.stdout.startswith("8 communities at α=3, β=3.")
    assert all(text in done.stderr for text in ("header on line 1", "89 edges", "peak memory", "search "))
    found = rows(
        cli(
            "detect",
            "-",
            "-a",
            2,
            "-b",
            2,
            "--format",
            "jsonl",
            "--drop-minimal",
            "--count-bicliques",
            input=figure.read_text(),
        )
    )
    assert found[1:] == [{"id": 1, "left": ["u4", "u5", "u6"], "right": ["v5", "v6"], "bicliques": 1}]
    assert found[0]["bicliques"] == 3
    table = cli(
        "detect", figure, "-a", 2, "-b", 2, "--format", "csv", "--algorithm", "pbcpc", "--top", 1
    ).stdout
    assert (table.splitlines()[:2], len(table.splitlines())) == (["community,side,vertex", "0,left,u1"], 8)


def test_no_community_is_no_error(cli, women):
    done = cli("detect", women, "-a", 9, "-b", 9, "--format", "jsonl")
    assert done.stdout == ""
    assert "worth trying are -a 5 -b 4" in done.stderr
    assert [len(biperc.find_communities(women, *setting)) > 0 for setting in ((5, 4), (6, 4), (5, 5))] == [
        True,
        False,
        False,
    ]


@pytest.mark.floors
def test_info(cli, women):
    about = json.loads(cli("info", women, "--format", "json", "--left-column", "event").stdout)
    assert (about["left"], about["right"], about["edges"], about["left_degrees"]["busiest"]) == (
        14,
        18,
        89,
        "E8",
    )
    assert "Brenda Rogers" in cli("info", women).stdout


@pytest.mark.floors
def test_query_and_report(cli, figure, tmp_path):
    cli("detect", figure, "-a", 2, "-b", 2, "-o", "r.biperc", "--plot", "sizes.pdf")
    figure.unlink()
    assert [row["id"] for row in rows(cli("query", "r.biperc", "--left", "u3", "--format", "jsonl"))] == [
        0,
        3,
    ]
    assert (
        "1 community at α=2, β=2 with 'v5'"
        in cli("query", "r.biperc", "--right", "v5", "--min-left", 3, "--plot", "one.png").stdout
    )
    assert "Did you mean 'u3'" in cli("query", "r.biperc", "--left", "U3", status=2).stderr
    cli("report", "r.biperc", "-o", "r.html")
    assert {path.name: path.read_bytes()[:4] for path in tmp_path.iterdir()} == {
        "r.biperc": b"PK\3\4",
        "r.html": b"<!DO",
        "sizes.pdf": b"%PDF",
        "one.png": b"\x89PNG",
    }


def test_bicliques(cli, figure):
    sizes = ("-a", 2, "-b", 2)
    assert cli("bicliques", figure, *sizes, "--count").stdout == "6\n"
    assert (
        cli("bicliques", figure, *sizes, "--count", "--exact").stdout
        == f"{len(exact_bicliques(FIGURE_1, 2, 2))}\n"
    )
    labelled = rows(cli("bicliques", figure, *sizes, "--with-community", "--format", "jsonl"))
    assert sorted(row["community"] for row in labelled) == [0, 0, 0, 1, 2, 3]
    assert len(rows(cli("bicliques", figure, *sizes, "--exact", "--limit", 7, "--format", "jsonl"))) == 7
    assert rows(cli("bicliques", figure, *sizes, "--maximum", "--left", "u5", "--format", "jsonl"))[0][
        "right"
    ] == ["v5", "v6"]
    assert "has 6 edges" in cli("bicliques", figure, *sizes, "--maximum").stdout
    assert cli("bicliques", figure, "-a", 9, "--format", "csv").stdout == "biclique,side,vertex\n"


def test_other_models(cli, figure):
    assert "7 left and 7 right vertices, 21 edges" in cli("core", figure, "-a", 2, "-b", 2).stdout
    assert len(rows(cli("core", figure, "-a", 4, "-b", 1, "--format", "jsonl"))) == 12
    assert {"left": "u2", "right": "v2", "bitruss": 2} in rows(
        cli("bitruss", figure, "-k", 2, "--format", "jsonl")
    )
    assert "largest bitruss number is 2" in cli("bitruss", figure).stdout
    compared = rows(cli("compare", figure, "-a", 2, "-b", 2, "--left", "u3", "--format", "jsonl"))
    assert [row["model"] for row in compared] == [
        "community",
        "community",
        "maximum biclique",
        "bitruss",
        "core",
    ]
    assert "2-bitruss" in cli("compare", figure, "-a", 2, "-b", 2, "--right", "v0", "--plot", "c.svg").stdout
    assert cli("compare", figure, "-a", 3, "-b", 3, "--left", "u0", "--format", "csv").stdout.startswith(
        "model,name,"
    )


@pytest.mark.floors
def test_sweep(cli, women):
    cells = rows(cli("sweep", women, "-a", "2:3", "-b", "3,4", "--format", "jsonl"))
    assert [(cell["alpha"], cell["beta"], cell["communities"]) for cell in cells[2:]] == [
        (3, 3, 8),
        (3, 4, 4),
    ]
    assert "Suggested: -a " in cli("sweep", women, "--plot", "s.png").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.csv", "-a", 2, "-b", 2], "no such file"),
        ([".", "-a", 2, "-b", 2, "--member", "*.tsv"], "Name a file"),
        (["figure.csv", "-a", 0, "-b", 2], "alpha must be"),
        (["figure.csv", "-a", 2, "-b", 2, "--threads", 0], "threads must be"),
        (["figure.csv", "-a", 2, "-b", 2, "--algorithm", "x"], "pbcpc-plus"),
        (["figure.csv", "-a", 2, "-b", 2, "--max-memory", "lots"], "memory size"),
        (["figure.csv", "-a", 2, "-b", 2, "-o", "figure.csv"], "it is the input"),
        (["figure.csv", "-a", 2, "-b", 2, "-o", "r.doc"], "--format"),
        (["figure.csv", "-a", 2, "-b", 2, "--plot", "r.gif"], ".png"),
        (["missing.csv", "-a", 2, "-b", 2, "-o", "no/r.csv"], "does not exist"),
    ],
)
@pytest.mark.floors
def test_bad_input(cli, figure, tmp_path, words, message):
    before = figure.read_bytes()
    done = cli("detect", *words, status=2)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n"), list(tmp_path.iterdir()), figure.read_bytes()) == (
        "",
        1,
        [figure],
        before,
    )


def test_labels_cannot_steer_the_terminal(cli, tmp_path):
    write_edges(tmp_path / "g.csv", [("left", "right"), ("\x1b[2J[bold]a", "x"), ("b", "x")])
    for words in (["detect", "g.csv", "-a", 1, "-b", 1], ["info", "g.csv"]):
        shown = cli(*words).stdout
        assert "\\x1b[2J[bold]a" in shown
        assert "\x1b" not in shown


def test_a_closed_pipe_is_quiet(endless):
    process = subprocess.Popen(
        command("bicliques", endless[0], "--format", "jsonl"), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    assert process.stdout.readline().startswith(b'{"id": 0')
    process.stdout.close()
    assert [line for line in process.stderr if not line.startswith((b"Read ", b"Compiling"))] == []
    assert process.wait() == 0


@posix_only
@pytest.mark.parametrize("algorithm", ["link", "biclique-p"])
def test_progress_and_ctrl_c(endless, tmp_path, algorithm):
    terminal, theirs = os.openpty()
    words = command("detect", *endless, "--algorithm", algorithm, "-o", tmp_path / "r.csv")
    process, shown = subprocess.Popen(words, stderr=theirs, env=os.environ | {"TERM": "xterm"}), b""
    os.close(theirs)
    try:
        while b"%" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    finally:
        process.kill()
        os.close(terminal)
    assert list(tmp_path.iterdir()) == [endless[0]]


@pytest.mark.parametrize(
    "words",
    [
        ["detect"],
        ["detect", "--algorithm", "mbag"],
        ["bicliques", "--count"],
        ["bicliques", "--maximum"],
        ["compare", "--left", 0],
        ["sweep"],
    ],
)
def test_the_time_limit(cli, endless, words):
    assert "time limit of 1.5 s" in cli(*words, *endless, "--time-limit", 1.5, status=3).stderr


def test_an_algorithm_that_stores_bicliques_stops_at_the_memory_limit(cli, endless):
    done = cli(
        "detect", endless[0], "-a", 2, "-b", 2, "--algorithm", "mbag", "--max-memory", "500M", status=3
    )
    assert "memory limit of 500 MB" in done.stderr
    assert "the default one stores none" in done.stderr


@pytest.mark.slow
def test_estimate(cli, endless):
    assert json.loads(cli("detect", *endless, "--estimate", "--format", "json").stdout)["seconds"] > 600
