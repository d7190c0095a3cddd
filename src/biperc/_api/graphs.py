"""Getting a graph, and writing one."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from biperc._discovery.chance import unlikely_part
from biperc._errors import InputError
from biperc._execution.watch import doing
from biperc._files import StrPath
from biperc._graph import BipartiteGraph
from biperc._reading.reading import Column, ReadOptions
from biperc._writing.target import GRAPHS, TABLES, Target

TABLE_OPTIONS = (
    "left_table",
    "left_key",
    "left_label",
    "right_table",
    "right_key",
    "right_label",
    "table_split",
    "left_headings",
    "right_headings",
)


def take_tables(options: dict[str, Any]) -> dict[str, Any]:
    """Move the options on tables of names out of some keyword arguments."""
    taken = {name: options.pop(name, None) for name in TABLE_OPTIONS}
    return {name: own for name, own in taken.items() if own is not None}


def described(graph: BipartiteGraph, tables: Mapping[str, Any]) -> BipartiteGraph:
    if not tables:
        return graph
    from biperc._attributes.loading import TableOptions, with_tables

    with doing("reading"):
        return with_tables(graph, TableOptions(**tables))


def _saved_graph(data: bytes, name: str) -> BipartiteGraph:
    from biperc._stored.saved import load_bytes

    return load_bytes(data, name).found.graph


def read_graph(
    source: Any, left: Column | None = None, right: Column | None = None, **options: Any
) -> BipartiteGraph:
    """Read a graph from a path, "-" (standard input), an open file, or an object in memory.

    `left` and `right` choose columns, by name or by position from 1. The other options are those of the
    command line, as `docs/formats.md` lists them: `format`, `header`, `min_weight`, `right_table` and so on.
    The graph's `reading` says how a file was read, and its `doubts` what was suspect.
    """
    from biperc._reading.read import read

    tables, known = take_tables(options), [field.name for field in dataclasses.fields(ReadOptions)]
    for name in options.keys() - known:
        raise InputError(f"read_graph has no option {name!r}. It has: {', '.join([*known, *TABLE_OPTIONS])}.")
    with doing("reading"):
        return described(read(source, ReadOptions(left, right, **options), _saved_graph), tables)


def as_graph(
    source: Any, max_chance: float | None = None, tables: Mapping[str, Any] | None = None
) -> BipartiteGraph:
    """A function is called for the graph, so that reading can wait until the other arguments are checked."""
    source = source() if callable(source) and not hasattr(source, "__iter__") else source
    graph = source if isinstance(source, BipartiteGraph) else read_graph(source)
    return unlikely_part(described(graph, tables or {}), max_chance)


def with_times(source: Any, time_column: Column | None, time_format: str | None) -> Any:
    """For `as_graph`: the source, to be read with its times if a column is named."""
    if time_column is None and time_format is None:
        return source
    return lambda: read_graph(source, time_column=time_column, time_format=time_format)


def unlikely_edges(graph: Any, max_chance: float | None) -> BipartiteGraph:
    """The same vertices, with the edges whose chance, given their ends' degrees, is at most `max_chance`."""
    return as_graph(graph, max_chance)


def write_graph(
    graph: Any,
    path: StrPath | None,
    format: str | None = None,
    *,
    exact_labels: bool = False,
    columns: Mapping[str, Any] | None = None,
) -> None:
    """Write the edges as a table, GraphML or GEXF. A table also gets `columns`: arrays, an entry an edge.

    Without those, the table of a graph with times has a row for each event.
    """
    Target.of(path, format, (*TABLES, *GRAPHS), exact_labels).write_graph(
        as_graph(graph), dict(columns or {})
    )
