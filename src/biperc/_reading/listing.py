"""The pairs that rows name when their cells list several vertices."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._reading.cells.table import is_text
from biperc._reading.edge_table import EdgeTable, Side
from biperc._reading.labels import is_blank
from biperc._reading.numerals import NumberColumn
from biperc._reading.reading import Line, Reading
from biperc._reading.several import BLANKS, are_words_of_a_list, counted_items, split_cells
from biperc._reading.source.streams import check_size
from biperc._reading.weights import check_weights, heavy_enough, note_light

_BYTES_A_PAIR = 40
_CELLS_TO_JUDGE = 5000


class Items(NamedTuple):
    """One side's vertices in some rows."""

    values: Any  # Cells, or codes if each row has one.
    rows: Array  # Ascending.
    weights: Array | None = None


def split_sides(table: EdgeTable, reading: Reading) -> list[bool]:
    """With --split, the right side; or the left if only it holds the separator, or both if both often do."""
    if reading.options.split is None or isinstance(table.sides[1], Side):
        return [False, False]
    cells: list[Any] = [
        column if isinstance(column, Side) else column[:_CELLS_TO_JUDGE] for column in table.sides
    ]
    left, right = (
        1
        if isinstance(head, Side)
        else len(split_cells(head, reading)[0]) / max(int((~is_blank(head)).sum()), 1)
        for head in cells
    )
    if reading.options.split in BLANKS and min(left, right) > 1 and is_text(cells[0]):
        names = set(filter(None, cells[0].to_pylist()))  # Most names hold a blank, too.
        left = left if are_words_of_a_list([name.split() or [""] for name in names]) else 1
    # A title may hold a comma, where a list of genres usually does.
    return [left > 1 and (right <= 1 or left > 1.25), right > 1 or left <= 1]


def weighed_items(
    items: Items, numbers: NumberColumn, has_weights: bool, line_of: Callable[[int], Line], reading: Reading
) -> Items:
    """Without their counts, which are their weights unless a column `has_weights`."""

    def line_of_item(item: int) -> Line:
        return line_of(int(items.rows[item]))

    values, counts = counted_items(items.values, numbers, line_of_item, reading)
    if counts is None or has_weights:
        return items._replace(values=values)
    check_weights(counts, heavy := heavy_enough(counts, reading), line_of_item, reading)
    note_light(int(np.count_nonzero(~heavy)), reading)
    weights = counts[heavy] if reading.options.weighted else None
    return Items(values.take(np.flatnonzero(heavy)), items.rows[heavy], weights)


def every_pair(left_rows: Array, right_rows: Array, rows: int, reading: Reading) -> tuple[Array, Array]:
    """Each of a row's left items with each of its right ones, as places among the items."""
    starts = starts_of(np.bincount(right_rows, minlength=rows))
    sizes = np.diff(starts)[left_rows]
    check_size(_BYTES_A_PAIR * int(sizes.sum()), None, reading)
    lefts = np.repeat(np.arange(len(left_rows)), sizes)
    return lefts, np.arange(len(lefts)) + np.repeat(starts[left_rows] - starts_of(sizes)[:-1], sizes)
