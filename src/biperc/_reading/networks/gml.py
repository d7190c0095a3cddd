"""GML. NetworkX's reader refuses files without unique labels, such as igraph's, so this is our own."""

import html
import re
from typing import Any

from biperc._errors import quoted
from biperc._reading.edge_table import EdgeTable
from biperc._reading.networks.network import MOST_NESTING, Network, network_table
from biperc._reading.reading import Reading

_TOKEN = re.compile(r'"[^"]*"|[\[\]"]|#[^\n]*|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")

Pairs = list[tuple[str, Any]]


def _parse(text: str, reading: Reading) -> Pairs:
    stack: list[Pairs] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is not None and token == "[" and len(stack) <= MOST_NESTING:
            stack.append([])
            stack[-2].append((key, stack[-1]))
            key = None
        elif key is not None and token not in ("[", "]", '"'):
            stack[-1].append((key, _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))))
            key = None
        else:
            deep = len(stack) > MOST_NESTING
            problem = (
                f"lists nest more than {MOST_NESTING} deep, which is the limit"
                if deep
                else f"{quoted(token)} does not belong here in GML"
            )
            reading.fail(
                f"{problem}. Correct the file, or export it again.", text.count("\n", 0, match.start()) + 1
            )
    if key is not None or len(stack) > 1:
        reading.fail("it ends before its brackets close. The file may be cut off: export it again.")
    return stack[0]


def read_gml(data: bytes, reading: Reading) -> EdgeTable:
    graphs = [
        value for key, value in _parse(data.decode(), reading) if key == "graph" and isinstance(value, list)
    ]
    if len(graphs) != 1:
        reading.fail(
            f"it holds {len(graphs)} graphs, and GML should hold one 'graph [ ... ]'. Export the graph alone."
        )
    network = Network()
    for key, value in graphs[0]:
        if key not in ("node", "edge"):
            continue
        fields = (
            {name: item for name, item in value if isinstance(item, str)} if isinstance(value, list) else {}
        )
        try:
            if key == "node":
                network.ids.append(fields.pop("id"))
                network.attributes.append(fields)
            else:
                network.edges.append((fields.pop("source"), fields.pop("target")))
                network.edge_attributes.append(fields)
        except KeyError as error:
            reading.fail(
                f"{key} number {len(network.ids if key == 'node' else network.edges) + 1} has no "
                f"{error.args[0]}. Give it one."
            )
    return network_table(network, reading)
