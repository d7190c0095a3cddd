"""Hands a result to other libraries. Each is optional, and imported only here."""

from collections.abc import Iterable
from typing import Any

from biperc._errors import optional_library
from biperc._graph import SIDES, BipartiteGraph
from biperc._grouping import Grouping
from biperc._writing.graph_writers import MarkedGraph
from biperc._writing.groups import batches_of
from biperc._writing.result_tables import long_tables


def to_arrow(found: Grouping) -> Any:
    import pyarrow as pa

    return pa.concat_tables(long_tables(found.graph, batches_of(found), found.noun))


def _loses_labels(graph: BipartiteGraph) -> bool:
    """Whether Arrow has to turn some into text. Unlike it, pandas can hold both sides' as they are."""
    return any(side.dtype == object for side in graph._labels) and not all(
        isinstance(label, str) for side in graph._labels for label in side
    )


def to_pandas(found: Grouping) -> Any:
    pandas = optional_library("pandas", "pandas", "pandas")
    frame = to_arrow(found).to_pandas()
    if _loses_labels(found.graph):
        both = [
            label
            for place in range(len(found))
            for side in (0, 1)
            for label in found.graph._names(side, found.members[side].at(place))
        ]
        frame["vertex"] = pandas.Series(both, dtype=object)
    return frame


def vertex_frame(graph: BipartiteGraph, tables: Iterable[Any]) -> Any:
    """Columns of whole numbers that can be empty stay whole."""
    import pyarrow as pa

    pandas = optional_library("pandas", "pandas", "pandas")
    frame = pa.concat_tables(tables).to_pandas()
    frame = frame.astype({name: "Int64" for name in ("region", "finding", "ties", "first") if name in frame})
    if _loses_labels(graph):
        frame["vertex"] = pandas.Series(graph._labels[0].tolist() + graph._labels[1].tolist(), dtype=object)
    return frame


def to_polars(found: Grouping) -> Any:
    return optional_library("polars", "polars", "polars").from_arrow(to_arrow(found))


def _nodes(graph: BipartiteGraph) -> list[list[Any]]:
    """NetworkX has one set of names, so if a label is on both sides every node becomes (side, label)."""
    labels = [side.tolist() for side in graph._labels]
    if set(labels[0]).isdisjoint(labels[1]):
        return labels
    return [[(side, label) for label in side_labels] for side, side_labels in zip(SIDES, labels, strict=True)]


def to_networkx(marked: MarkedGraph, stated: dict[str, Any]) -> Any:
    optional_library("networkx", "networkx", "networkx")
    from biperc._writing.network_graph import CommunityGraph

    network = CommunityGraph(**stated)
    graph, nodes = marked.graph, _nodes(marked.graph)
    for side in (0, 1):
        names = iter(graph.names(SIDES[side])) if graph._has_names(side) else None
        for node, label, attributes in zip(
            nodes[side], graph._labels[side].tolist(), marked.attributes(side), strict=True
        ):
            if "communities" in attributes:
                attributes["communities"] = [
                    int(text) for text in attributes["communities"].split(";") if text
                ]
            # The label follows the first release's attributes, and what came later follows it.
            marks = {name: attributes.pop(name) for name in marked.marks}
            network.add_node(node, **attributes, label=label)
            if names:
                network.nodes[node]["name"] = next(names)
            network.nodes[node].update(marks)
    ends = zip(graph._left.owners().tolist(), graph._left.members.tolist(), strict=True)
    network.add_edges_from((nodes[0][left], nodes[1][right]) for left, right in ends)
    return network


def to_cdlib(found: Grouping, marked: MarkedGraph, method: str) -> Any:
    import contextlib
    import io

    with contextlib.redirect_stdout(io.StringIO()):  # It prints notes on its own extras as it loads.
        cdlib = optional_library("cdlib", "cdlib", "cdlib")
    nodes = _nodes(found.graph)
    sides = [
        [[side_nodes[vertex] for vertex in lists.at(place)] for place in range(len(found))]
        for side_nodes, lists in zip(nodes, found.members, strict=True)
    ]
    network = to_networkx(marked, found.stated())
    clustering = cdlib.BiNodeClustering(
        *sides,
        network if len(network) else None,
        method,
        found.stated(),
        overlap=True,
    )
    # CDlib scores `communities`, where it would list each side apart, as sets with no edge inside.
    clustering.communities = [left + right for left, right in zip(*sides, strict=True)]
    clustering.graph = network
    return clustering
