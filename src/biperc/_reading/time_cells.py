"""Gathers the column of times from every batch."""

import bisect
from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._reading.cells.typed import cell_text, chained
from biperc._reading.edge_table import EdgeTable
from biperc._reading.names import column_in_words
from biperc._reading.reading import Line, Reading
from biperc._reading.remedies import remedy_for
from biperc._system.flags import flag


class TimeCells:
    """The times of the rows that count. They are read together, as any may settle how all are written."""

    def __init__(self, loss_in: Callable[[str], Any], reading: Reading) -> None:
        self._loss_in = loss_in
        reading.used |= {"time_column", "time_format"}
        self._reading, self._columns, self._starts = reading, list[Any](), [0]
        self._finders: list[Callable[[int], Line]] = []

    def add(self, table: EdgeTable, rows: Array | None) -> None:
        column, line_of = table.others[self._reading.options.time_column], table.line_of
        self._columns.append(column if rows is None else column.take(rows))
        self._finders.append(lambda row: line_of(row if rows is None else int(rows[row])))
        self._starts.append(self._starts[-1] + len(self._columns[-1]))

    def read(self) -> Any:
        """The `Times`. A row that has none is an error, unless such rows are to be skipped."""
        from biperc._reading.times import Writing, times_of

        reading, column = self._reading, chained(self._columns)
        name = column_in_words(reading.options.time_column)
        times = times_of(column, name, reading, Writing(reading.options.time_format))
        unread = np.isnan(times.values)
        if unread.any() and (unread.all() or not reading.options.skip_incomplete):
            cell = cell_text(column[row := int(unread.argmax())].as_py())
            remedy = remedy_for(unread, None, self._loss_in("time"))
            if unread.all():
                remedy = (
                    f"Nor is any other there: choose another {flag('--time-column')}, or give its pattern, "
                )
                remedy += f"such as %d.%m.%Y, with {flag('--time-format')}."
            problem = f"{quoted(cell)} in {name} is no time" if cell else f"{name} has no time"
            if row in times.unknown:
                problem = f"{quoted(cell)} in {name} is far from all other times, and seems to mean unknown"
            batch = bisect.bisect_right(self._starts, row) - 1
            reading.fail(f"{problem}. {remedy}", self._finders[batch](row - self._starts[batch]))
        return times._replace(told=f"times from {name}, as {times.told}")
