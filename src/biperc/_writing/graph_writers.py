"""Writes a graph as GraphML or GEXF. Every attribute is a scalar, as Gephi and Cytoscape need."""

import itertools
from collections.abc import Iterator
from typing import Any, BinaryIO

from biperc._arrays import Lists
from biperc._communities.settings import Detection
from biperc._graph import SIDES, BipartiteGraph
from biperc._safe_text import xml_text

_SIDE_KINDS = {"side": "string", "bipartite": "int"}
_COMMUNITY_KINDS = {"community": "int", "memberships": "int", "communities": "string"}


def vertex_attributes(graph: BipartiteGraph, found: Detection | None, side: int) -> Iterator[dict[str, Any]]:
    """`community` is the largest that holds the vertex, or -1; `communities` lists them all."""
    holders: Lists | None = None if found is None else found.members[side].transposed(graph.shape[side])
    for vertex in range(graph.shape[side]):
        attributes: dict[str, Any] = {"side": SIDES[side], "bipartite": side}
        if found is not None and holders is not None:
            ids = found.ids[holders.at(vertex)].tolist()
            attributes |= {
                "community": ids[0] if ids else -1,
                "memberships": len(ids),
                "communities": ";".join(map(str, ids)),
            }
        yield attributes


def _vertices(graph: BipartiteGraph, found: Detection | None) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for side, labels in enumerate(graph._labels):
        names = graph.names(SIDES[side])
        for vertex, attributes in enumerate(vertex_attributes(graph, found, side)):
            own_id = {"biperc_id": xml_text(labels[vertex])} if any(graph._tables) else {}
            yield f"{'lr'[side]}{vertex}", xml_text(names[vertex]), attributes | own_id


def _edges(graph: BipartiteGraph) -> Iterator[str]:
    ends = zip(graph._left.owners().tolist(), graph._left.members.tolist(), strict=True)
    return (
        f'<edge id="e{number}" source="l{left}" target="r{right}"/>'
        for number, (left, right) in enumerate(ends)
    )


def _graphml(graph: BipartiteGraph, found: Detection | None, kinds: dict[str, str]) -> Iterator[str]:
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    # Gephi shows `label`, and Cytoscape `name`.
    for name, kind in {"label": "string", "name": "string", **kinds}.items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    yield '<graph id="biperc" edgedefault="undirected">'
    for node, label, attributes in _vertices(graph, found):
        values = "".join(
            f'<data key="{name}">{value}</data>'
            for name, value in {"label": label, "name": label, **attributes}.items()
        )
        yield f'<node id="{node}">{values}</node>'
    yield from _edges(graph)
    yield "</graph></graphml>"


def _gexf(graph: BipartiteGraph, found: Detection | None, kinds: dict[str, str]) -> Iterator[str]:
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield '<graph defaultedgetype="undirected" mode="static"><attributes class="node" mode="static">'
    for name, kind in kinds.items():
        yield f'<attribute id="{name}" title="{name}" type="{kind.replace("int", "integer")}"/>'
    yield "</attributes><nodes>"
    for node, label, attributes in _vertices(graph, found):
        values = "".join(f'<attvalue for="{name}" value="{value}"/>' for name, value in attributes.items())
        yield f'<node id="{node}" label="{label}"><attvalues>{values}</attvalues></node>'
    yield "</nodes><edges>"
    yield from _edges(graph)
    yield "</edges></graph></gexf>"


def write_xml_graph(file: BinaryIO, name: str, graph: BipartiteGraph, found: Detection | None) -> None:
    kinds = _SIDE_KINDS | ({} if found is None else _COMMUNITY_KINDS)
    kinds |= {"biperc_id": "string"} if any(graph._tables) else {}  # The label is then the name.
    lines = (_graphml if name == "graphml" else _gexf)(graph, found, kinds)
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    while chunk := list(itertools.islice(lines, 10_000)):
        file.write("\n".join([*chunk, ""]).encode())
