"""Reads GraphML and GEXF with defusedxml, which neither expands nor fetches entities."""

import io
from collections.abc import Iterator
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._reading.edge_table import EdgeTable
from biperc._reading.networks.network import MOST_NESTING, Network, network_table
from biperc._reading.reading import Reading


def _tag(element: Any) -> str:
    return element.tag.rpartition("}")[2]


def _elements(text: str, reading: Reading) -> Iterator[tuple[Any, Any, str]]:
    """Each element as it closes, with its parent and the root's tag."""
    from defusedxml import DefusedXmlException, ElementTree

    path: list[Any] = []
    root = ""
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text), ("start", "end")):
            if event == "end":
                path.pop()
                yield element, path[-1] if path else element, root
                continue
            path.append(element)
            if len(path) > MOST_NESTING:
                reading.fail(
                    f"elements nest more than {MOST_NESTING} deep, which is the limit. "
                    "Export the graph again."
                )
            root = _tag(path[0])
            if root not in ("graphml", "gexf"):
                reading.fail(
                    f"it is XML with the root {quoted(root)}, not GraphML or GEXF. "
                    "Export the graph as one of those."
                )
            reading.format = "GEXF" if root == "gexf" else "GraphML"
    except BipercError:
        raise
    except DefusedXmlException:
        reading.fail(
            "it declares XML entities, which are never expanded. "
            "Remove its DOCTYPE, and write their text out."
        )
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        reading.fail(
            f"the XML is broken ({cause}). The file may be cut off: export it again.", error.position[0]
        )


def _fields(element: Any, names: dict[str, str], defaults: dict[str, str]) -> dict[str, str]:
    fields = defaults | {key: element.get(key) for key in ("label", "weight") if key in element.attrib}
    for child in element:
        if _tag(child) == "data" and len(child):  # yEd keeps the label among its drawing.
            texts = [inner.text for inner in child.iter() if _tag(inner) == "NodeLabel" and inner.text]
            fields = ({"label": texts[0]} if texts else {}) | fields
        elif _tag(child) == "data":
            fields[names.get(child.get("key"), child.get("key", ""))] = child.text or ""
        elif _tag(child) == "attvalues":
            keys = [entry.get("for", entry.get("id", "")) for entry in child]
            fields |= {
                names.get(key, key): entry.get("value", "") for key, entry in zip(keys, child, strict=True)
            }
    return fields


def read_xml(data: bytes, reading: Reading) -> EdgeTable:
    network, graphs, groups = Network(), 0, set()
    names: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    for element, parent, root in _elements(data.decode().lstrip(), reading):
        tag = _tag(element)
        if root == "gexf":
            defaults["edge"].setdefault("weight", "1")  # The specification's default.
        if tag == "graph" and _tag(parent) == "node":
            groups.add(parent.get("id"))
        graphs += tag == "graph" and _tag(parent) in ("graphml", "gexf")
        if tag in ("key", "attribute"):
            name = element.get("attr.name") or element.get("title") or element.get("id", "")
            owner = element.get("for", parent.get("class", "all"))
            for kind in (kind for kind in names if owner in (kind, "all")):
                names[kind][element.get("id")] = name
                for default in (inner for inner in element if _tag(inner) == "default"):
                    defaults[kind][name] = default.text or ""
        elif tag == "hyperedge":
            reading.fail("it has hyperedges. Export each as a vertex joined to its members.")
        elif tag in ("node", "edge"):
            ends = [element.get(key) for key in (("id",) if tag == "node" else ("source", "target"))]
            if None in ends:
                reading.fail("a node lacks its id, or an edge its source or target. Export the graph again.")
            (network.ids if tag == "node" else network.edges).append(
                ends[0] if tag == "node" else tuple(ends)
            )
            (network.attributes if tag == "node" else network.edge_attributes).append(
                _fields(element, names[tag], defaults[tag])
            )
            element.clear()
    if graphs != 1:
        reading.fail(f"it holds {graphs} graphs. Export one graph alone.")
    # A node that holds a graph, as a group of yEd's does, is no vertex unless an edge ends at it.
    groups -= {end for edge in network.edges for end in edge}
    reading.note_count(len(groups), "group", "of nodes opened")
    network.attributes = [
        attributes
        for attributes, node in zip(network.attributes, network.ids, strict=True)
        if node not in groups
    ]
    network.ids = [node for node in network.ids if node not in groups]
    return network_table(network, reading)
