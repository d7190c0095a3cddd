"""Results as streams of Arrow tables: groups of vertices (communities, regions, bicliques) and edges."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._events import SECOND, Events
from biperc._graph import SIDES, BipartiteGraph
from biperc._writing.groups import CHUNK, Groups


def label_column(labels: Array) -> Any:
    """Integers, or else text."""
    if labels.dtype != object:
        return pa.array(labels)
    return pa.array([str(label).encode(errors="backslashreplace") for label in labels], pa.large_string())


def name_column(graph: BipartiteGraph, side: int) -> Any:
    return label_column(np.array(graph.names(SIDES[side]), object))


def _interleaved(is_right: Array, left: Array, right: Array) -> Array:
    values = np.empty(len(is_right), right.dtype)
    values[~is_right], values[is_right] = left, right
    return values


def long_tables(graph: BipartiteGraph, batches: Iterable[Groups], noun: str) -> Iterator[Any]:
    """A row a member. One column holds both sides, so it is text unless both are integers."""
    labels = [label_column(side) for side in graph._labels]
    everyone = pa.concat_arrays(
        labels if labels[0].type == labels[1].type else [column.cast(pa.large_string()) for column in labels]
    )
    names = (
        pa.concat_arrays([name_column(graph, side) for side in (0, 1)])
        if graph._has_names(0) or graph._has_names(1)
        else None
    )
    for ids, (left, right), extra, _, shares in batches:
        counts = np.stack((left.lengths, right.lengths), axis=1)
        is_right = np.repeat(np.tile([False, True], len(ids)), counts.ravel())
        sizes = left.lengths + right.lengths
        vertices = _interleaved(is_right, left.members, right.members.astype(np.int64) + graph.shape[0])
        sides = pa.array(SIDES).take(is_right.view(np.int8))
        columns = {noun: np.repeat(ids, sizes), "side": sides, "vertex": everyone.take(vertices)}
        columns |= {name: np.repeat(values, sizes) for name, values in extra.items()}
        columns |= {} if shares is None else {"share": _interleaved(is_right, *shares)}
        yield pa.table(columns if names is None else columns | {"name": names.take(vertices)})


def _time_heading(graph: BipartiteGraph) -> str:
    """The file's, so that the same --time-column reads what is written."""
    name = str(graph.read_options.get("time_column", ""))
    return "time" if name in ("", *SIDES) or name.isdecimal() else name


def _time_column(events: Events, times: Array) -> Any:
    """Unix times stay numbers."""
    if events.form == "seconds" and events.resolution >= SECOND and not (events.times[:1] % SECOND).any():
        return times // SECOND
    return times if events.form == "milliseconds" else pa.array(events.iso(times), pa.large_string())


def edge_tables(graph: BipartiteGraph, extra: dict[str, Array]) -> Iterator[Any]:
    labels = list(map(label_column, graph._labels))
    names = {side: name_column(graph, side) for side in (0, 1) if graph._has_names(side)}
    events = None if extra else graph._events
    rows = (events.accounts, events.items()) if events else (graph._left.owners(), graph._left.members)
    for start in range(0, max(len(rows[0]), 1), CHUNK):
        part = slice(start, start + CHUNK)
        vertices = rows[0][part], rows[1][part]
        ends = {"left": labels[0].take(vertices[0]), "right": labels[1].take(vertices[1])}
        ends |= {name: values[part] for name, values in extra.items()}
        ends |= {_time_heading(graph): _time_column(events, events.times[part])} if events else {}
        yield pa.table(
            ends | {f"{SIDES[side]}_name": column.take(vertices[side]) for side, column in names.items()}
        )


def vertex_tables(graph: BipartiteGraph, figures: dict[str, list[Any]]) -> Iterator[Any]:
    """A row a vertex. Each of `figures` has an array for each side."""
    labels = [label_column(side) for side in graph._labels]
    for side, column in enumerate(labels):
        columns = {
            "side": pa.repeat(SIDES[side], len(column)),
            "vertex": column if labels[0].type == labels[1].type else column.cast(pa.large_string()),
        }
        columns |= {name: values[side] for name, values in figures.items()}
        yield pa.table(columns | ({"name": name_column(graph, side)} if any(graph._tables) else {}))
