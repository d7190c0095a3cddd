"""Weights that no option names. Each row is then an edge, even one whose weight says that it is none."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._errors import counted, quoted
from biperc._reading.cells.table import Row
from biperc._reading.labels import is_blank
from biperc._reading.layouts import edge_columns
from biperc._reading.numerals import is_number, numbers_of
from biperc._reading.reading import Reading
from biperc._system.flags import flag
from biperc._system.late import pa

_NARROW = 6  # Columns. A wider export has many counts, such as of likes, in which 0 is just a value.
_AMOUNT = re.compile(r"(?i)(points|weight|quantity|qty|abundance|^rating|^count)$")


def unasked_place(
    names: Sequence[Any] | None, width: int, places: list[int], body: Sequence[Row]
) -> int | None:
    """A column of numbers in which a 0 would mean that the row is no edge."""
    if len(places) > 2:
        return None
    place = edge_columns.weight_column(names, width, places)
    if place is None and names:
        says_so = (edge_columns.MEASURE if width <= _NARROW else _AMOUNT).search
        place = next((at for at, name in enumerate(names) if at not in places and says_so(str(name))), None)
    numeric = place is not None and any(
        is_number(cell) for row in body for cell in row.cells[place : place + 1]
    )
    return place if numeric else None


class UnaskedWeights:
    def __init__(self, names: Sequence[Any] | None, place: int | None, reading: Reading) -> None:
        self._names, self._place, self._reading = names, place, reading
        self._least, self._has_none = 1.0, False  # The least above 0, and whether any is not above it.
        self._empty = self._rows = 0

    def add(self, column: Any) -> None:
        if pa.types.is_nested(column.type):
            return
        weights = numbers_of(column, self._reading.separator, mostly_distinct=True)
        self._has_none |= bool((weights <= 0).any())
        self._least = weights.min(where=weights > 0, initial=self._least)
        self._empty += int(is_blank(column).sum()) if np.isnan(weights).any() else 0
        self._rows += len(column)

    def doubt(self) -> None:
        if self._place is None:
            return
        if self._has_none:
            option = edge_columns.column_options(self._names, [None, None, self._place])
            self._reading.doubt_weights(np.array([self._least]), "a row", option)
        if 0 < self._empty < self._rows and len(self._names or ()) <= _NARROW:
            name = edge_columns.column_word(self._names, self._place)
            self._reading.doubt(
                f"{quoted(name)} is empty in {counted(self._empty, 'row')}, and each still counts as an "
                f"edge. {flag('--where', f'{name}!=')} leaves those out."
            )
