"""The plainest short edge lists, read without PyArrow. Whatever needs a word of explanation is declined."""

import re
from collections import Counter

import numpy as np

from biperc._arrays import Array
from biperc._reading.cells.delimited import Text
from biperc._reading.cells.table import Row, Table
from biperc._reading.labels import PLAIN_INTEGER
from biperc._reading.reading import Reading

_POSITIVE = re.compile(r"[1-9][0-9]*(\.[0-9]+)?|0\.[0-9]{0,20}[1-9][0-9]*")
_ASKING_FOR_MORE = ("min_weight", "split", "count_separator")


def short_columns(
    table: Table, first: Row, places: list[int], weights: int | None, header: bool | None, reading: Reading
) -> list[list[str]] | None:
    """The two sides' cells from a row on, if none is empty, no header recurs and all weights are above 0."""
    width = len(first.cells)
    if not isinstance(table, Text) or len(places) > 2 or max(*places, weights or 0) >= width:
        return None
    if any(getattr(reading.options, own) is not None for own in _ASKING_FOR_MORE):
        return None
    if first.cells[:2] == ["left", "right"] or (cells := table.short_cells(first)) is None:
        return None
    columns = [list(map(str.strip, cells[place::width])) for place in places]
    if any("" in own for own in columns):
        return None
    if header and all(own.count(own[0]) > 1 for own in columns):
        return None
    values = set() if weights is None else set(cells[weights::width][bool(header) :])
    return columns if all(map(_POSITIVE.fullmatch, values)) else None


def lone_edges(columns: list[list[str]]) -> int | None:
    """The edges between two vertices that have no other, or None if the first edge is not such."""
    left, right = map(Counter, columns)
    if left[columns[0][0]] > 1 or right[columns[1][0]] > 1:
        return None
    return sum(left[one] == right[two] == 1 for one, two in zip(*columns, strict=True))


def encode_short(column: list[str]) -> tuple[Array, Array]:
    """As `labels.encode`, for trimmed text from a file."""
    labels = sorted(set(column))
    ordered = np.array(labels, object)
    if all(map(re.compile(PLAIN_INTEGER).match, labels)) and all(
        -(2**63) <= int(own) < 2**63 for own in labels
    ):
        labels.sort(key=int)
        ordered = np.array(list(map(int, labels)), np.int64)
    places = dict(zip(labels, range(len(labels)), strict=True))
    return ordered, np.fromiter(map(places.__getitem__, column), np.int32, len(column))
