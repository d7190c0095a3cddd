"""Rows and columns of a matrix that are about the others, and would be vertices joined to everything."""

import re
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._flags import flag
from biperc._reading.reading import Reading

_MARGIN_NAME = re.compile(
    r"(?i)\W*((grand|row|col\w*)\W*)?(totals?|sums?|all|abundances?|freq(uency)?|count|degree|mean|average|richness)\W*"
    r"|\W*(total|sum|num|number|no\.|n|#|frequency|abundance)\W+(of|per|visits|sampled|species)\b.*|total\b.*"
)
_NOUNS, _FLAGS = ("row", "column"), ("--drop-rows", "--drop-columns")


def _evidence(place: int, own: Array, other: Array, values: Array, shape: tuple[int, int]) -> str | None:
    """What sets one line of the matrix apart from the rest."""
    inside = own == place
    line = np.bincount(other[inside], values[inside], shape[1])
    sums, counts = (np.bincount(other[~inside], weights, shape[1]) for weights in (values[~inside], None))
    if shape[0] > 2 and line.any() and np.allclose(line, sums):
        return "is the sum of the others"
    if shape[0] > 2 and line.any() and np.array_equal(line, counts):
        return "counts the others"
    others = counts.sum() / max((shape[0] - 1) * shape[1], 1)
    return (
        "is full where the others are sparse"
        if np.count_nonzero(line) >= 0.95 * shape[1] and others < 0.75
        else None
    )


def margins(names: list[list[Any]], entries: list[Array], reading: Reading) -> list[list[int]]:
    """The rows and the columns to leave out: those whose names and values both tell. Others get a doubt."""
    found: list[list[int]] = [[], []]
    for side in (0, 1, 0):  # Rows once more, as a column of totals can hide a row of them.
        shape = len(names[side]), len(names[1 - side])
        keep = "none" in (reading.options.drop_rows, reading.options.drop_columns)[side]
        ends = sorted({*range(shape[0])[:2], *range(shape[0])[-3:]} - set(found[side]), reverse=True)
        for place in () if keep else ends:
            name, named = names[side][place], _MARGIN_NAME.fullmatch(str(names[side][place]))
            if not named and (place not in (0, shape[0] - 1) or shape[1] < 5):
                continue
            live = ~(np.isin(entries[0], found[0]) | np.isin(entries[1], found[1]))
            why = _evidence(place, entries[side][live], entries[1 - side][live], entries[2][live], shape)
            what = f"the {_NOUNS[side]} {quoted(name)}"
            if named and why:
                found[side].append(place)
                reading.note(f"{what} left out, as it {why} ({flag(_FLAGS[side], 'none')} keeps it)")
            elif name != "" and (named or why):
                why = why or "is named like a margin"
                reading.doubt(
                    f"{what} {why}. If it is no vertex, leave it out with {flag(_FLAGS[side], name)}."
                )
    return found
