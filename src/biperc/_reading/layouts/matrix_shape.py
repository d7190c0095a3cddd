"""Whether rows are a matrix, and which of its rows and columns are labels."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from biperc._reading.cells.table import Row, commonest, filled_width
from biperc._reading.layouts.headers import is_header_word
from biperc._reading.numerals import is_number, to_number
from biperc._reading.source.text import MISSING

YES = frozenset({"x", "true", "yes", "y", "t", "✓", "yea", "aye"})
NO = frozenset({"", "false", "no", "n", "f", "nay", ".", "-"})
_MOST_LABEL_PARTS = 8
_MOST_CELLS = 60_000
_MANY_COLUMNS, _MANY_NUMBERED = 20, 8
_WORDS = YES | NO | MISSING


class Shape(NamedTuple):
    header_rows: int
    label_columns: int


def cell_value(cell: str) -> float:
    """NaN for text."""
    return 1.0 if cell.lower() in YES else 0.0 if cell.lower() in NO else to_number(cell)


def is_wording(cell: str) -> bool:
    """Neither a value nor a mark of a missing one."""
    return not is_number(cell) and cell.lower() not in _WORDS


def _is_absent(cell: str) -> bool:
    return cell in NO or cell in MISSING or to_number(cell) in (0, -1)


def _counts(cells: list[str]) -> bool:
    """1, 2, 3: the numbers that some tables print beside their labels."""
    return len(cells) > 3 and cells[:50] == [str(place + 1) for place in range(len(cells[:50]))]


def _mostly_text(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(is_wording, filled)) > len(filled)


def _columns(body: list[list[str]]) -> list[list[str]]:
    return [list(column) for column in itertools.zip_longest(*body, fillvalue="")]


def _bounded(rows: list[Row]) -> list[list[str]]:
    used = max(filled_width(row.cells) for row in rows)  # A separator at each line's end adds no column.
    room = max(_MOST_CELLS // max(used, 1), 24)
    return [row.cells[:used] for row in rows[: room // 2] + rows[room // 2 :: 1 + 2 * len(rows) // room]]


def parted_labels(rows: list[Row]) -> Shape:
    """The rows and columns of text above and before the numbers, where the labels may have several parts."""
    lists = _bounded(rows)
    columns = _columns(lists[min(_MOST_LABEL_PARTS, len(lists) // 2) :])
    left = sum(itertools.takewhile(bool, map(_mostly_text, columns[:-2])))
    above = sum(itertools.takewhile(bool, (_mostly_text(row[max(left, 1) :]) for row in lists[:-2])))
    if (
        0 < above < len(lists)
        and left
        and _counts(lists[above][left + 1 :])
        and is_wording(lists[above][left] or "?!")
    ):
        return Shape(above + 1, left + 1)
    if 1 < above < len(lists) and not any(lists[above][left:]):  # A row that only heads the labels.
        return Shape(above + 1, left)
    return Shape(above, left)


def _is_framed_matrix(rows: list[Row]) -> bool:
    """Sparse numbers, with more around them than a row and a column of names."""
    above, left = parted_labels(rows)
    if not (0 < above <= _MOST_LABEL_PARTS and 0 < left <= _MOST_LABEL_PARTS):
        return False
    columns = _columns(_bounded(rows)[above:])
    values = [column for column in columns[left:] if not _mostly_text(column)]
    cells = [cell.lower() for column in values for cell in column]
    if len(values) < 4 or len(columns) - left - len(values) > len(values) / 3:
        return False
    # In a table of edges, each of the first columns repeats itself.
    distinct = max(len(set(column)) / len(column) for column in columns[:left])
    wordy = sum(map(is_header_word, rows[above - 1].cells[left:])) > len(values) / 2
    # A table of counts need not be sparse: no table of edges has so many numbers beside a name that never
    # recurs.
    unique = distinct == 1 and all(len(set(cells)) > 0.9 * len(cells) for cells in columns[:left])
    headings = rows[above - 1].cells[left : left + len(values)]
    # Nor has it only numbered headings, such as those of samples, after its first column.
    numbered = len(values) >= _MANY_NUMBERED and all(re.search(r"\d", heading) for heading in headings)
    counts = (
        left <= 2
        and ((unique and len(values) >= _MANY_COLUMNS) or (numbered and (unique or left == 1)))
        and not is_header_word(rows[above - 1].cells[1] if left == 1 or not numbered else "")
    )
    framed = above + len(columns) - len(values) >= 3
    sparse = framed and distinct > 0.6 and sum(map(_is_absent, cells)) > 0.3 * len(cells)
    return not wordy and (sparse or counts) and sum(map(is_wording, cells)) < 0.05 * len(cells)


class _Grid(NamedTuple):
    """A table whose cells after the first column are nearly all values, so that it could be a matrix."""

    top: list[str]
    body: list[list[str]]
    is_binary: bool
    absent: float  # The share of the values that say there is no edge.
    is_spoiled: bool  # Whether a few cells are text instead.

    @property
    def width(self) -> int:
        return commonest([len(cells) for cells in self.body])[0]

    @property
    def firsts(self) -> list[str]:
        """What would be the names of its rows."""
        return [row[0] for row in self.body]

    @property
    def is_sparse(self) -> bool:
        return self.absent > 0.3

    def is_wide_and_sparse(self, least_absent: float) -> bool:
        """And its first headings are not those of a table of edges, such as user and item."""
        return self.width > 5 and self.absent > least_absent and not any(map(is_header_word, self.top[1:3]))


def _with_no_corner(grid: _Grid) -> bool | None:
    """A matrix's corner is empty; but so is the heading of the row numbers that pandas and R write."""
    some = grid.firsts[:20]
    counts_rows = some in ([str(first + row) for row in range(len(some))] for first in (0, 1))
    if grid.is_binary or grid.is_wide_and_sparse(0.3) or not counts_rows:
        return True
    return None if grid.is_sparse else False


def _with_repeated_firsts(grid: _Grid) -> bool | None:
    """A matrix names each row once, so this is one only if its first column holds values too."""
    could_be = grid.width > 3 and grid.is_sparse and (grid.is_binary or _are_numbers(grid.top))
    return None if could_be else False


def _with_some_text(grid: _Grid) -> bool | None:
    seconds = [is_wording(row[1]) for row in grid.body if row[1:]]
    if 2 * sum(seconds) > len(seconds):
        return False  # The text is the second side.
    return True if grid.is_wide_and_sparse(0.4) else None


def _with_named_rows(grid: _Grid) -> bool | None:
    has_no_header = all(is_number(cell) or cell.lower() in YES | NO for cell in grid.top[1:])
    if has_no_header and grid.width < 6:  # A column of labels and a few numbers are usually edges.
        return None if grid.is_binary and grid.width > 3 else False
    if grid.is_binary or grid.is_sparse:
        return True if grid.width > 3 else None
    most_for_edges = 5 if all(map(is_number, grid.firsts)) else 3
    return None if grid.width > most_for_edges and not any(map(is_header_word, grid.top[1:])) else False


def _are_numbers(cells: list[str]) -> bool:
    return all(is_number(cell) for cell in cells if cell)


def _by_names(grid: _Grid) -> bool | None:
    """As `matrix_evidence`, from what stands in the first row and the first column."""
    firsts = grid.firsts
    if not grid.top[0] or len(grid.top) == grid.width - 1:
        return _with_no_corner(grid)
    if grid.width == 3 and all(map(is_header_word, grid.top)):
        return False  # Such as user, item and rating.
    firsts_are_truths = all(first.lower() in ("0", "1", "true", "false") for first in firsts)
    if grid.is_binary and firsts_are_truths and not _are_numbers(grid.top):
        return None if grid.is_spoiled else True  # Its columns have names, and its rows have none.
    firsts_absent = sum(map(_is_absent, firsts)) / len(firsts)
    if not grid.is_spoiled and grid.width > 5 and min(grid.absent, firsts_absent) > 0.4:
        return True  # The first column is as sparse as the others, so the rows have no names.
    if len(set(firsts)) < 0.9 * len(firsts):
        return _with_repeated_firsts(grid)
    return _with_some_text(grid) if grid.is_spoiled else _with_named_rows(grid)


def constants_around_a_matrix(rows: list[Row]) -> list[str]:
    """The headings of the columns of one value, if the table opens with one and is a matrix without them."""
    top, *body = _bounded(rows)
    constant = [
        len(body) > 3 and len(set(cells)) == 1 and not _is_absent(cells[0]) for cells in _columns(body)
    ]
    if not any(constant[:2]) or len(constant) != len(top):
        return []
    rest = [
        Row(line, [cell for cell, dropped in zip(cells, constant, strict=False) if not dropped])
        for line, cells in rows
    ]
    return list(itertools.compress(top, constant)) if matrix_evidence(rest) else []


def matrix_evidence(rows: list[Row]) -> bool | None:
    """Whether rows are a biadjacency matrix rather than edges; None if both are plausible."""
    top, *body = _bounded(rows)
    width, share = commonest([len(cells) for cells in body])
    if width < 3 or share <= 0.5:
        return False
    if width > 4 and _is_framed_matrix(rows):
        return True
    cells = [cell.lower() for row in body for cell in row[1:]]
    plain = {cell for cell in set(cells) if not is_wording(cell)}
    values = [cell for cell in cells if cell in plain]
    if not values:
        return False
    absent = sum(count for cell, count in Counter(values).items() if _is_absent(cell)) / len(values)
    binary = all(cell in YES or _is_absent(cell) or to_number(cell) == 1 for cell in plain)
    # A few spoiled cells do not make a matrix a table; its reader reports them.
    if len(values) < len(cells) and (len(values) < 0.7 * len(cells) or absent < 0.2 or not any(values)):
        return False
    if all(cell in ("0", "1") for row in (top, *body) for cell in row if cell):
        return True
    return _by_names(_Grid(top, body, binary, absent, len(values) < len(cells)))
