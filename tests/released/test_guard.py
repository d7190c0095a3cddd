"""What was released keeps working. The records and samples are never edited: a release only adds more."""

import json
import pickle
import shutil
import signal
import subprocess
from pathlib import Path

import oracles
import pytest
import surface
from conftest import ROOT, command, posix_only
from graphs import FIGURE_1, members, random_edges, write_edges

import biperc

DATA = ROOT / "tests" / "data"
RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))}
ODD_LABELS = [((1, "a"), 2.5), (2**70, 2.5), (2**70, "é\n"), ((1, "a"), "é\n"), ("lone", 7)]
STORED = random_edges(5, 30, 40, 0.3)


@pytest.fixture(params=RECORDS)
def record(request):
    return RECORDS[request.param]


# Defaults that changed to a value which gives the same results.
NEW_DEFAULTS = {("algorithm", "'link'"): "'auto'"}


def broken_calls(old, new):
    """Why a call that fitted the old parameters may not fit the new ones."""
    # No call can name `**options` itself, so that is known by its kind.
    by_name = {"**" if now[1] == "VAR_KEYWORD" else now[0]: now for now in new}
    for place, (name, kind, *default) in enumerate(old):
        now = by_name.get("**" if kind == "VAR_KEYWORD" else name)
        if now is None:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and (now[1] != kind or ("VAR" not in kind and new.index(now) != place)):
            yield f"{name} has moved"
        elif default and now[2:] not in (default, [NEW_DEFAULTS.get((name, str(default[0])))]):
            yield f"{name} has another default"
    known = {parameter[0] for parameter in old}
    yield from (
        f"{parameter[0]} is new and required"
        for parameter in new
        if parameter[0] not in known and is_required(parameter)
    )


def is_required(parameter):
    return len(parameter) == 2 and "VAR" not in parameter[1]


def test_the_comparison_of_signatures_sees_each_kind_of_break():
    old = surface.parameters(lambda a, b=1, *, c=2: 0)
    changes = {
        (lambda a, b=1, d=0, *, e=0, c=2, **more: 0): [],
        (lambda a, *, b=1, c=2: 0): ["b has moved"],
        (lambda a, d=0, b=1, *, c=2: 0): ["b has moved"],
        (lambda a, b=1: 0): ["c is gone"],
        (lambda a, b=1, *, c=3: 0): ["c has another default"],
        (lambda a, b=1, *, c=2, d: 0): ["d is new and required"],
    }
    for function, expected in changes.items():
        assert list(broken_calls(old, surface.parameters(function))) == expected
    old, renamed = (surface.parameters(function) for function in (lambda **limits: 0, lambda **options: 0))
    assert [list(broken_calls(old, new)) for new in (renamed, [])] == [[], ["limits is gone"]]


def test_python_names(record):
    now = surface.python_names()
    for name, old in record["signatures"].items():
        assert list(broken_calls(old, now["signatures"][name])) == [], name
    for name, old in record["members"].items():
        assert set(old) <= set(now["members"][name]), name
    # A named tuple that grew would break every program that unpacks it.
    assert record["fields"].items() <= now["fields"].items()


def test_commands_and_flags(record):
    now = surface.commands()
    for name, flags in record["commands"].items():
        for flag, kind in flags.items():
            assert now[name][flag] in (kind, "value" if kind == "required" else kind), (name, flag)
        assert [flag for flag, kind in now[name].items() if kind == "required" and flag not in flags] == []


@pytest.mark.parametrize("section", ["choices", "stats"])
def test_choices_and_stats(record, section):
    now = getattr(surface, section)()
    for name, old in record[section].items():
        assert set(old) <= set(now[name]), name


@pytest.mark.parametrize("run", [*surface.RUNS, "python"])
def test_columns_keep_their_names_and_order(run):
    now = surface.python_outputs() if run == "python" else surface.command_outputs(run)
    for record in RECORDS.values():
        for name, old in record["outputs"].get(run, {}).items():
            assert now[name][: len(old)] == old, name


def test_exit_statuses(cli, women, tmp_path):
    endless = ["bicliques", write_edges(tmp_path / "g.csv", random_edges(0, 200, 200, 0.7)), "--count"]
    cli("detect", women, "-a", 30, "-b", 30, status=0)
    cli("detect", women, "-a", 3, status=2)
    cli("detect", "missing.csv", "-a", 3, "-b", 3, status=2)
    cli("detect", women, "-a", 3, "-b", 3, "-o", "missing/r.csv", status=2)
    cli(*endless, "--time-limit", 0.5, status=3)
    cli(*endless, "--max-memory", "1M", status=3)


@posix_only
def test_exit_statuses_after_signals(tmp_path):
    endless = ["bicliques", write_edges(tmp_path / "g.csv", random_edges(0, 200, 200, 0.7)), "--count"]
    for number, status in ((signal.SIGINT, 130), (signal.SIGTERM, 143)):
        with subprocess.Popen(command(*endless), stderr=subprocess.PIPE) as process:
            process.stderr.readline()
            process.send_signal(number)
            assert process.wait(60) == status


def test_a_saved_result_with_counts(women):
    loaded, edges = biperc.load(DATA / "version-1.biperc"), list(biperc.read_graph(women).edges())
    assert (list(loaded.graph.edges()), loaded.graph.side_names) == (edges, ("woman", "event"))
    assert members(loaded) == oracles.communities(edges, 3, 3)
    stored = loaded.to_arrow().group_by("community", use_threads=False).aggregate([("bicliques", "max")])
    assert stored["bicliques_max"].to_pylist() == list(map(len, oracles.biclique_groups(edges, 3, 3)))
    assert loaded == biperc.find_communities(women, 3, 3)


def test_a_saved_result_that_was_filtered():
    loaded = biperc.load(DATA / "version-1-filtered.biperc")
    expected = [entry for entry in enumerate(oracles.communities(STORED, 4, 4, 1)) if len(entry[1][1]) >= 5]
    assert [(community.id, (community.left, community.right)) for community in loaded] == expected != []
    assert list(loaded.graph.edges()) == STORED
    assert loaded.settings == {
        "alpha": 4,
        "beta": 4,
        "algorithm": "link",
        "model": "lehmann",
        "drop_minimal": False,
    }
    assert loaded.stats["search_nodes"] > 0


def test_a_saved_result_with_labels_of_every_kind():
    loaded = biperc.load(DATA / "version-1-labels.biperc")
    assert set(loaded.graph.edges()) == set(ODD_LABELS)
    assert members(loaded) == [([2**70, (1, "a")], [2.5, "é\n"])]


@pytest.mark.parametrize("name", ["version-1", "version-1-filtered", "version-1-labels"])
def test_the_commands_take_a_saved_result(cli, tmp_path, name):
    path = DATA / f"{name}.biperc"
    cli("query", path, "-o", "again.biperc")
    assert biperc.load(tmp_path / "again.biperc") == biperc.load(path)
    cli("report", path, "-o", "page.html")
    assert f"{biperc.load(path).graph.n_edges} edges" in cli("info", path).stdout


def test_a_pickled_result(tmp_path):
    loaded = pickle.loads((DATA / "version-1.pickle").read_bytes())
    assert members(loaded) == oracles.communities(FIGURE_1, 2, 2)
    loaded.filter(top=2).write(tmp_path / "r.biperc")
    assert biperc.load(tmp_path / "r.biperc") == biperc.find_communities(FIGURE_1, 2, 2, top=2)


@pytest.mark.parametrize(
    ("name", "sizes", "model"),
    [
        ("checkpoint-1", (3, 3), "bcpc"),
        ("checkpoint-1-sliced", (3, 4), "bcpc"),
        ("checkpoint-1-lehmann", (4, 3), "lehmann"),
        ("checkpoint-3-paths", (5, 3), "bcpc"),
    ],
)
def test_a_checkpoint_resumes_under_the_default_options(cli, women, tmp_path, name, sizes, model):
    graph = women if name == "checkpoint-1" else write_edges(tmp_path / "g.csv", STORED)
    expected = oracles.communities(list(biperc.read_graph(graph).edges()), *sizes, model == "lehmann")
    pieces = len(list((DATA / name).glob("*.piece")))
    for folder in ("python", "command"):
        shutil.copytree(DATA / name, tmp_path / folder)
    found = biperc.find_communities(graph, *sizes, model=model, checkpoint=tmp_path / "python")
    assert members(found) == expected
    assert 1 < pieces == found.stats["tasks_resumed"] < found.stats["tasks"]
    words = ["detect", graph, "-a", sizes[0], "-b", sizes[1], "--model", model, "--checkpoint", "command"]
    assert f"Resumed: {pieces} of" in cli(*words, "-o", "r.biperc").stderr
    assert members(biperc.load(tmp_path / "r.biperc")) == expected


@pytest.mark.parametrize("name", ["findings-v2-named.biperc", "findings-v2.pickle"])
def test_findings_with_names_of_the_second_release(name, tmp_path):
    path = DATA / name
    loaded = pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else biperc.load(path)
    [finding] = loaded
    assert (finding.left, finding.right) == ([*range(8)], [*range(6)])
    assert finding.left_names == [f"n{vertex}" for vertex in range(8)]
    assert finding.highlights[0].startswith("kind a: 8 of 8")
    loaded.write(tmp_path / "again.biperc")
    assert biperc.load(tmp_path / "again.biperc") == loaded
