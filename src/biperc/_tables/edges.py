"""The table of a graph's edges, of a log's events, or of its records' edges."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._model.building import edge_numbers
from biperc._model.events import SECOND, Events
from biperc._model.graph import SIDES, Graph
from biperc._model.records import HEADING
from biperc._tables.batches import ROWS_A_BATCH
from biperc._tables.labels import label_column, name_column


def _time_heading(graph: Graph) -> str:
    """The file's, so that the same --time-column reads what is written."""
    name = str(graph.origin.read_options.get("time_column", ""))
    return "time" if name in ("", *SIDES, HEADING) or name.isdecimal() else name


def time_column(events: Events, times: Array) -> Any:
    """Unix times stay numbers."""
    if events.form == "seconds" and events.resolution >= SECOND and not (events.times[:1] % SECOND).any():
        return times // SECOND
    return times if events.form == "milliseconds" else pa.array(events.iso(times), pa.large_string())


class _Rows(NamedTuple):
    left: Array
    right: Array
    times: Array | None = None
    records: Array | None = None


def _fullest_rows(graph: Graph) -> _Rows:
    """An edge has one for each of its records, or else for each of its events."""
    if (records := graph.records) and records.is_explicit:
        return _Rows(*graph.ends(records.edges), records.times, records.owners() + 1)
    if events := graph.events:
        return _Rows(events.accounts, events.items(), events.times)
    return _Rows(graph.left.owners(), graph.left.members)


def _row_weights(graph: Graph, rows: _Rows) -> Array | None:
    """An edge's rows share its weight evenly, so that they add up to it again when they are read."""
    if graph.weights is None:
        return None
    edges = edge_numbers(graph.left, rows.left, rows.right)
    return (graph.weights / np.bincount(edges))[edges]


def edge_tables(graph: Graph, extra: dict[str, Array]) -> Iterator[Any]:
    labels = list(map(label_column, graph.labels))
    names = {side: name_column(graph, side) for side in (0, 1) if graph.has_names(side)}
    rows = _Rows(graph.left.owners(), graph.left.members) if extra else _fullest_rows(graph)
    weights = _row_weights(graph, rows)
    for start in range(0, max(len(rows.left), 1), ROWS_A_BATCH):
        part = slice(start, start + ROWS_A_BATCH)
        vertices = rows.left[part], rows.right[part]
        ends = {"left": labels[0].take(vertices[0]), "right": labels[1].take(vertices[1])}
        ends |= {name: values[part] for name, values in extra.items()}
        if rows.records is not None:
            ends[HEADING] = rows.records[part]
        if graph.events and rows.times is not None:
            ends[_time_heading(graph)] = time_column(graph.events, rows.times[part])
        if weights is not None:
            ends.setdefault("weight", weights[part])
        yield pa.table(
            ends | {f"{SIDES[side]}_name": column.take(vertices[side]) for side, column in names.items()}
        )
