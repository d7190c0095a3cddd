"""Graphs from other libraries' objects. Labels are kept as they are, and no library is imported to ask."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from biperc._errors import InputError
from biperc._model.building import graph_of_matrix, graph_of_pairs
from biperc._model.graph import Graph
from biperc._reading.cells.frames import is_a
from biperc._reading.edge_table import EdgeTable
from biperc._reading.reading import Reading, ReadOptions

Found = EdgeTable | Graph


def _from_networkx(graph: Any, reading: Reading) -> Found:
    from biperc._reading.networks.network import Network, network_table

    edges = list(graph.edges(data=True))
    network = Network(
        list(graph),
        [graph.nodes[node] for node in graph],
        [edge[:2] for edge in edges],
        [edge[2] for edge in edges],
    )
    return network_table(network, reading, network.ids)


def _from_igraph(graph: Any, reading: Reading) -> Found:
    from biperc._reading.networks.network import Network, network_table

    ids = list(range(graph.vcount()))
    network = Network(
        ids,
        [vertex.attributes() for vertex in graph.vs],
        graph.get_edgelist(),
        [edge.attributes() for edge in graph.es],
    )
    return network_table(network, reading, graph.vs["name"] if "name" in graph.vs.attributes() else ids)


def _from_table(table: Any, reading: Reading) -> Found:
    from biperc._reading.layouts.choose import LAYOUTS, Layout

    reading.unit, asked = "row", reading.options.format
    layout = asked if asked in LAYOUTS else "matrix" if table.matrix else None
    [found] = Layout().tables(table, layout, "", reading)
    return found


def _from_items(items: list[Any], reading: Reading) -> Found:
    """Pairs, or else a basket for each left vertex, numbered from 0."""
    several = (list, tuple, set, frozenset, np.ndarray)
    if items and all(isinstance(item, several) for item in items):
        lengths, sets = set(map(len, items)), all(isinstance(item, set | frozenset) for item in items)
        if (
            reading.options.format == "baskets"
            or (len(lengths) > 1 and not all(isinstance(item, tuple) and 1 < len(item) < 4 for item in items))
            or sets
        ):
            from biperc._reading.cells.frames import from_lists

            reading.options = dataclasses.replace(reading.options, format=None)
            return _from_table(from_lists(range(len(items)), items, reading), reading)
        if lengths == {3} and reading.options.reads_weights:
            return _from_tuples(items, ["left", "right", "weight"], reading)
        if lengths != {2} and len(lengths) == 1:
            raise InputError(
                f"Each item has {lengths.pop()} values, and an edge is a (left, right) pair. Keep two "
                "of them; or if "
                'they are baskets, use read_graph(items, format="baskets"); or if a matrix, from_matrix.'
            )
    return _with_pair_options(graph_of_pairs(items), items, reading)


def _with_pair_options(graph: Graph, pairs: list[Any], reading: Reading) -> Found:
    if reading.options == ReadOptions(
        format=reading.options.format,
        left_name=reading.options.left_name,
        right_name=reading.options.right_name,
    ):
        return graph
    return _from_tuples(pairs, ["left", "right"], reading)


def _from_tuples(rows: list[Any], names: list[str], reading: Reading) -> Found:
    from biperc._reading.cells.frames import Frame

    columns = [[row[place] for row in rows] for place in range(len(names))]
    return _from_table(Frame(names, len(rows), columns.__getitem__, reading), reading)


def read_object(value: Any, reading: Reading) -> Found:
    if is_a(value, "networkx", "Graph"):
        return _from_networkx(value, reading)
    if is_a(value, "igraph", "Graph"):
        return _from_igraph(value, reading)
    if isinstance(value, np.ndarray) and reading.options.format is None:
        if value.dtype.kind in "OUS":
            return _with_pair_options(graph_of_pairs(pairs := value.tolist()), pairs, reading)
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
    if (isinstance(value, np.ndarray) or hasattr(value, "tocoo")) and reading.options.format is None:
        return graph_of_matrix(value, weighted=reading.options.weighted)
    if isinstance(value, Mapping) and not is_a(value, "networkx.classes.reportviews", "OutEdgeView"):
        from biperc._reading.cells.frames import from_lists

        return _from_table(from_lists(value.keys(), value.values(), reading), reading)
    if hasattr(type(value), "columns") or is_a(value, "pandas", "Series"):
        from biperc._reading.cells.frames import frame_table

        if (table := frame_table(value, reading)) is not None:
            return _from_table(table, reading)
    if reading.options.format == "matrix":
        return graph_of_matrix(value, weighted=reading.options.weighted)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return _from_items(value.to_list() if hasattr(value, "to_list") else list(value), reading)
    raise InputError(
        f"Cannot make a graph from {type(value).__name__}. "
        "Give a path, (left, right) pairs, baskets, a mapping to lists, a matrix, a table, or a "
        "NetworkX or igraph graph."
    )
