"""Graphs in JSON: NetworkX's and D3's node-link form, and the Hypergraph Interchange Format (HIF)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._reading.cells.json_values import Numeral, value_text
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import named_table
from biperc._reading.networks.network import Network, attribute_columns, network_table
from biperc._reading.numerals import to_number
from biperc._reading.reading import Reading


def _records(document: dict[str, Any], key: str, needed: tuple[str, ...], reading: Reading) -> list[Any]:
    records = document.get(key, [])
    for number, record in enumerate(records if isinstance(records, list) else [None], 1):
        if not isinstance(record, dict) or any(record.get(name) in (None, "") for name in needed):
            reading.fail(
                f"entry {number} of {key!r} is not an object with {' and '.join(needed) or 'fields'}. "
                "Correct it."
            )
    return records


def _id(value: Any) -> str:
    return value_text(value) or str(value)


def _typed_ids(values: list[Any]) -> Callable[[Any], str]:
    """Names ids so that 1 and "1" stay apart where both are listed. Otherwise either finds it."""
    numbers = {str(value) for value in values if isinstance(value, Numeral)}
    both = {value for value in values if type(value) is str} & numbers
    return lambda value: f'"{value}"' if type(value) is str and value in both else _id(value)


def _node_link(document: dict[str, Any], links: str, reading: Reading) -> EdgeTable:
    nodes, edges = (
        _records(document, "nodes", (), reading),
        _records(document, links, ("source", "target"), reading),
    )
    given = [node.get("id", node.get("name", str(place))) for place, node in enumerate(nodes)]
    id_of = _typed_ids(given)
    ids, pairs = list(map(id_of, given)), [(id_of(edge["source"]), id_of(edge["target"])) for edge in edges]
    attributes = [
        {"name": name} | {key: value_text(value) for key, value in node.items()}
        for name, node in zip(ids, nodes, strict=True)
    ]
    ends = {end for pair in pairs for end in pair}
    if not ends <= set(ids) and all(map(str.isdecimal, ends)):  # D3 links nodes by their places.
        ids = list(map(str, range(len(nodes))))
    reading.format = "node-link JSON"
    return network_table(Network(ids, attributes, pairs, edges), reading)


def _hif(document: dict[str, Any], reading: Reading) -> EdgeTable:
    incidences = _records(document, "incidences", ("node", "edge"), reading)
    names, ends = [], []
    for key in ("node", "edge"):
        listed = _records(document, f"{key}s", (key,), reading)
        given = [record[key] for record in listed + incidences]
        ids = list(map(_typed_ids(given), given))
        places = {name: at for at, name in enumerate(dict.fromkeys(ids))}
        names.append(list(places))
        ends.append(np.array([places[name] for name in ids[len(listed) :]], np.int64))
    weights = np.array([to_number(str(incidence.get("weight", 1))) for incidence in incidences])
    reading.format = "HIF"
    others = attribute_columns([record | dict(record.get("attrs") or {}) for record in incidences], reading)
    return named_table(names, ends, weights=weights, others=others, side_names=("node", "edge"))


def read_json_graph(document: Any, reading: Reading) -> EdgeTable | None:
    """None if the document is neither."""
    if not isinstance(document, dict):
        return None
    if isinstance(document.get("incidences"), list):
        return _hif(document, reading)
    links = next((key for key in ("links", "edges") if isinstance(document.get(key), list)), None)
    nodes = document.get("nodes")
    if links and isinstance(nodes, list) and all(isinstance(node, dict) for node in nodes):
        return _node_link(document, links, reading)
    return None
