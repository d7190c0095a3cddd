"""The tables and graphs that a result writes."""

import csv
import io
import json

import networkx as nx
import numpy as np
import openpyxl
import pyarrow.parquet
import pytest
from graphs import FIGURE_1, HOSTILE, NASTY
from hypothesis import given
from hypothesis import strategies as st

import biperc
from biperc._arrays import lists_of
from biperc._tables.batches import GroupBatch
from biperc._writing.json_lines import write_json_groups


@pytest.fixture(scope="module")
def found():
    return biperc.find_communities(FIGURE_1, 2, 2)


@pytest.fixture(scope="module")
def hostile():
    return biperc.find_communities(HOSTILE, 2, 2)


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
    assert cells == ["'" * (label[0] in "=@-") + label for label in sorted(NASTY)] + ["-5", str(10**17)]
    hostile.write(tmp_path / "r.xlsx")
    column = list(openpyxl.load_workbook(tmp_path / "r.xlsx").active["C"])[1:]
    assert {cell.data_type for cell in column} == {"s"}
    assert {"=1+1", "<r>x</r>", str(10**17)} <= {cell.value for cell in column}


@pytest.mark.parametrize(("name", "read"), [("r.graphml", nx.read_graphml), ("r.gexf", nx.read_gexf)])
def test_graph_files(found, hostile, tmp_path, name, read):
    found.write(tmp_path / name)
    nodes = {node["label"]: node for _, node in read(tmp_path / name).nodes(data=True)}
    assert [nodes["u3"][key] for key in ("side", "community", "memberships", "communities")] == [
        "left",
        0,
        2,
        "0;3",
    ]
    assert biperc.read_graph(tmp_path / name) == found.graph
    hostile.write(tmp_path / name)
    assert {label.replace("\x1b", "\\x1b") for label in NASTY} < {
        label for _, label in read(tmp_path / name).nodes(data="label")
    }


@pytest.mark.kernels
@pytest.mark.parametrize("worth_a_kernel", [0, 5, 10**9])
@given(st.lists(st.lists(st.text(max_size=20) | st.integers(), unique=True), min_size=1), st.integers(1, 4))
def test_json_lines_in_batches(worth_a_kernel, groups, step):
    graph = biperc.BipartiteGraph((label, 0) for group in groups for label in group)
    labels, file = graph.left_labels.tolist(), io.BytesIO()
    left = lists_of([np.array([labels.index(label) for label in group], int) for group in groups])
    right = lists_of([np.zeros(min(len(group), 1), int) for group in groups])
    parts = np.split(np.arange(len(groups)), range(step, len(groups), step))
    batches = (GroupBatch(ids, [left.select(ids), right.select(ids)], {"n": ids / 2}) for ids in parts)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("biperc._writing.json_lines._WORTH_A_KERNEL", worth_a_kernel)
        write_json_groups(file, graph._model, batches)
    assert list(map(json.loads, file.getvalue().splitlines())) == [
        {"id": place, "left": group, "right": [0][: len(group)], "n": place / 2}
        for place, group in enumerate(groups)
    ]
