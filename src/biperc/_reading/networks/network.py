"""Tells the two sides of a general network apart, for every format that lists nodes and edges."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted, quoted
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import cell_text
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import distinct_names, named_table
from biperc._reading.names import columns_named, find_name
from biperc._reading.numerals import to_number
from biperc._reading.reading import Reading
from biperc._system.flags import flag

MOST_NESTING = 100
_SIDE_ATTRIBUTES = ("bipartite", "side", "type", "mode", "kind", "partition")
_TRUTHS = {"false": "0", "true": "1", "0.0": "0", "1.0": "1"}


@dataclass
class Network:
    ids: list[Any] = field(default_factory=list)
    attributes: list[dict[str, Any]] = field(default_factory=list)
    edges: list[tuple[Any, Any]] = field(default_factory=list)
    edge_attributes: list[dict[str, Any]] = field(default_factory=list)


def _side_value(value: Any) -> str:
    text = str(value).strip()
    return _TRUTHS.get(text.lower(), text)


def _side_attribute(network: Network, reading: Reading) -> str | None:
    names = list(dict.fromkeys(name for attributes in network.attributes for name in attributes))
    asked = reading.options.side_attribute
    values = {
        name: {
            _side_value(attributes[name])
            for attributes in network.attributes
            if attributes.get(name) is not None
        }
        for name in names
    }
    for wanted in [asked] if asked else _SIDE_ATTRIBUTES:
        for name in (names[place] for place in find_name(names, wanted)):
            if asked or wanted == "bipartite" or len(values[name]) == 2:
                return name
    if asked:
        reading.fail(
            f"its vertices have no attribute {quoted(asked)}. "
            f"Give {flag('--side-attribute')} one of: {', '.join(map(quoted, names)) or 'none'}."
        )
    return None


def _sides_by_attribute(network: Network, name: str, reading: Reading) -> Array:
    for attributes, node in zip(network.attributes, network.ids, strict=True):
        if attributes.get(name) is None:
            reading.fail(
                f"the vertex {quoted(node)} has no {quoted(name)}, so its side is unknown. "
                f"Set it, or choose another {flag('--side-attribute')}."
            )
    values = [_side_value(node_attributes[name]) for node_attributes in network.attributes]
    kinds, asked = sorted(set(values)), reading.options.left_value
    left = ("0" if kinds == ["1"] else kinds[0]) if asked is None else _side_value(asked)
    if len(kinds) > 2 if asked is None else left not in kinds:
        reading.fail(
            f"{quoted(name)} has the values {', '.join(map(quoted, kinds[:8]))}. "
            f"Name the left side's with {flag('--left-value')}."
        )
    reading.note(
        f"left side where {quoted(name)} is {quoted(left)}"
        + ("" if asked else f" ({flag('--left-value')} changes that)")
    )
    return np.array([value != left for value in values], bool)


def _sides_by_edges(network: Network, ends: Array, reading: Reading) -> Array:
    """With no attribute, only edges that all run from one side, or a connected graph, settle the sides."""
    from scipy.sparse import coo_array, csgraph

    count = len(network.ids)
    sources, targets = (np.bincount(vertices, minlength=count) > 0 for vertices in ends)
    links = coo_array((np.ones(ends.shape[1]), tuple(ends)), (count, count))
    if (sources ^ targets).all():
        reading.note(
            f"no side attribute, so each edge's first vertex is left ({flag('--side-attribute')} names one)"
        )
        return targets
    if csgraph.connected_components(links, directed=False)[0] == 1:
        sides = csgraph.shortest_path(links.tocsr(), directed=False, unweighted=True, indices=0) % 2 == 1
        if (sides[ends[0]] != sides[ends[1]]).all():
            reading.note(
                f"no side attribute, so the side of {quoted(network.ids[0])} is left "
                f"({flag('--side-attribute')} "
                "names one)"
            )
            return sides
    names = ", ".join(
        map(quoted, dict.fromkeys(name for attributes in network.attributes[:100] for name in attributes))
    )
    remedy = (
        f"Name the attribute that does with {flag('--side-attribute')} (it has {names})."
        if names
        else (
            "Give each vertex a 'bipartite' attribute of 0 or 1, or name another with "
            f"{flag('--side-attribute')}."
        )
    )
    reading.fail(f"nothing says which side each vertex is on, and its edges do not settle it. {remedy}")


def _across_sides(
    names: list[Any], right: Array, ends: Array, counting: Array, reading: Reading
) -> tuple[Array, Array]:
    """The edges across, and their ends as places within the sides. Any other that counts is refused."""
    reading.used.add("drop_same_side")
    inside = right[ends[0]] == right[ends[1]]
    count = np.unique(np.sort(ends[:, inside & counting], axis=0), axis=1).shape[1]
    if count and not reading.options.drop_same_side:
        one, two = (quoted(names[end]) for end in ends[:, np.argmax(inside & counting)])
        reading.fail(
            f"it has {counted(count, 'edge')} inside one side, such as {one} – {two}, so it is not "
            f"bipartite. Leave them out with {flag('--drop-same-side')}."
        )
    reading.note_count(count, "edge", "inside one side dropped")
    ends = ends[:, ~inside]
    ends = np.where(right[ends[0]], ends[::-1], ends)
    places = np.where(right, np.cumsum(right), np.cumsum(~right)) - 1
    return np.flatnonzero(~inside), places[ends]


def sided_table(
    names: list[Any],
    ids: list[Any],
    right: Array,
    ends: Array,
    reading: Reading,
    weights: Array | None,
    written: bool = True,
) -> EdgeTable:
    sides = []
    for places in (np.flatnonzero(~right), np.flatnonzero(right)):
        labels = [names[place] for place in places]
        if written or len(set(labels)) < len(labels):
            labels = distinct_names([str(name) for name in labels], [ids[place] for place in places], reading)
        sides.append(labels)
    least = reading.options.min_weight
    counting = np.ones(ends.shape[1], bool) if weights is None or least is None else weights >= least
    kept, places = _across_sides(names, right, ends, counting, reading)
    return named_table(sides, list(places), written, weights=None if weights is None else weights[kept])


def attribute_columns(records: list[dict[str, Any]], reading: Reading) -> dict[Any, Any]:
    """The edges' attributes that options name."""
    known, columns = list(dict.fromkeys(name for record in records for name in record)), {}
    for name, option in columns_named(reading).items():
        if not (places := find_name(known, name)):
            listed = ", ".join(map(quoted, known)) or "none"
            reading.fail(
                f"its edges have no attribute {quoted(name)}. They have: {listed}. Change {flag(option)}."
            )
        columns[name] = text_column([cell_text(record.get(known[places[0]])) for record in records])
    return columns


def _weights(network: Network, reading: Reading) -> Array | None:
    """None if no option needs the attribute, and so edges may be counted instead."""
    options = reading.options
    wanted, weights = options.weight or "weight", []
    if options.min_weight is None and options.weight is None:
        has_weights = any(find_name(list(attributes), wanted) for attributes in network.edge_attributes)
        if has_weights and not options.weighted:
            reading.unread_weights = "its edges' attribute 'weight'"
        if not (has_weights and options.weighted):
            return None
    for edge, attributes in zip(network.edges, network.edge_attributes, strict=True):
        places = find_name(list(attributes), wanted)
        weights.append(to_number(str(list(attributes.values())[places[0]])) if places else np.nan)
        if np.isnan(weights[-1]):
            reading.fail(
                f"the edge {quoted(edge)} has no number in {quoted(wanted)}. "
                f"Name the weights' attribute with {flag('--weight-column')}."
            )
    return np.array(weights)


def network_table(network: Network, reading: Reading, names: list[Any] | None = None) -> EdgeTable:
    """`names` are labels to keep as they are; a file's come from its attributes or ids."""
    reading.used |= {"side_attribute", "left_value", "weight"}
    places = {node: place for place, node in enumerate(network.ids)}
    if len(places) < len(network.ids):
        reading.fail(
            f"two vertices have the id {quoted(Counter(network.ids).most_common(1)[0][0])}. "
            "Give each its own."
        )
    try:
        ends = np.array([(places[one], places[two]) for one, two in network.edges], np.int64).reshape(-1, 2).T
    except KeyError as error:
        reading.fail(
            f"an edge ends at {quoted(error.args[0])}, which is not among its vertices. "
            "Add that vertex, or remove the edge."
        )
    attribute = _side_attribute(network, reading)
    right = (
        _sides_by_edges(network, ends, reading)
        if attribute is None
        else _sides_by_attribute(network, attribute, reading)
    )
    weights, written = (
        _weights(network, reading),
        names is None,
    )
    if names is None:
        keys = [{name.lower(): value for name, value in node.items()} for node in network.attributes]
        names = [
            attributes.get("biperc_id") or attributes.get("label") or attributes.get("name") or node
            for attributes, node in zip(keys, network.ids, strict=True)
        ]
    table = sided_table(names, network.ids, right, ends, reading, weights, written)
    if columns_named(reading):
        across = np.flatnonzero(right[ends[0]] != right[ends[1]])
        table.others = attribute_columns([network.edge_attributes[edge] for edge in across], reading)
    return table
