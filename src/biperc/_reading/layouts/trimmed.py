"""A table without the rows and columns that the user drops, and with their missing cells empty."""

import copy
import dataclasses
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted, quoted
from biperc._reading.cells.nested import names_in
from biperc._reading.cells.table import CellTable, Row, Sequel, is_text, text_column
from biperc._reading.layouts.headers import drop_titles, is_header_word
from biperc._reading.layouts.matrix_shape import parted_labels
from biperc._reading.names import find_name, is_position
from biperc._reading.numerals import to_number
from biperc._reading.reading import Reading
from biperc._system.flags import flag
from biperc._system.late import pa, pc

_MOST_HEADER_ROWS = 35
_MOST_LABEL_PARTS = 4


class Trimmed(CellTable):
    def __init__(self, table: CellTable, reading: Reading) -> None:
        options = reading.options
        reading.used |= {"missing", "drop_columns", "drop_rows"}
        self._table, self._reading = table, reading
        self.separator, self.written, self.size = table.separator, table.written, table.size
        self._missing = {str(text).strip() for text in options.missing}
        self._row_names = {str(name).strip() for name in options.drop_rows} - {"none"}
        self._rows_seen = reading.dropped_rows
        self._label_columns = options.label_columns or 1
        self._evidence = table.evidence()
        self._short = self._short_header()
        self._dropped = {
            position for name in options.drop_columns if name != "none" for position in self._places(name)
        }
        if table.names is not None:
            self.names = [name for place, name in enumerate(table.names) if place not in self._dropped]
        self._cells_dropped = 0
        if under := table.under:
            self.under = lambda names: Trimmed(under([*names, *self._dropped_names()]), reading)
        self.sequel = table.sequel and Sequel(self._later, lambda: Trimmed(table.whole(), reading))

    def _dropped_names(self) -> list[Any]:
        return [name for place, name in enumerate(self._table.names or ()) if place in self._dropped]

    def _later(self) -> Iterator[CellTable]:
        for block in self._table.later_blocks():
            later = copy.copy(self)
            later._table, later.sequel, later._cells_dropped = block, None, 0
            yield later

    def _short_header(self) -> int | None:
        """The line of a first row that leaves out the corner, as R's does."""
        widths = [len(row.cells) for row in self._evidence[:20]]
        return self._evidence[0].line if len(widths) > 1 and set(widths[1:]) == {widths[0] + 1} else None

    def _headers(self) -> list[Row]:
        """The rows that can name columns, without those that the titles above them take."""
        options, rows = self._reading.options, self._evidence
        if self._table.names is not None or not rows:
            return rows[:1]
        aside = dataclasses.replace(self._reading, notes={}, account=Counter())
        rows = drop_titles(rows, self.separator == " ", aside) or rows
        count = (
            options.header_rows
            if options.header_rows is not None
            else max(parted_labels(rows).header_rows, 1)
        )
        return rows[: min(count, _MOST_HEADER_ROWS) * (options.header is not False)]

    def _is_a_heading(self, number: str, row: Row, place: int) -> bool:
        """Whether a number in the first row is a column's name, rather than a value in a row of data."""
        options, corner = self._reading.options, row.cells[0]
        if self._table.names is not None or options.header or options.header_rows or row.line == self._short:
            return True
        if not corner or is_header_word(corner) or place + 1 == int(number) or int(number) > len(row.cells):
            return True
        if len(set(row.cells)) == len(row.cells):
            self._reading.fail(
                f"{flag('--drop-columns', number)} could be a position, or the name of column {place + 1}. "
                f"Use {flag('--no-header')} if this row is data, or else {flag('--header')}.",
                row.line,
            )
        return False

    def _places(self, name: Any) -> list[int]:
        """A name comes before a position, but a cell of the data is no name."""
        text = str(name).strip()
        for row in self._headers():
            places = find_name(row.cells, text)
            if places and (not is_position(text) or self._is_a_heading(text, row, places[0])):
                return [place + (row.line == self._short) for place in places]
        if is_position(name) and 1 <= int(name) <= max((len(row.cells) for row in self._evidence), default=0):
            return [int(name) - 1]
        known = ", ".join(quoted(cell) for row in self._evidence[:1] for cell in row.cells[:20] if cell)
        self._reading.fail(
            f"it has no column {quoted(name)}. Give {flag('--drop-columns')} one of {known}, or a "
            "position from 1."
        )

    def _source(self, place: int) -> int:
        for dropped in sorted(self._dropped):
            place += dropped <= place
        return place

    def _trim(self, rows: Iterator[Row] | list[Row]) -> Iterator[Row]:
        self._cells_dropped = 0
        for line, cells in rows:
            joined = itertools.accumulate(filter(None, cells[:_MOST_LABEL_PARTS]), "{} {}".format)
            if names := self._row_names and self._row_names.intersection(
                [*cells[: self._label_columns], *joined]
            ):
                self._rows_seen |= names
                self._cells_dropped += len(cells)
                continue
            kept = [
                cell for place, cell in enumerate(cells, line == self._short) if place not in self._dropped
            ]
            self._cells_dropped += len(cells) - len(kept)
            kept = ["" if cell in self._missing else cell for cell in kept] if line else kept
            if any(kept) or self.names is not None:
                yield Row(line, kept)

    def rows(self) -> Iterator[Row]:
        return self._trim(self._table.rows())

    def evidence(self) -> list[Row]:
        return list(self._trim(self._evidence))

    def is_too_long(self, cells: list[str], width: int) -> bool:
        return self._table.is_too_long(cells, width)

    def _matches(self, column: Any, place: int, texts: set[str]) -> Array:
        if (objects := self._table.objects(place)) is not None:
            wanted = pa.array([at for at, value in enumerate(objects) if str(value) in texts], pa.int64())
            return np.asarray(pc.is_in(column, wanted))
        column = names_in(column)
        text = pc.utf8_trim_whitespace(column if is_text(column) else column.cast(pa.string()))
        return np.asarray(pc.is_in(text, text_column(sorted(texts))))

    def _kept_rows(self, first: Row) -> Array:
        [column], _ = self._table.columns(first, [0], 0)
        self._rows_seen |= {name for name in self._row_names if self._matches(column, 0, {name}).any()}
        return ~self._matches(column, 0, self._row_names)

    def columns(self, first: Row, places: list[int], width: int) -> tuple[list[Any], Sequence[int]]:
        if self.names is None and self._row_names:
            return super().columns(first, places, width)
        sources = [self._source(place) for place in places]
        whole = next(self._table.rows_from(first.line))
        columns, lines = self._table.columns(whole, sources, width + len(self._dropped))
        for at, (column, place) in enumerate(zip(columns, sources, strict=True)):
            if self._missing and not pa.types.is_nested(names_in(column).type):
                columns[at] = pc.if_else(self._matches(column, place, self._missing), None, column)
        self._cells_dropped = len(self._dropped) * (len(lines) + (self.names is not None))
        if not self._row_names:
            return columns, lines
        kept = self._kept_rows(first)
        self._cells_dropped += width * int((~kept).sum())
        return [column.filter(kept) for column in columns], np.asarray(lines)[kept].tolist()

    def numbers(self, place: int) -> tuple[Array, Array, int] | None:
        found = None if self._row_names else self._table.numbers(self._source(place))
        if found is None:
            return None
        kept = ~np.isin(found[1], list(map(to_number, self._missing)))
        return found[0][kept], found[1][kept], found[2]

    def objects(self, place: int) -> list[Any] | None:
        return self._table.objects(self._source(place))

    def finish(self) -> None:
        reading = self._reading
        if self._dropped:
            reading.note(f"{counted(len(self._dropped), 'column')} dropped")
        if self._row_names:
            reading.note(f"rows {', '.join(map(quoted, sorted(self._row_names)))} dropped")
        reading.count("left out: dropped as asked", self._cells_dropped)
        self._table.finish()


def check_dropped_rows(reading: Reading) -> None:
    """Once every batch is read, as any of them may have the row."""
    asked = {str(name).strip() for name in reading.options.drop_rows} - {"none"}
    for name in sorted(asked - reading.dropped_rows) if "drop_rows" in reading.used else ():
        reading.fail(f"no row starts with {quoted(name)}. Give {flag('--drop-rows')} a row's first cell.")


def trimmed(table: CellTable, reading: Reading) -> CellTable:
    options = reading.options
    return Trimmed(table, reading) if options.missing or options.drop_columns or options.drop_rows else table
