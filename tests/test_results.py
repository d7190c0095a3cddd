"""`Communities`, the files that it writes, and saved results."""

import csv
import doctest
import importlib
import json
import pickle
import subprocess
import sys
import zipfile

import networkx as nx
import openpyxl
import pyarrow.parquet
import pytest
from graphs import FIGURE_1, NASTY, members

import biperc

HOSTILE = [(left, right) for left in NASTY for right in (-5, 10**17)]


@pytest.fixture(scope="module")
def found():
    return biperc.find_communities(FIGURE_1, 2, 2)


@pytest.fixture(scope="module")
def hostile():
    return biperc.find_communities(HOSTILE, 2, 2)


@pytest.mark.parametrize("module", ["biperc", "biperc._graph", "biperc._api.bicliques"])
def test_docstring_examples(module):
    result = doctest.testmod(importlib.import_module(module))
    assert result.attempted > 0 == result.failed


def test_every_public_name_loads():
    assert all(getattr(biperc, name) for name in biperc.__all__)


def test_a_sequence(found):
    assert [own.id for own in found[::-2]] == [3, 1]
    assert found[-1] == found[3] != found[0]
    assert found[1].edges() == [(left, right) for left in ("u4", "u5", "u6") for right in ("v5", "v6")]
    assert found.left_membership.toarray()[3].tolist() == [0, 0, 0, 1, 1, 0, 0]
    assert found.right_membership.sum(axis=1).tolist() == [4, 2, 2, 2]
    assert pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(IndexError):
        found[4]


@pytest.mark.usefixtures("with_flags")
def test_containing_and_filters(found):
    assert [own.id for own in found.containing(left="u3")] == [0, 3]
    assert [own.id for own in found.containing(left="u3", right="v5")] == [3]
    assert [own.id for own in found.filter(min_left=3)] == [0, 1]
    assert [own.id for own in biperc.find_communities(FIGURE_1, 2, 2, min_right=2, top=3)] == [0, 1, 2]
    with pytest.raises(biperc.UnknownVertexError, match="Did you mean 'u3'"):
        found.containing(left="U3")
    with pytest.raises(biperc.UnknownVertexError, match="--right"):
        found.containing(left="v3")
    numbered = biperc.find_communities([(7, 1), (8, 1)], 1, 1)
    assert numbered.containing(left="7") == numbered.containing(left=7) == [numbered[0]]
    with pytest.raises(biperc.UnknownVertexError):
        numbered.containing(left="007")


def test_exact_forms(hostile, tmp_path):
    for name in ("r.jsonl", "r.parquet", "r.tsv"):
        hostile.write(tmp_path / name, exact_labels=True)
    assert json.loads((tmp_path / "r.jsonl").read_text("utf-8")) == {
        "id": 0,
        "left": sorted(NASTY),
        "right": [-5, 10**17],
    }
    expected = [*sorted(NASTY), "-5", str(10**17)]
    assert pyarrow.parquet.read_table(tmp_path / "r.parquet")["vertex"].to_pylist() == expected
    with (tmp_path / "r.tsv").open(newline="", encoding="utf-8") as file:
        assert [row["vertex"] for row in csv.DictReader(file, delimiter="\t")] == expected


def test_no_label_runs_as_a_formula(hostile, tmp_path):
    hostile.write(tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(newline="", encoding="utf-8") as file:
        cells = [row["vertex"] for row in csv.DictReader(file)]
    assert cells == ["'" * (own[0] in "=@-") + own for own in sorted(NASTY)] + ["-5", str(10**17)]
    hostile.write(tmp_path / "r.xlsx")
    column = list(openpyxl.load_workbook(tmp_path / "r.xlsx").active["C"])[1:]
    assert {cell.data_type for cell in column} == {"s"}
    assert {"=1+1", "<r>x</r>", str(10**17)} <= {cell.value for cell in column}


@pytest.mark.parametrize(("name", "read"), [("r.graphml", nx.read_graphml), ("r.gexf", nx.read_gexf)])
def test_graph_files(found, hostile, tmp_path, name, read):
    found.write(tmp_path / name)
    nodes = {own["label"]: own for _, own in read(tmp_path / name).nodes(data=True)}
    assert [nodes["u3"][key] for key in ("side", "community", "memberships", "communities")] == [
        "left",
        0,
        2,
        "0;3",
    ]
    assert biperc.read_graph(tmp_path / name) == found.graph
    hostile.write(tmp_path / name)
    assert {own.replace("\x1b", "\\x1b") for own in NASTY} < {
        own for _, own in read(tmp_path / name).nodes(data="label")
    }


def test_notebook_tables(hostile):
    for shown in (hostile, hostile[0], biperc.compare(HOSTILE, 2, 2, left=NASTY[0])):
        assert "&lt;/script&gt;&lt;img" in shown._repr_html_()
        assert "<img" not in shown._repr_html_()


@pytest.mark.parametrize(
    "edges",
    [
        FIGURE_1,
        HOSTILE,
        [],
        [(1, 2)],
        [((1, "a"), 2.5), (2**70, 2.5), (2**70, "\ud800"), ((1, "a"), "\ud800")],
    ],
)
def test_a_saved_result_loads_equal(edges, tmp_path):
    found = biperc.find_communities(edges, 2, 2)
    counts = found.biclique_counts()
    found.write(tmp_path / "r.biperc")
    loaded = biperc.load(tmp_path / "r.biperc")
    assert (loaded, members(loaded), loaded.settings, loaded.stats) == (
        found,
        members(found),
        found.settings,
        found.stats,
    )
    assert (
        loaded.biclique_counts().tolist() == counts.tolist() == [len(list(own.bicliques())) for own in loaded]
    )
    assert biperc.read_graph(tmp_path / "r.biperc") == found.graph


def test_damage_is_an_error_or_harmless(found, tmp_path):
    found.write(path := tmp_path / "r.biperc")
    whole, errors = path.read_bytes(), 0
    for place in range(0, len(whole), 7):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]):
            path.write_bytes(damaged)
            try:
                assert biperc.load(path) == found
            except biperc.InputError:
                errors += 1
    assert errors > len(whole) / 7


def test_a_newer_version(tmp_path):
    with zipfile.ZipFile(tmp_path / "r.biperc", "w") as archive:
        archive.writestr("biperc.json", '{"format": "biperc", "version": 99}')
    with pytest.raises(biperc.InputError, match=r"version 99.*Upgrade"):
        biperc.load(tmp_path / "r.biperc")


def test_a_killed_write_leaves_the_old_file(found, tmp_path):
    found.write(path := tmp_path / "r.biperc")
    script = (
        f"import os, biperc; found = biperc.load({str(path)!r})[:1]; "
        f"os.fsync = lambda _: os.kill(os.getpid(), 9); found.write({str(path)!r})"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode != 0
    assert biperc.load(path) == found
