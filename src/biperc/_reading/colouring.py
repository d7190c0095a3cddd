"""Finds the two sides of a graph whose pairs come in either direction."""

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted, quoted
from biperc._model.building import sorted_labels
from biperc._reading.cells.table import text_column
from biperc._reading.edge_table import Side
from biperc._reading.labels import encode
from biperc._reading.reading import Reading
from biperc._system.flags import flag


def one_mode(labels: Sequence[Array], left: Array, right: Array) -> tuple[list[object], Array]:
    """The labels of both columns as one set of vertices, and the two ends of each pair among them."""
    mixed = (labels[0].dtype == object) != (labels[1].dtype == object)  # Then 7 is also "7".
    places: dict[object, int] = {}
    numbers = [
        np.array(
            [places.setdefault(str(label) if mixed else label, len(places)) for label in side.tolist()],
            np.int64,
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


def sided(given: list[Side], reading: Reading) -> list[Side]:
    names, ends = one_mode([side.values for side in given], given[0].codes, given[1].codes)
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
        members = [names[place] for place in used]
        written = all(isinstance(name, str) and name == name.strip() and name for name in members)
        ordered, numbers = encode(text_column(members), True) if written else sorted_labels(members, side)  # type: ignore[arg-type]
        sides.append(Side(ordered, numbers[places]))
    return sides
