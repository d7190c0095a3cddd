"""Hands a result to other libraries. Each is optional, and imported only here."""

from typing import Any

from biperc._communities.settings import Detection
from biperc._errors import optional_library
from biperc._graph import SIDES, BipartiteGraph
from biperc._writing.graph_writers import vertex_attributes
from biperc._writing.groups import community_groups
from biperc._writing.result_tables import long_tables


def to_arrow(found: Detection) -> Any:
    import pyarrow as pa

    return pa.concat_tables(long_tables(found.graph, community_groups(found), "community"))


def to_pandas(found: Detection) -> Any:
    pandas = optional_library("pandas", "pandas", "pandas")
    frame = to_arrow(found).to_pandas()
    labels = found.graph._labels
    if not all(own.dtype != object for own in labels) and not all(
        isinstance(label, str) for own in labels for label in own
    ):
        # Unlike Arrow, pandas can hold both sides' labels as they are.
        both = [
            label
            for place in range(len(found))
            for side in (0, 1)
            for label in found.graph._names(side, found.members[side].at(place))
        ]
        frame["vertex"] = pandas.Series(both, dtype=object)
    return frame


def to_polars(found: Detection) -> Any:
    return optional_library("polars", "polars", "polars").from_arrow(to_arrow(found))


def _nodes(graph: BipartiteGraph) -> list[list[Any]]:
    """NetworkX has one set of names, so if a label is on both sides every node becomes (side, label)."""
    labels = [own.tolist() for own in graph._labels]
    if set(labels[0]).isdisjoint(labels[1]):
        return labels
    return [[(side, label) for label in own] for side, own in zip(SIDES, labels, strict=True)]


def to_networkx(found: Detection) -> Any:
    optional_library("networkx", "networkx", "networkx")
    from biperc._writing.network_graph import CommunityGraph

    network = CommunityGraph(**found.stated())
    graph, nodes = found.graph, _nodes(found.graph)
    for side in (0, 1):
        for node, label, attributes in zip(
            nodes[side], graph._labels[side].tolist(), vertex_attributes(graph, found, side), strict=True
        ):
            ids = [int(own) for own in attributes["communities"].split(";") if own]
            network.add_node(node, **attributes | {"label": label, "communities": ids})
        if graph._has_names(side):
            for node, name in zip(nodes[side], graph.names(SIDES[side]), strict=True):
                network.nodes[node]["name"] = name
    ends = zip(graph._left.owners().tolist(), graph._left.members.tolist(), strict=True)
    network.add_edges_from((nodes[0][left], nodes[1][right]) for left, right in ends)
    return network


def to_cdlib(found: Detection) -> Any:
    import contextlib
    import io

    with contextlib.redirect_stdout(io.StringIO()):  # It prints notes on its own extras as it loads.
        cdlib = optional_library("cdlib", "cdlib", "cdlib")
    nodes = _nodes(found.graph)
    sides = [
        [[own[vertex] for vertex in lists.at(place)] for place in range(len(found))]
        for own, lists in zip(nodes, found.members, strict=True)
    ]
    network = to_networkx(found)
    clustering = cdlib.BiNodeClustering(
        *sides,
        network if len(network) else None,
        "biclique percolation",
        found.stated(),
        overlap=True,
    )
    # CDlib scores `communities`, where it would list each side apart, as sets with no edge inside.
    clustering.communities = [left + right for left, right in zip(*sides, strict=True)]
    clustering.graph = network
    return clustering
