"""Getting a graph, and writing one."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.options import (
    FileOptions,
    SourceOptions,
    TableOptions,
    WritingOptions,
    among,
    checks_options,
)
from biperc._discovery.chance import unlikely_part
from biperc._errors import InputError
from biperc._execution.notices import tell
from biperc._execution.watch import doing
from biperc._model.graph import Graph
from biperc._reading.reading import Column, ReadOptions
from biperc._system.files import StrPath
from biperc._system.flags import SHORT_NAMES, either, flag, reading_flags
from biperc._system.paths import Paths
from biperc._writing.target import GRAPHS, TABLES, Target


def described(graph: Graph, tables: Mapping[str, Any]) -> Graph:
    if not tables:
        return graph
    from biperc._attributes.loading import TableSources, with_tables

    with doing("reading"):
        return with_tables(graph, TableSources(**tables))


def _saved_graph(data: bytes, name: str) -> Graph:
    from biperc._stored.saved import load_bytes

    return load_bytes(data, name).graph


@checks_options
def read_graph(
    source: Any, left: Column | None = None, right: Column | None = None, **options: Unpack[FileOptions]
) -> BipartiteGraph:
    """Read a graph from a file or from an object in memory.

    The graph's `reading` says how a file was read, and its `doubts` what was suspect.

    Args:
        source: A file, a folder, a pattern such as `logs/*.csv`, "-" for standard input, or an open file. Or
            pairs of labels, a mapping to lists, a NumPy or SciPy matrix, a pandas, Polars or Arrow table, or
            a NetworkX or igraph graph.
        left, right: The columns of the two sides, by name or by position from 1.
        options: See `ReadingOptions`.

    Returns:
        A `BipartiteGraph`.

    Example:
        >>> biperc.read_graph("examples/southern_women.csv", left="event", right="woman")
        <BipartiteGraph: 14 left, 18 right, 89 edges>
    """
    return _read(source, among({"left": left, "right": right, **options}, SourceOptions), {})


@checks_options
def read_graphs(
    paths: Iterable[StrPath],
    left: Column | None = None,
    right: Column | None = None,
    **options: Unpack[FileOptions],
) -> BipartiteGraph:
    """Read one graph from several files of one layout, whose columns are matched by name.

    Args:
        paths: Files, folders, archives, or patterns such as `logs/2024-*.csv`.
        left, right: The columns of the two sides, by name or by their position from 1 in the first file.
        options: See `ReadingOptions`.

    Returns:
        A `BipartiteGraph`.

    Example:
        >>> biperc.read_graphs(["examples/synthetic_spring.csv", "examples/synthetic_summer.csv"]).shape
        (444, 89)
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given or not all(isinstance(path, str | os.PathLike) for path in given):
        problem = "something that is no path" if given else "no path"
        raise InputError(f"`read_graphs` was given {problem}. Give it a list of files, or use `read_graph`.")
    return read_graph(Paths([os.fspath(path) for path in given]), left, right, **options)


def _with_short_names(given: dict[str, Any]) -> dict[str, Any]:
    for name, short in SHORT_NAMES.items():
        if name in given and given.setdefault(short, value := given.pop(name)) != value:
            raise InputError(f"`{short}` is short for `{name}`, and they differ. Give only one of them.")
    return given


def _read(source: Any, given: dict[str, Any], inherited: Mapping[str, Any]) -> BipartiteGraph:
    from biperc._reading.read import read

    given = _with_short_names(given)
    tables = {name: given.pop(name) for name in among(given, TableOptions)}
    with doing("reading"):
        source = source._model if isinstance(source, BipartiteGraph) else source
        graph = read(source, ReadOptions(**{**given, **inherited}), _saved_graph, frozenset(inherited))
        return BipartiteGraph._of(described(graph, tables))


def read_like(source: Any, saved: Mapping[str, Any], given: dict[str, Any]) -> BipartiteGraph:
    """With the options that a `saved` graph was read with, where they apply and no other is given."""
    usual, given = vars(ReadOptions()), _with_short_names(given)
    # Tables and lists of names were other files, of which only the names are kept. And degrees in a few
    # new rows say nothing of a vertex.
    inherited = {
        name: value
        for name, value in saved.items()
        if name in usual
        and not name.endswith(("_names", "_degree"))
        and given.get(name, usual[name]) == usual[name]
    }
    if isinstance(source, BipartiteGraph) or not inherited:
        return as_view(source, given)
    flags = either(
        reading_flags(inherited), ", ".join(f"{name}={value!r}" for name, value in inherited.items())
    )
    tell(f"Reading it as the saved graph was read, with {flags}.")
    try:
        return _read(source, given, inherited)
    except InputError as error:
        raise InputError(
            f"{error} It was read as the saved graph was, with {flags}. Any option that is given replaces "
            f"the saved one, and {flag('--ignore-saved-options')} drops them all."
        ) from None


def as_view(source: Any, options: Mapping[str, Any]) -> BipartiteGraph:
    """A function is called for the graph, so that reading can wait until the other arguments are checked."""
    source = source() if callable(source) and not hasattr(source, "__iter__") else source
    reading = among(options, SourceOptions)
    return source if isinstance(source, BipartiteGraph) and not reading else read_graph(source, **reading)


def as_graph(source: Any, max_chance: float | None, options: Mapping[str, Any]) -> Graph:
    return unlikely_part(as_view(source, options)._model, max_chance)


@checks_options
def unlikely_edges(graph: Any, max_chance: float | None, **options: Unpack[SourceOptions]) -> BipartiteGraph:
    """Keep the edges that their ends' degrees do not explain.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        max_chance: The greatest chance that an edge may have, given its ends' degrees. None keeps all.
        options: See `ReadingOptions`.

    Returns:
        A `BipartiteGraph` with the same vertices.

    Example:
        >>> biperc.unlikely_edges("examples/southern_women.csv", 0.5)
        <BipartiteGraph: 18 left, 14 right, 44 edges>
    """
    whole = as_view(graph, options)
    kept = unlikely_part(whole._model, max_chance)
    return whole if kept is whole._model else BipartiteGraph._of(kept)


@checks_options
def write_graph(
    graph: Any,
    path: StrPath | None,
    format: str | None = None,
    *,
    exact_labels: bool = False,
    columns: Mapping[str, Any] | None = None,
    **options: Unpack[WritingOptions],
) -> None:
    """Write a graph's edges, whole or not at all.

    The table of a graph with times has a row for each event, unless there are `columns`. Likewise, if the
    graph was read with `record_column` or is a shuffle of records, an edge has a row for each of its records.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        path: A file, or None for standard output.
        format: jsonl, csv, tsv, parquet, xlsx, graphml or gexf. By default, what the extension names.
        exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        columns: More columns for a table: arrays with an entry for each edge, in the order of `edges`.
        options: See `ReadingOptions`.

    Example:
        >>> biperc.write_graph([("Ada", "tea"), ("Bo", "tea")], "edges.csv")
        >>> list(biperc.read_graph("edges.csv").edges())
        [('Ada', 'tea'), ('Bo', 'tea')]
    """
    Target.of(path, format, (*TABLES, *GRAPHS), exact_labels).write_graph(
        as_graph(graph, None, options), dict(columns or {})
    )
