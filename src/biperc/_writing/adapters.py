"""Hands a result to other libraries. Each is optional, and imported only here."""

from collections.abc import Iterable, Sequence
from typing import Any

from biperc._errors import optional_library
from biperc._model.columns import VERTEX_COLUMNS
from biperc._model.graph import SIDES, Graph
from biperc._model.result import Result
from biperc._tables.batches import batches_of
from biperc._tables.labels import plain_schema
from biperc._tables.members import member_tables
from biperc._writing.marked_graph import COMMUNITY_MARKS, marked_graph

_NULLABLE = [column.name for column in VERTEX_COLUMNS if column.kind is int and column.name != "degree"]


def to_arrow(result: Result) -> Any:
    import pyarrow as pa

    table = pa.concat_tables(member_tables(result.graph, batches_of(result), result.noun))
    return table.cast(plain_schema(table.schema))


def _loses_labels(graph: Graph) -> bool:
    """Whether Arrow has to turn some into text. Unlike it, pandas can hold both sides' as they are."""
    return any(side.dtype == object for side in graph.labels) and not all(
        isinstance(label, str) for side in graph.labels for label in side
    )


def to_pandas(result: Result) -> Any:
    pandas = optional_library("pandas", "pandas", "pandas")
    frame = to_arrow(result).to_pandas()
    if _loses_labels(result.graph):
        both = [
            label
            for place in range(len(result.subject))
            for side in (0, 1)
            for label in result.graph.labels_of(side, result.subject.members[side].at(place))
        ]
        frame["vertex"] = pandas.Series(both, dtype=object)
    return frame


def vertex_frame(graph: Graph, tables: Iterable[Any], chosen: Sequence[Any] = (slice(None),) * 2) -> Any:
    """Of the `chosen` vertices. Columns of whole numbers that can be empty stay whole."""
    import pyarrow as pa

    pandas = optional_library("pandas", "pandas", "pandas")
    frame = pa.concat_tables(tables).to_pandas()
    frame = frame.astype({name: "Int64" for name in _NULLABLE if name in frame})
    if _loses_labels(graph):
        frame["vertex"] = pandas.Series(
            graph.labels_of(0, chosen[0]) + graph.labels_of(1, chosen[1]), dtype=object
        )
    return frame


def to_polars(result: Result) -> Any:
    return optional_library("polars", "polars", "polars").from_arrow(to_arrow(result))


def _nodes(graph: Graph) -> list[list[Any]]:
    """NetworkX has one set of names, so if a label is on both sides every node becomes (side, label)."""
    labels = [side.tolist() for side in graph.labels]
    if set(labels[0]).isdisjoint(labels[1]):
        return labels
    return [[(side, label) for label in side_labels] for side, side_labels in zip(SIDES, labels, strict=True)]


def to_networkx(result: Result) -> Any:
    optional_library("networkx", "networkx", "networkx")
    from biperc._writing.network_graph import CommunityGraph, CommunityIds

    network = CommunityGraph(**result.run.stated())
    marked = marked_graph(result)
    graph, nodes = marked.graph, _nodes(marked.graph)
    for side in (0, 1):
        names = iter(graph.names_of(side)) if graph.has_names(side) else None
        for node, label, attributes in zip(
            nodes[side], graph.labels[side].tolist(), marked.attributes(side), strict=True
        ):
            if "communities" in attributes:
                attributes["communities"] = CommunityIds(
                    int(text) for text in attributes["communities"].split(";") if text
                )
            # The label follows the first release's attributes, and what came later follows it.
            marks = {name: attributes.pop(name) for name in marked.marks if name not in COMMUNITY_MARKS}
            network.add_node(node, **attributes, label=label)
            if names:
                network.nodes[node]["name"] = next(names)
            network.nodes[node].update(marks)
    ends = zip(graph.left.owners().tolist(), graph.left.members.tolist(), strict=True)
    edges = ((nodes[0][left], nodes[1][right]) for left, right in ends)
    if graph.weights is None:
        network.add_edges_from(edges)
    else:
        pairs = zip(edges, graph.weights.tolist(), strict=True)
        network.add_weighted_edges_from((*edge, weight) for edge, weight in pairs)
    return network


def to_cdlib(result: Result, method: str) -> Any:
    import contextlib
    import io

    with contextlib.redirect_stdout(io.StringIO()):  # It prints notes on its own extras as it loads.
        cdlib = optional_library("cdlib", "cdlib", "cdlib")
    nodes = _nodes(result.graph)
    sides = [
        [[side_nodes[vertex] for vertex in lists.at(place)] for place in range(len(result.subject))]
        for side_nodes, lists in zip(nodes, result.subject.members, strict=True)
    ]
    network = to_networkx(result)
    clustering = cdlib.BiNodeClustering(
        *sides,
        network if len(network) else None,
        method,
        result.run.stated(),
        overlap=any((result.subject.memberships(result.graph, side) > 1).any() for side in (0, 1)),
    )
    # CDlib scores `communities`, where it would list each side apart, as sets with no edge inside.
    clustering.communities = [left + right for left, right in zip(*sides, strict=True)]
    clustering.graph = network
    return clustering
