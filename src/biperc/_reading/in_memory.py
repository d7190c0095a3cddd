"""Graphs from other libraries' objects. Labels are kept as they are, and no library is imported to ask."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from biperc._errors import InputError
from biperc._graph import BipartiteGraph, sorted_labels
from biperc._reading.reading import Reading


def _is_a(value: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name, ()))


def _from_networkx(graph: Any, reading: Reading) -> BipartiteGraph:
    from biperc._reading.networks import Network, graph_from_network

    edges = list(graph.edges(data=True))
    network = Network(
        list(graph),
        [graph.nodes[node] for node in graph],
        [edge[:2] for edge in edges],
        [edge[2] for edge in edges],
    )
    return graph_from_network(network, reading, network.ids)


def _from_igraph(graph: Any, reading: Reading) -> BipartiteGraph:
    from biperc._reading.networks import Network, graph_from_network

    ids = list(range(graph.vcount()))
    network = Network(
        ids,
        [own.attributes() for own in graph.vs],
        graph.get_edgelist(),
        [own.attributes() for own in graph.es],
    )
    return graph_from_network(network, reading, graph.vs["name"] if "name" in graph.vs.attributes() else ids)


def _encoded(series: Any, side: int) -> tuple[Any, Any]:
    import pyarrow as pa

    from biperc._reading.columnar import plain_column
    from biperc._reading.edges import encode

    try:
        column = plain_column(series.to_arrow())
    except (pa.ArrowException, OverflowError, UnicodeError):
        column = None
    if column is not None:
        return encode(column, written=False)
    seen: dict[Any, int] = {}
    try:
        codes = [seen.setdefault(label, len(seen)) for label in series.to_list()]
    except TypeError:
        raise InputError(
            f"The column {series.name!r} holds lists. Give each edge a row of its own first."
        ) from None
    labels, places = sorted_labels(seen, side)
    return labels, places[codes]


def _looks_like_a_matrix(frame: Any) -> bool:
    columns = [frame.get_column(name) for name in frame.columns]
    numeric = [own.dtype.is_numeric() or own.dtype.is_boolean() for own in columns]
    if len(columns) < 3 or len(frame) < 2 or not all(numeric[1:]):
        return False
    values = np.array([own.to_numpy() for own in columns[1:]], float)
    return bool(np.isin(values, (0, 1)).all() or (numeric[0] and (values == 0).mean() > 0.4))


def _from_frame(frame: Any, reading: Reading) -> BipartiteGraph:
    import pyarrow as pa

    from biperc._reading.edges import choose_columns, graph_from_codes, note_columns, usable_rows

    names, reading.unit = frame.columns, "row"
    if reading.options.left is None and reading.options.format is None and _looks_like_a_matrix(frame):
        reading.fail(
            "it could be a matrix or a table of edges. "
            "Use BipartiteGraph.from_matrix, or name the columns: read_graph(table, left=..., right=...)."
        )
    places = choose_columns(names, len(names), reading)
    note_columns(names, len(names), places, reading)
    series = [frame.get_column(names[place]) for place in places]
    present = [pa.array(np.zeros(len(frame), bool), mask=own.is_null().to_numpy()) for own in series[:2]]
    usable = usable_rows([*present, *(own.to_arrow() for own in series[2:])], lambda row: row + 1, reading)
    sides = [
        _encoded(own if usable.all() else own[np.flatnonzero(usable)], side)
        for side, own in enumerate(series[:2])
    ]
    graph = graph_from_codes([labels for labels, _ in sides], sides[0][1], sides[1][1], reading)
    graph.side_names = (str(names[places[0]]), str(names[places[1]]))
    return graph


def _as_frame(value: Any, reading: Reading) -> Any:
    if not hasattr(type(value), "columns"):
        return None
    import narwhals

    if _is_a(value, "pyarrow", "RecordBatch"):
        value = sys.modules["pyarrow"].Table.from_batches([value])
    try:
        frame = narwhals.from_native(value, pass_through=True)
    except narwhals.exceptions.DuplicateError:
        reading.fail("two of its columns have one name. Rename one.")
    frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    return frame if isinstance(frame, narwhals.DataFrame) else None


def graph_from_object(value: Any, reading: Reading) -> BipartiteGraph:
    if _is_a(value, "networkx", "Graph"):
        return _from_networkx(value, reading)
    if _is_a(value, "igraph", "Graph"):
        return _from_igraph(value, reading)
    if isinstance(value, np.ndarray) and reading.options.format is None:
        if value.dtype.kind in "OUS":
            return BipartiteGraph(value.tolist())
        if (
            value.ndim == 2
            and value.shape[1] == 2 < value.shape[0]
            and value.dtype.kind in "iu"
            and value.max() > 1
        ):
            raise InputError(
                "An array with two columns could be a matrix or edges. "
                "Use BipartiteGraph.from_matrix or BipartiteGraph.from_pairs."
            )
    if reading.options.format == "matrix" or (
        reading.options.format is None and (isinstance(value, np.ndarray) or hasattr(value, "tocoo"))
    ):
        return BipartiteGraph.from_matrix(value)
    if (frame := _as_frame(value, reading)) is not None:
        return _from_frame(frame, reading)
    if (
        isinstance(value, Iterable)
        and not isinstance(value, bytes)
        and (not isinstance(value, Mapping) or _is_a(value, "networkx.classes.reportviews", "OutEdgeView"))
    ):
        return BipartiteGraph(value)
    raise InputError(
        f"Cannot make a graph from {type(value).__name__}. "
        "Give a path, (left, right) pairs, a matrix, a table, or a NetworkX or igraph graph."
    )
