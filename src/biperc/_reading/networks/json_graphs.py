"""Graphs in JSON: NetworkX's and D3's node-link form, and the Hypergraph Interchange Format (HIF)."""

from typing import Any

import numpy as np

from biperc._graph import BipartiteGraph
from biperc._reading.cells.json_values import value_text
from biperc._reading.networks.network import Network, graph_from_network
from biperc._reading.reading import Reading


def _records(document: dict[str, Any], key: str, needed: tuple[str, ...], reading: Reading) -> list[Any]:
    records = document.get(key, [])
    for number, own in enumerate(records if isinstance(records, list) else [None], 1):
        if not isinstance(own, dict) or any(own.get(name) in (None, "") for name in needed):
            reading.fail(
                f"entry {number} of {key!r} is not an object with {' and '.join(needed) or 'fields'}. "
                "Correct it."
            )
    return records


def _id(value: Any) -> str:
    return value_text(value) or str(value)


def _node_link(document: dict[str, Any], links: str, reading: Reading) -> BipartiteGraph:
    nodes, edges = (
        _records(document, "nodes", (), reading),
        _records(document, links, ("source", "target"), reading),
    )
    pairs = [(_id(own["source"]), _id(own["target"])) for own in edges]
    ids = [_id(own.get("id", own.get("name", str(place)))) for place, own in enumerate(nodes)]
    attributes = [
        {"name": name} | {key: value_text(value) for key, value in own.items()}
        for name, own in zip(ids, nodes, strict=True)
    ]
    ends = {end for pair in pairs for end in pair}
    if not ends <= set(ids) and all(map(str.isdecimal, ends)):  # D3 links nodes by their places.
        ids = list(map(str, range(len(nodes))))
    reading.format = "node-link JSON"
    return graph_from_network(Network(ids, attributes, pairs, edges), reading)


def _hif(document: dict[str, Any], reading: Reading) -> BipartiteGraph:
    from biperc._reading.labels import graph_from_names, heavy_enough
    from biperc._reading.source.text import to_number

    incidences = _records(document, "incidences", ("node", "edge"), reading)
    names, ends = [], []
    for key in ("node", "edge"):
        listed = _records(document, f"{key}s", (key,), reading)
        places = {
            name: at for at, name in enumerate(dict.fromkeys(_id(own[key]) for own in listed + incidences))
        }
        names.append(list(places))
        ends.append(np.array([places[_id(own[key])] for own in incidences], np.int64))
    kept = heavy_enough(np.array([to_number(str(own.get("weight", 1))) for own in incidences]), reading)
    reading.format = "HIF"
    graph = graph_from_names(names, ends[0][kept], ends[1][kept], reading)
    graph.side_names = ("node", "edge")
    return graph


def read_json_graph(document: Any, reading: Reading) -> BipartiteGraph | None:
    """None if the document is neither."""
    if not isinstance(document, dict):
        return None
    if isinstance(document.get("incidences"), list):
        return _hif(document, reading)
    links = next((own for own in ("links", "edges") if isinstance(document.get(own), list)), None)
    nodes = document.get("nodes")
    if links and isinstance(nodes, list) and all(isinstance(own, dict) for own in nodes):
        return _node_link(document, links, reading)
    return None
