"""The table of a graph's edges, or of a log's events."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from biperc._arrays import Array
from biperc._model.events import SECOND, Events
from biperc._model.graph import SIDES, Graph
from biperc._tables.batches import ROWS_A_BATCH
from biperc._tables.labels import label_column, name_column


def _time_heading(graph: Graph) -> str:
    """The file's, so that the same --time-column reads what is written."""
    name = str(graph.origin.read_options.get("time_column", ""))
    return "time" if name in ("", *SIDES) or name.isdecimal() else name


def _time_column(events: Events, times: Array) -> Any:
    """Unix times stay numbers."""
    if events.form == "seconds" and events.resolution >= SECOND and not (events.times[:1] % SECOND).any():
        return times // SECOND
    return times if events.form == "milliseconds" else pa.array(events.iso(times), pa.large_string())


def edge_tables(graph: Graph, extra: dict[str, Array]) -> Iterator[Any]:
    labels = list(map(label_column, graph.labels))
    names = {side: name_column(graph, side) for side in (0, 1) if graph.has_names(side)}
    events = None if extra else graph.events
    rows = (events.accounts, events.items()) if events else (graph.left.owners(), graph.left.members)
    for start in range(0, max(len(rows[0]), 1), ROWS_A_BATCH):
        part = slice(start, start + ROWS_A_BATCH)
        vertices = rows[0][part], rows[1][part]
        ends = {"left": labels[0].take(vertices[0]), "right": labels[1].take(vertices[1])}
        ends |= {name: values[part] for name, values in extra.items()}
        ends |= {_time_heading(graph): _time_column(events, events.times[part])} if events else {}
        yield pa.table(
            ends | {f"{SIDES[side]}_name": column.take(vertices[side]) for side, column in names.items()}
        )
