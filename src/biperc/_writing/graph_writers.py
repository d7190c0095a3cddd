"""Writes a graph as GraphML or GEXF. Every attribute is a scalar, as Gephi and Cytoscape need."""

import itertools
from collections.abc import Iterator
from typing import Any, BinaryIO

from biperc._model.graph import Graph
from biperc._system.safe_text import xml_text
from biperc._writing.marked_graph import MarkedGraph


def _vertices(marked: MarkedGraph) -> Iterator[tuple[str, str, dict[str, Any]]]:
    graph = marked.graph
    for side, labels in enumerate(graph.labels):
        names = graph.names_of(side)
        for vertex, attributes in enumerate(marked.attributes(side)):
            attributes |= {"biperc_id": xml_text(labels[vertex])} if any(graph.tables) else {}
            yield f"{'lr'[side]}{vertex}", xml_text(names[vertex]), attributes


def _edges(graph: Graph, weighted_ending: str) -> Iterator[str]:
    """`weighted_ending` closes an edge's element, and has a place for its weight."""
    ends = zip(graph.left.owners().tolist(), graph.left.members.tolist(), strict=True)
    endings: Iterator[str] = itertools.repeat("/>")
    if graph.weights is not None:
        endings = map(weighted_ending.format, graph.weights.tolist())
    for number, (left, right) in enumerate(ends):
        yield f'<edge id="e{number}" source="l{left}" target="r{right}"{next(endings)}'


def _graphml(marked: MarkedGraph) -> Iterator[str]:
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    # Gephi shows `label`, and Cytoscape `name`.
    for name, kind in {"label": "string", "name": "string", **marked.kinds()}.items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    if marked.graph.weights is not None:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield '<graph id="biperc" edgedefault="undirected">'
    for node, label, attributes in _vertices(marked):
        values = "".join(
            f'<data key="{name}">{value}</data>'
            for name, value in {"label": label, "name": label, **attributes}.items()
        )
        yield f'<node id="{node}">{values}</node>'
    yield from _edges(marked.graph, '><data key="weight">{}</data></edge>')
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
    yield from _edges(marked.graph, ' weight="{}"/>')
    yield "</edges></graph></gexf>"


def write_xml_graph(file: BinaryIO, name: str, marked: MarkedGraph) -> None:
    lines = (_graphml if name == "graphml" else _gexf)(marked)
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    while chunk := list(itertools.islice(lines, 10_000)):
        file.write("\n".join([*chunk, ""]).encode())
