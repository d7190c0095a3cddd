"""The graph inside a .biperc file."""

import json
import zipfile
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import OutputError, quoted
from biperc._model.graph import SIDES, Graph, Origin
from biperc._model.side_table import SideTable
from biperc._stored.parts import read_array, read_lists
from biperc._stored.records import restored_records
from biperc._stored.side_tables import restored_table
from biperc._stored.times import restored_events


def check_label(label: Any) -> None:
    if isinstance(label, tuple):
        for part in label:
            check_label(part)
    elif label is not None and not isinstance(label, str | int | float):
        raise OutputError(
            f"The label {quoted(label)} is a {type(label).__name__}. "
            "A saved result keeps text, numbers and tuples of them: convert it first."
        )


def restored_label(label: Any) -> Any:
    if isinstance(label, dict):
        raise ValueError("a label is an object")
    return tuple(map(restored_label, label)) if isinstance(label, list) else label


def label_parts(graph: Graph) -> dict[str, Any]:
    parts: dict[str, Any] = {}
    for side, labels in zip(SIDES, graph.labels, strict=True):
        if labels.dtype == object:
            check_label(tuple(labels))
            parts[f"{side}_labels.json"] = labels.tolist()
        else:
            parts[f"{side}_labels.npy"] = labels
    return parts


def _labels(archive: zipfile.ZipFile, side: str) -> Array:
    if f"{side}_labels.npy" in archive.namelist():
        return read_array(archive, f"{side}_labels", np.int64)
    labels = json.loads(archive.read(f"{side}_labels.json"))
    return np.fromiter(map(restored_label, labels), object, len(labels))


def _table(archive: zipfile.ZipFile, side: str, size: int) -> SideTable | None:
    if f"{side}_table.json" not in archive.namelist():
        return None
    about = json.loads(archive.read(f"{side}_table.json"))
    return restored_table(
        about, size, lambda place, values: read_lists(archive, f"{side}_{place}", size, values)
    )


def restored_graph(archive: zipfile.ZipFile, about: dict[str, Any]) -> Graph:
    left, right = (_labels(archive, side) for side in SIDES)
    left_name, right_name = map(str, about["side_names"])
    history = tuple(map(str, about.get("history", ())))
    graph = Graph(
        labels=(left, right),
        left=read_lists(archive, "graph", len(left), len(right)),
        tables=(_table(archive, "left", len(left)), _table(archive, "right", len(right))),
        origin=Origin(
            side_names=(left_name, right_name),
            title=str(about["source"]),
            read_options=dict(about.get("read_options", {})),
            history=history,
            reading_lines=history,
        ),
    )
    if about["version"] == 4 or "times.json" in archive.namelist():
        graph = graph.with_events(restored_events(graph, archive))
    if "records.json" in archive.namelist():
        graph = graph.with_records(restored_records(graph, archive))
    if "weights.npy" in archive.namelist():
        weights = read_array(archive, "weights", np.float64)
        if weights.shape != (graph.n_edges,) or not (np.isfinite(weights) & (weights > 0)).all():
            raise ValueError("weights does not fit")
        graph = graph.with_weights(weights)
    return graph
