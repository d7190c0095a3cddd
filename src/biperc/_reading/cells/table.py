"""What every container becomes: rows of text to judge, and whole columns to read."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from biperc._arrays import Array
from biperc._system.late import pa

HEAD_ROWS = 400
SPREAD_ROWS = 2000
LIST, RECORD = "[…]", "{…}"  # What stands in a row for a cell that is no single value.
_CHUNK = 200_000


class Row(NamedTuple):
    line: int
    cells: list[str]  # Stripped.


class LongRow(Exception):
    """A row has more cells than the table. Its argument is the row."""


def filled_width(cells: list[str]) -> int:
    """Without the empty cells at the end."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def commonest(widths: list[int]) -> tuple[int, float]:
    """The usual width, the larger one in a tie, and its share."""
    count, width = max(((count, width) for width, count in Counter(widths).items()), default=(0, 0))
    return width, count / max(len(widths), 1)


def text_column(cells: Sequence[str | None]) -> Any:
    return pa.array(cells, pa.large_string())


def is_text(column: Any) -> bool:
    return column.type in (pa.string(), pa.large_string())


class Sequel(NamedTuple):
    """The rest of a long table. A reader takes one of the two, once."""

    blocks: Callable[[], Iterator["CellTable"]]  # Each has the same columns, and no header.
    whole: Callable[[], "CellTable"]  # With the first block too.


class CellTable:
    """A short table, or the first block of a long one."""

    sequel: Sequel | None = None
    names: list[Any] | None = None  # The columns' names, if the container has them. They are row 0 too.
    separator: str | None = None  # Between the cells of a text file.
    written = True  # Whether labels are a file's text, rather than a program's own values.
    size = 0  # About how many bytes it has.
    # If its records have only the fields that they need, this gives it other names than those of its fields.
    under: Callable[[list[Any]], "CellTable"] | None = None

    def later_blocks(self) -> Iterator["CellTable"]:
        """Each must be read before the next is asked for."""
        sequel, self.sequel = self.sequel, None  # It refers to this table, which could then not be freed.
        return sequel.blocks() if sequel else iter(())

    def whole(self) -> "CellTable":
        return self.sequel.whole() if self.sequel else self

    def rows(self) -> Iterator[Row]:
        """Those that are neither blank nor comments."""
        raise NotImplementedError

    def rows_from(self, line: int) -> Iterator[Row]:
        return itertools.dropwhile(lambda row: row.line < line, self.rows())

    def evidence(self) -> list[Row]:
        """All rows of a small table. Of a large one, the first, and others from all over the rest."""
        raise NotImplementedError

    def is_too_long(self, cells: list[str], width: int) -> bool:
        """Whether a row would be misread, as one with the separator in a name would."""
        return False

    def columns(self, first: Row, places: list[int], width: int) -> tuple[list[Any], Sequence[int]]:
        """Some Arrow columns from a row on, and the line of each row."""
        rows, lines = self.rows_from(first.line), list[int]()
        chunks: list[list[Any]] = [[] for _ in places]
        while batch := list(itertools.islice(rows, _CHUNK)):
            for row in batch:
                if len(row.cells) > width and self.is_too_long(row.cells, width):
                    raise LongRow(row)
            lines += [row.line for row in batch]
            for chunk, place in zip(chunks, places, strict=True):
                chunk.append(text_column([cells[place] if place < len(cells) else "" for _, cells in batch]))
        return [pa.chunked_array(chunk, pa.large_string()) for chunk in chunks], lines

    def numbers(self, place: int) -> tuple[Array, Array, int] | None:
        """If a column is held as numbers: the rows whose value is neither 0 nor missing, those values, and
        the number of rows."""
        return None

    def objects(self, place: int) -> list[Any] | None:
        """If a column holds Python objects, `columns` gives their places in this list."""
        return None

    def finish(self) -> None:
        """Note what was skipped."""


class Listed(CellTable):
    """Rows that are all in memory."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows

    def rows(self) -> Iterator[Row]:
        return iter(self._rows)

    def evidence(self) -> list[Row]:
        stride = 1 + len(self._rows) // SPREAD_ROWS
        return self._rows[:HEAD_ROWS] + self._rows[HEAD_ROWS:][::-stride][::-1]
