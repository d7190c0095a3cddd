"""The cells below the header of a table of edges, a block at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._errors import quoted
from biperc._reading.cells.nested import keys_of, names_in
from biperc._reading.cells.table import CellTable, LongRow, Row, filled_width, is_text
from biperc._reading.cells.typed import is_list
from biperc._reading.layouts.plain_edges import Numbered
from biperc._reading.reading import Reading
from biperc._system.flags import flag
from biperc._system.late import pa, pc
from biperc._system.safe_text import FORMULA, NEGATIVE_INTEGER


class CellBatch(NamedTuple):
    cells: dict[int, Any]  # By the columns' places in the first file.
    line_of: Callable[[int], int]


def table_columns(
    table: CellTable, first: Row, places: list[int], width: int, reading: Reading
) -> tuple[list[Any], Sequence[int]]:
    try:
        return table.columns(first, places, width)
    except LongRow as error:
        line, cells = error.args[0]
        reading.fail(
            f"the row has {filled_width(cells)} cells where the table has {width}. Put quotes around a name "
            f"that holds the separator, or for one basket a line use {flag('--input-format', 'baskets')}.",
            line,
        )


def _unguarded(columns: list[Any]) -> list[Any]:
    """Our own CSV puts an apostrophe before each label that a spreadsheet would run, unless told not to."""
    if not any(pc.any(pc.starts_with(column, "'")).as_py() for column in columns):
        return columns
    bare = (
        pc.and_not(
            pc.match_substring_regex(column, r"^[=+\-@]"), pc.match_substring_regex(column, NEGATIVE_INTEGER)
        )
        for column in columns
    )
    if any(pc.any(marks).as_py() for marks in bare):
        return columns
    return [pc.replace_substring_regex(column, f"^'{FORMULA}", r"\1") for column in columns]


def _refuse_records(column: Any, name: Any, reading: Reading) -> None:
    kind = names_in(column).type
    if pa.types.is_nested(kind) and (not is_list(column) or is_list(pa.nulls(0, kind.value_type))):
        reading.fail(
            f"the column {quoted(name)} holds records. Give {flag('--left-column')} and "
            f"{flag('--right-column')} "
            "plain columns, or a field of those records, such as "
            f"{name}.{next(filter(None, keys_of(column)), 'id')}."
        )


class TableBody:
    """Of one file. `places` has this file's place for each column that is read, the two sides first."""

    def __init__(
        self, places: dict[int, int], width: int, names: Sequence[Any] | None, reading: Reading
    ) -> None:
        self._places, self._width, self._names, self._reading = places, width, names, reading
        self._header: list[Any] = []  # Its cells above the sides, just as they are written.

    def _without_headers(
        self, columns: list[Any], lines: Sequence[int], opens_with_one: bool
    ) -> tuple[list[Any], Callable[[int], int]]:
        """Drop the header, and the copies of it that joining files leaves."""
        if isinstance(columns[0], Numbered):
            self._reading.count("heading", self._width)
            return [column.without_first() for column in columns], lambda row: lines[row + 1]
        if opens_with_one:
            self._header = [column[0].as_py() for column in columns[:2]]
        alike = (
            pc.is_null(column) if cell is None else pc.equal(column, cell)
            for column, cell in zip(columns, self._header, strict=False)
        )
        copies = pc.fill_null(pc.and_kleene(*alike), False)
        count = pc.sum(copies).as_py() or 0
        self._reading.note_count(count - opens_with_one, "repeat", "of the header skipped")
        self._reading.count("heading", count * self._width)
        if count == opens_with_one:
            return [column[count:] for column in columns], lambda row: lines[row + count]
        kept = [column.filter(pc.invert(copies)) for column in columns]
        return kept, lambda row: lines[int(np.flatnonzero(~np.asarray(copies))[row])]

    def batch(
        self, block: CellTable, columns: list[Any], lines: Sequence[int], opens_with_header: bool
    ) -> CellBatch:
        """From the columns at `places`."""
        line_of: Callable[[int], int] = lines.__getitem__
        names = self._names
        if opens_with_header or self._header:
            columns, line_of = self._without_headers(columns, lines, opens_with_header)
        if block.names is not None:
            for column, place in zip(columns, self._places.values(), strict=True):
                _refuse_records(column, block.names[place], self._reading)
        elif names and names[:2] == ["left", "right"] and block.separator in (",", "\t"):
            columns[:2] = _unguarded(columns[:2]) if all(map(is_text, columns)) else columns[:2]
        block.finish()
        return CellBatch(dict(zip(self._places, columns, strict=False)), line_of)

    def read(self, block: CellTable, first: Row, is_header: bool = False) -> CellBatch:
        """From a row on."""
        found = table_columns(block, first, list(self._places.values()), self._width, self._reading)
        return self.batch(block, *found, is_header)

    def later_batches(self, table: CellTable) -> Iterator[CellBatch]:
        for block in table.later_blocks():
            if first := next(block.rows(), None):
                yield self.read(block, first)
            else:
                block.finish()
