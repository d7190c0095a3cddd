"""A graph's records, as members of a .biperc file."""

import json
import zipfile
from typing import Any

import numpy as np

from biperc._model.events import events_of
from biperc._model.graph import Graph
from biperc._model.records import Records, records_of
from biperc._stored.parts import read_array


def record_parts(records: Records) -> dict[str, Any]:
    arrays = zip(("start", "edges", "times"), records.arrays(), strict=False)
    parts = {f"records_{name}.npy": array for name, array in arrays}
    return {"records.json": {"explicit": records.is_explicit}} | parts


def _fit_events(graph: Graph, records: Records) -> bool:
    assert graph.events is not None and records.times is not None
    events = events_of(*graph.ends(records.edges), records.times, graph.shape[1], graph.events.form)
    return all(map(np.array_equal, events.arrays()[:3], graph.events.arrays()))


def restored_records(graph: Graph, archive: zipfile.ZipFile) -> Records:
    """They must name just the graph's edges, and its events. Their times go if the file has no events."""
    is_explicit = bool(json.loads(archive.read("records.json"))["explicit"])
    start, edges = (
        read_array(archive, "records_start", np.int64),
        read_array(archive, "records_edges", np.int32),
    )
    if start[0] != 0 or start[-1] != len(edges) or (start[1:] <= start[:-1]).any():
        raise ValueError("records_start does not fit")
    if not np.array_equal(np.unique(edges), np.arange(graph.n_edges)):
        raise ValueError("records_edges does not fit")
    times = read_array(archive, "records_times", np.int64) if graph.events else None
    records = records_of(Records(start, edges, times, is_explicit).owners(), edges, times, is_explicit)
    if graph.events and not _fit_events(graph, records):
        raise ValueError("records_times does not fit")
    return records
