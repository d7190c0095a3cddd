"""Short cuts for the plainest edge lists. Whatever needs a word of explanation is declined.

A short one is read without PyArrow, which takes longer to import. A long one is numbered as it is split.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch
from biperc._reading.cells.delimited import Text
from biperc._reading.cells.table import Row, Table
from biperc._reading.labels import PLAIN_INTEGER, in_label_order, is_blank
from biperc._reading.reading import Reading

_POSITIVE = re.compile(r"[1-9][0-9]*(\.[0-9]+)?|0\.[0-9]{0,20}[1-9][0-9]*")
_ASKING_FOR_MORE = ("min_weight", "split", "count_separator")
_MOST_WEIGHTS = 20_000  # Different ones. More are quicker to check in Arrow.


@dataclass
class Numbered:
    """A column with no empty cell."""

    distinct: Any  # In the order in which they first come: a list of trimmed text, or an Arrow column.
    codes: Array

    def __len__(self) -> int:
        return len(self.codes)

    def first_recurs(self) -> bool:
        return not self.codes[1:].all()

    def without_first(self) -> "Numbered":
        if self.first_recurs():
            return Numbered(self.distinct, self.codes[1:])
        return Numbered(self.distinct[1:], self.codes[1:] - 1)

    def encoded(self) -> tuple[Array, Array]:
        """As `labels.encode`."""
        labels = self.distinct if len(self) else []
        if not isinstance(labels, list):
            return in_label_order(labels, self.codes, True)
        whole = all(map(re.compile(PLAIN_INTEGER).match, labels)) and all(
            -(2**63) <= int(own) < 2**63 for own in labels
        )
        keys: list[Any] = list(map(int, labels)) if whole else labels
        order, places = sorted(range(len(keys)), key=keys.__getitem__), np.empty(len(keys), np.int32)
        places[order] = np.arange(len(keys))
        return np.array(keys, np.int64 if whole else object)[order], places[self.codes]


def _short_columns(table: Text, first: Row, places: Sequence[int]) -> list[Numbered] | None:
    if (cells := table.short_cells(first)) is None:
        return None
    columns = []
    for place in places:
        column = list(map(str.strip, cells[place :: len(first.cells)]))
        numbers = {own: number for number, own in enumerate(dict.fromkeys(column))}
        if "" in numbers:
            return None
        columns.append(Numbered(list(numbers), np.fromiter(map(numbers.get, column), np.int32, len(column))))
    return columns


def _long_columns(table: Text, first: Row, places: Sequence[int]) -> list[Numbered] | None:
    if (start := table.long_start(first)) is None:
        return None
    from biperc._kernels.splitting import number_column

    def numbered(place: int) -> Any:
        found = number_column(table.data, start, table.separator, len(first.cells), place)
        return None if found is None or is_blank(found[0]).any() else Numbered(*found)

    columns = parallel_map(numbered, places, thread_count(None), Watch())
    return None if None in columns else columns


def _all_above_zero(weights: Numbered) -> bool:
    values = weights.distinct
    return len(values) <= _MOST_WEIGHTS and all(
        map(_POSITIVE.fullmatch, values if isinstance(values, list) else values.to_pylist())
    )


def plain_columns(
    table: Table, first: Row, places: list[int], weights: int | None, header: bool | None, reading: Reading
) -> list[Numbered] | None:
    """The two sides' cells from a row on, if none is empty, no header recurs and all weights are above 0."""
    if not isinstance(table, Text) or len(places) > 2 or max(*places, weights or 0) >= len(first.cells):
        return None
    if any(getattr(reading.options, own) is not None for own in _ASKING_FOR_MORE):
        return None
    if first.cells[:2] == ["left", "right"]:
        return None
    wanted = places if weights is None else [*places, weights]
    columns = _short_columns(table, first, wanted) or _long_columns(table, first, wanted)
    if columns is None or (header and all(own.first_recurs() for own in columns[:2])):
        return None
    checked = (_all_above_zero(own.without_first() if header else own) for own in columns[2:])
    return columns[:2] if all(checked) else None


def lone_edges(columns: list[Numbered]) -> int | None:
    """The edges between two vertices that have no other, or None if the first edge is not such."""
    if any(own.first_recurs() for own in columns):
        return None
    left, right = (np.bincount(codes)[codes] == 1 for _, codes in (own.encoded() for own in columns))
    return int(np.count_nonzero(left & right)) if left[0] and right[0] else None
