"""A run imports only what it uses, and its short cuts change nothing."""

import io
import random
import subprocess
import sys

import pytest
import typer
from conftest import command
from graphs import FIGURE_1, write_edges
from hypothesis import given
from hypothesis import strategies as st

import biperc
from biperc._cli import COMMANDS
from biperc._cli.app import build_app
from biperc._cli.parameters import plain_values
from biperc._cli.running import Command


def imported(*words):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *command(*words)[1:]],
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.floors
def test_help_and_query_load_no_kernel(tmp_path):
    biperc.find_communities(FIGURE_1, 2, 2).write(tmp_path / "r.biperc")
    query = ["query", tmp_path / "r.biperc", "--left", "u3"]
    for words in (["--help"], ["detect", "--help"], query, [*query, "--format", "jsonl"]):
        assert imported(*words) & {"biperc", "numba", "llvmlite"} == {"biperc"}


def test_a_plain_run_imports_no_heavy_library(tmp_path, women):
    (tmp_path / "authors.txt").write_text("2 2 4\n0 0\n0 1\n1 0\n1 1\n")
    for path in (women, tmp_path / "authors.txt", write_edges(tmp_path / "g.csv", FIGURE_1)):
        biperc.find_communities(path, 2, 2)  # So that its kernels are compiled.
        loaded = imported("detect", path, "-a", 2, "-b", 2)
        assert loaded & {"llvmlite", "numba", "pyarrow", "pydantic", "scipy", "typer"} == {"llvmlite"}
        assert "numpy.random" not in loaded


@pytest.mark.floors
@pytest.mark.parametrize("name", COMMANDS)
def test_plain_command_lines_mean_what_typer_takes_them_for(name, monkeypatch):
    heard, chance, parameters = [], random.Random(0), Command(name).parameters
    monkeypatch.setattr(Command, "run", lambda _, values: heard.append(values) or 0)
    program, texts = (
        typer.main.get_command(build_app([name])),
        ["3", "0", "0.5", "-1", "x y", "", "--", "-a", "1e3"],
    )
    for _ in range(150):
        parts = [["g.csv"]] * sum(not parameter.flag.names for parameter in parameters)
        for parameter in (option for option in parameters if option.flag.names for _ in range(2)):
            if chance.random() < (
                0.9 if parameter.default is not None and callable(parameter.default) else 0.03
            ):
                flag, text = chance.choice(list(parameter.spellings())), chance.choice([*texts, *"2" * 20])
                joined = [flag + "=" * flag.startswith("--") + text]
                parts.append([flag] if parameter.kind is bool else chance.choice([[flag, text], joined]))
        parts += [[chance.choice(["-", "--", "-h", "--nope", "--top"])]] * (chance.random() < 0.1)
        words = [word for part in chance.sample(parts, len(parts)) for word in part]
        if (values := plain_values(words, parameters)) is not None:
            program([name, *words], standalone_mode=False)
            assert heard[-1] == values, words
    assert 20 < len(heard) < 150


def outcome(text):
    try:
        graph = biperc.read_graph(io.StringIO(text))
    except biperc.InputError as error:
        return str(error)
    return list(graph.edges()), graph.reading, graph.account, graph.side_names


@given(
    st.integers(0, 10**9),
    st.sampled_from([",", " ", "\t", ";"]),
    st.sampled_from(["", "user item rating", "ab cd ef", "left right weight", "authors"]),
    st.sampled_from(
        [
            "007",
            "",
            " a",
            "é",
            "0",
            "-3",
            "9" * 19,
            "NA",
            "'=1",
            "0.5",
            "user",
            "1,5",
            "a\n",
            '"n1"',
            '""',
            '"a,b"',
            '"a""b"',
            'a"',
            "#x",
            "a\tb",
            "n1 ",
        ]
    ),
)
def test_the_short_cuts_read_as_the_full_path_does(seed, separator, header, odd):
    chance = random.Random(seed)
    width, stem = 2 if header == "authors" else chance.choice([2, 3]), chance.choice(["", "", "n"])
    rows = [
        [f"{stem * (at < 2)}{chance.randint(1, 30)}" for at in range(width)]
        for _ in range(chance.randint(1, 40))
    ]
    if seed % 2:
        chance.choice(rows)[chance.randrange(width)] = odd
    top = [["31", "31", str(len(rows))]] if header == "authors" else [header.split()[:width]] * bool(header)
    text = "\n".join(map(separator.join, top + rows + top * (seed % 7 == 0))) + "\n" * (seed % 3)
    short = outcome(text)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("_SHORT", "_SHORT_NUMBERS"):
            patch.setattr(f"biperc._reading.layouts.plain_edges.{name}", 0)
        assert short == outcome(text)
