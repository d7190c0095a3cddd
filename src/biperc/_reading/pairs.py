"""The last step of every layout: pairs of places among labels become a graph."""

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted, quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph, sorted_labels
from biperc._reading.cells.table import text_column
from biperc._reading.labels import encode, graph_from_codes
from biperc._reading.reading import Reading


def one_mode(labels: Sequence[Array], left: Array, right: Array) -> tuple[list[object], Array]:
    """The labels of both columns as one set of vertices, and the two ends of each pair among them."""
    mixed = (labels[0].dtype == object) != (labels[1].dtype == object)  # Then 7 is also "7".
    places: dict[object, int] = {}
    numbers = [
        np.array(
            [places.setdefault(str(own) if mixed else own, len(places)) for own in side.tolist()], np.int64
        )
        for side in labels
    ]
    return list(places), np.array([numbers[0][left], numbers[1][right]])


def colouring(count: int, ends: Array) -> tuple[Array, int] | int:
    """Which vertices are right, with the first of each connected part left, and the number of parts.
    If there is an odd cycle, the place of a pair in that part instead."""
    from scipy.sparse import coo_array, csgraph

    # Each vertex has a copy for each colour, and an edge joins unlike copies.
    heads, tails = np.concatenate((ends[0], ends[0] + count)), np.concatenate((ends[1] + count, ends[1]))
    links = coo_array((np.ones(len(heads), bool), (heads, tails)), (2 * count, 2 * count))
    plain, flipped = csgraph.connected_components(links, directed=False)[1].reshape(2, count)
    if (odd := plain[ends[0]] == flipped[ends[0]]).any():
        return int(odd.argmax())
    parts, firsts = np.unique(np.minimum(plain, flipped)[ends[0]], return_index=True)
    return np.isin(flipped, plain[ends[0][firsts]]), len(parts)


def _sided(
    labels: Sequence[Array], left: Array, right: Array, reading: Reading
) -> tuple[list[Array], Array, Array]:
    names, ends = one_mode(labels, left, right)
    coloured = colouring(len(names), ends)
    if isinstance(coloured, int):
        reading.fail(
            f"the part of it around {quoted(names[ends[0][coloured]])} has a cycle of odd length, so it "
            "has no two "
            f"sides. Without {flag('--undirected')}, each column is a side."
        )
    is_right, parts = coloured
    if parts > 1:
        reading.doubt(
            f"it has {counted(parts, 'connected part')}, and in each the first vertex is taken as left. "
            "A file with a column for each side leaves no doubt."
        )
    reading.note("sides found by colouring")
    ends = np.where(is_right[ends[0]], ends[::-1], ends)
    sides = []
    for side in (0, 1):
        used, places = np.unique(ends[side], return_inverse=True)
        own = [names[place] for place in used]
        written = all(isinstance(name, str) and name == name.strip() and name for name in own)
        ordered, numbers = encode(text_column(own), True) if written else sorted_labels(own, side)  # type: ignore[arg-type]
        sides.append((ordered, numbers[places]))
    return [sides[0][0], sides[1][0]], sides[0][1], sides[1][1]


def _frequent(
    labels: Sequence[Array], left: Array, right: Array, least: int, reading: Reading
) -> tuple[list[Array], Array, Array]:
    keys, counts = np.unique(left.astype(np.int64) << 32 | right, return_counts=True)
    reading.note_count(int((counts < least).sum()), "edge", f"named by fewer than {least} rows left out")
    keys = keys[counts >= least]
    (lefts, left), (rights, right) = (
        np.unique(own, return_inverse=True) for own in (keys >> 32, keys & 0xFFFFFFFF)
    )
    return [labels[0][lefts], labels[1][rights]], left, right


def graph_from_pairs(labels: Sequence[Array], left: Array, right: Array, reading: Reading) -> BipartiteGraph:
    """The pairs are in the order of their rows."""
    reading.used |= {"undirected", "min_count"}
    if reading.options.undirected and len(left):
        labels, left, right = _sided(labels, left, right, reading)
    if reading.options.min_count is not None:
        labels, left, right = _frequent(labels, left, right, reading.options.min_count, reading)
    return graph_from_codes(labels, left, right, reading)
