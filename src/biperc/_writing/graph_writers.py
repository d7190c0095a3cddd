"""Writes a graph as GraphML or GEXF. Every attribute is a scalar, as Gephi and Cytoscape need."""

import itertools
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

from biperc._arrays import Array, Lists
from biperc._communities.settings import Detection
from biperc._graph import SIDES, BipartiteGraph
from biperc._safe_text import xml_text

_SIDE_KINDS = {"side": "string", "bipartite": "int"}
_COMMUNITY_KINDS = {"community": "int", "memberships": "int", "communities": "string"}
_MARK_KINDS = {"i": "int", "f": "double", "O": "string"}

Marks = dict[str, list[Array]]
"""More attributes, each with an array for each side."""


class MarkedGraph(NamedTuple):
    graph: BipartiteGraph
    found: Detection | None
    marks: Marks

    def kinds(self) -> dict[str, str]:
        kinds = _SIDE_KINDS | ({} if self.found is None else _COMMUNITY_KINDS)
        kinds |= {"biperc_id": "string"} if any(self.graph._tables) else {}  # The label is then the name.
        return kinds | {name: _MARK_KINDS[sides[0].dtype.kind] for name, sides in self.marks.items()}

    def attributes(self, side: int) -> Iterator[dict[str, Any]]:
        """`community` is the largest that holds the vertex, or -1; `communities` lists them all."""
        found, size = self.found, self.graph.shape[side]
        holders: Lists | None = None if found is None else found.members[side].transposed(size)
        marks = {name: sides[side].tolist() for name, sides in self.marks.items()}
        for vertex in range(size):
            attributes: dict[str, Any] = {"side": SIDES[side], "bipartite": side}
            if found is not None and holders is not None:
                ids = found.ids[holders.at(vertex)].tolist()
                attributes |= {
                    "community": ids[0] if ids else -1,
                    "memberships": len(ids),
                    "communities": ";".join(map(str, ids)),
                }
            yield attributes | {name: values[vertex] for name, values in marks.items()}


def marks_among(marks: Marks, vertices: list[Array]) -> Marks:
    return {name: [sides[side][vertices[side]] for side in (0, 1)] for name, sides in marks.items()}


def _vertices(marked: MarkedGraph) -> Iterator[tuple[str, str, dict[str, Any]]]:
    graph = marked.graph
    for side, labels in enumerate(graph._labels):
        names = graph.names(SIDES[side])
        for vertex, attributes in enumerate(marked.attributes(side)):
            attributes |= {"biperc_id": xml_text(labels[vertex])} if any(graph._tables) else {}
            yield f"{'lr'[side]}{vertex}", xml_text(names[vertex]), attributes


def _edges(graph: BipartiteGraph) -> Iterator[str]:
    ends = zip(graph._left.owners().tolist(), graph._left.members.tolist(), strict=True)
    return (
        f'<edge id="e{number}" source="l{left}" target="r{right}"/>'
        for number, (left, right) in enumerate(ends)
    )


def _graphml(marked: MarkedGraph) -> Iterator[str]:
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    # Gephi shows `label`, and Cytoscape `name`.
    for name, kind in {"label": "string", "name": "string", **marked.kinds()}.items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    yield '<graph id="biperc" edgedefault="undirected">'
    for node, label, attributes in _vertices(marked):
        values = "".join(
            f'<data key="{name}">{value}</data>'
            for name, value in {"label": label, "name": label, **attributes}.items()
        )
        yield f'<node id="{node}">{values}</node>'
    yield from _edges(marked.graph)
    yield "</graph></graphml>"


def _gexf(marked: MarkedGraph) -> Iterator[str]:
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield '<graph defaultedgetype="undirected" mode="static"><attributes class="node" mode="static">'
    for name, kind in marked.kinds().items():
        yield f'<attribute id="{name}" title="{name}" type="{kind.replace("int", "integer")}"/>'
    yield "</attributes><nodes>"
    for node, label, attributes in _vertices(marked):
        values = "".join(f'<attvalue for="{name}" value="{value}"/>' for name, value in attributes.items())
        yield f'<node id="{node}" label="{label}"><attvalues>{values}</attvalues></node>'
    yield "</nodes><edges>"
    yield from _edges(marked.graph)
    yield "</edges></graph></gexf>"


def write_xml_graph(file: BinaryIO, name: str, marked: MarkedGraph) -> None:
    lines = (_graphml if name == "graphml" else _gexf)(marked)
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    while chunk := list(itertools.islice(lines, 10_000)):
        file.write("\n".join([*chunk, ""]).encode())
