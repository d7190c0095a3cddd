"""The short cut for a short, plain list of edges, which Python splits sooner than PyArrow can be imported.

Whatever needs a word of explanation is declined.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._reading.cells.delimited import Text
from biperc._reading.cells.table import CellTable, Row
from biperc._reading.edge_table import Side
from biperc._reading.labels import PLAIN_INTEGER
from biperc._reading.numerals import to_number
from biperc._reading.reading import Reading

_ASKING_FOR_MORE = ("min_weight", "split", "count_separator", "time_column", "record_column")
# The bytes that take about as long as that import, a tenth of a second. NumPy splits whole numbers sooner.
_SHORT, _SHORT_NUMBERS = 1 << 20, 1 << 23


@dataclass
class Numbered:
    """A column with no empty cell."""

    distinct: list[str]  # Trimmed, in the order in which they first come.
    codes: Array

    def __len__(self) -> int:
        return len(self.codes)

    def first_recurs(self) -> bool:
        return not self.codes[1:].all()

    def without_first(self) -> "Numbered":
        if self.first_recurs():
            return Numbered(self.distinct, self.codes[1:])
        return Numbered(self.distinct[1:], self.codes[1:] - 1)

    def encoded(self) -> Side:
        """As `labels.encode`."""
        labels = self.distinct if len(self) else []
        whole = all(map(re.compile(PLAIN_INTEGER).match, labels)) and all(
            -(2**63) <= int(label) < 2**63 for label in labels
        )
        keys: list[Any] = list(map(int, labels)) if whole else labels
        order, places = sorted(range(len(keys)), key=keys.__getitem__), np.empty(len(keys), np.int32)
        places[order] = np.arange(len(keys))
        return Side(np.array(keys, np.int64 if whole else object)[order], places[self.codes])


def _plain_rows(table: CellTable, first: Row, most: int) -> tuple[bytes, str] | None:
    """If each row is a full line."""
    if (
        not isinstance(table, Text)
        or table.size >= most
        or table.sequel
        or (plain := table.plain_bytes(first)) is None
    ):
        return None
    marks = plain[0].translate(None, bytes(set(range(256)) - {ord(plain[1]), ord("\n")}))
    return (
        plain if marks == (plain[1] * (len(first.cells) - 1) + "\n").encode() * marks.count(b"\n") else None
    )


def plain_integers(table: CellTable, first: Row) -> Array | None:
    """The columns from a row on, if they are nothing but small whole numbers."""
    if (plain := _plain_rows(table, first, _SHORT_NUMBERS)) is None or plain[0].translate(
        None, b"0123456789 \n"
    ):
        return None
    numbers, width = np.fromstring(plain[0], np.int64, sep=" "), len(first.cells)
    whole = len(numbers) == width * plain[0].count(b"\n") and numbers.max() < 2**31
    return numbers.astype(np.int32).reshape(-1, width).T if whole else None


def _numbered(column: list[str]) -> Numbered:
    numbers = {cell: number for number, cell in enumerate(dict.fromkeys(column))}
    return Numbered(list(numbers), np.fromiter(map(numbers.get, column), np.int32, len(column)))


def plain_columns(
    table: CellTable,
    first: Row,
    places: list[int],
    weights: int | None,
    header: bool | None,
    reading: Reading,
) -> list[Numbered] | None:
    """The two sides' cells from a row on, if none is empty, no header recurs and all weights are above 0."""
    if (
        reading.part
        or reading.options.where
        or len(places) > 2
        or max(*places, weights or 0) >= len(first.cells)
    ):
        return None
    if any(getattr(reading.options, option) is not None for option in _ASKING_FOR_MORE):
        return None
    if first.cells[:2] == ["left", "right"] or (plain := _plain_rows(table, first, _SHORT)) is None:
        return None
    cells = plain[0].decode().replace("\n", plain[1]).split(plain[1])[:-1]
    wanted = places if weights is None else [*places, weights]
    columns = [_numbered(list(map(str.strip, cells[place :: len(first.cells)]))) for place in wanted]
    if any("" in column.distinct for column in columns) or (table.separator == " " and "" in cells):
        return None
    if header and all(column.first_recurs() for column in columns[:2]):
        return None
    values = [] if weights is None else (columns[2].without_first() if header else columns[2]).distinct
    return columns[:2] if all(to_number(value) > 0 for value in values) else None


def lone_edges(columns: list[Numbered]) -> int | None:
    """The edges between two vertices that have no other, or None if the first edge is not such."""
    if any(column.first_recurs() for column in columns):
        return None
    left, right = (np.bincount(codes)[codes] == 1 for codes in (column.encoded().codes for column in columns))
    return int(np.count_nonzero(left & right)) if left[0] and right[0] else None
