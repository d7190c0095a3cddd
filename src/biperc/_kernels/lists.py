"""A local graph as adjacency lists, for levels where masks would be wide and nearly empty.

One item's neighbourhood is found by counting wedges. An item that shares `need` rows with it shares one
outside any `need - 1` of them, so the longest rows (the last) are searched, not scanned. That keeps a hub
row from costing its length for each of its items.
"""

from __future__ import annotations

import numpy as np

from biperc._kernels.bits import LANES, counts_at_least, lowest_bit, prefetch
from biperc._kernels.compile import inline, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import accumulate, contains, sort
from biperc._kernels.tables import Table, item_at
from biperc._kernels.vectors import Int8s, Int32s, Int64s, fill, push, resize

SEARCH_COST = 24  # Scanning this many entries takes about as long as one binary search.


class Tally(Record):
    """Scratch space for wedge counts. `counts` is all zeros between uses."""

    counts: Int32s
    small_counts: Int8s  # Likewise. They are read four times as fast.
    touched: Int32s
    kept: Int32s  # Positions that share enough rows, but not all.
    full: Int32s  # Positions that share every row.
    work: int


def new_tally(items: int) -> Tally:
    return Tally(
        counts=np.zeros(items + 64, np.int32),
        small_counts=np.zeros(items + 64, np.int8),
        touched=np.empty(items + 1, np.int32),
    )


def whole_table(item_start: Int64s, item_rows: Int32s, row_start: Int64s, row_items: Int32s) -> Table:
    items, rows = len(item_start) - 1, len(row_start) - 1
    table = Table(size=items, entries=np.arange(items), rows=np.arange(rows, dtype=np.int32))
    table.item_start, table.item_rows = item_start, item_rows
    table.row_start, table.row_items = row_start, row_items
    table.point("space", table)
    return table


@inline
def rows_of(table: Table, position: int) -> Int32s:
    return table.item_rows[table.item_start[position] : table.item_start[position + 1]]


@inline
def items_of(table: Table, row: int) -> Int32s:
    return table.row_items[table.row_start[row] : table.row_start[row + 1]]


@step
def _survey_sparse(table: Table, rows: Int32s, need: int, counts: Int8s | Int32s, tally: Tally) -> None:
    """Note each item as it is first reached, and sort those that are kept."""
    touched, reached = tally.touched[:], 0
    for index in range(len(rows)):
        items = items_of(table, rows[index])
        if len(rows) - index < need and len(items) > SEARCH_COST * reached:
            for position in touched[:reached]:
                counts[position] += contains(items, position)
            tally.work += SEARCH_COST * reached
            continue
        for position in items:
            count = counts[position]
            touched[reached] = position
            reached += count == 0
            counts[position] = count + 1
        tally.work += 4 + 2 * len(items)
    for position in touched[:reached]:
        if counts[position] >= need:
            push(tally.full if counts[position] == len(rows) else tally.kept, position)
        counts[position] = 0
    sort(tally.kept[:])
    sort(tally.full[:])
    tally.work += reached + 16 * len(tally.kept)


@step
def _survey_dense(table: Table, rows: Int32s, need: int, counts: Int8s | Int32s, tally: Tally) -> None:
    """Only count, then read the counts off in order, 64 at a time."""
    for row in rows:
        for position in items_of(table, row):
            counts[position] += 1
    for first in range(0, table.size, 64):
        bits = counts_at_least(counts, first, need)
        while bits:
            position = first + lowest_bit(bits)
            push(tally.full if counts[position] == len(rows) else tally.kept, position)
            bits &= bits - 1
        fill(counts[first : first + 64], 0)
    tally.work += 4 * len(rows) + (table.size >> 3) + 2 * len(tally.kept)


@step
def survey(table: Table, position: int, need: int, tally: Tally) -> None:
    """Find the items that share `need` rows with one, in order. It is among the full ones itself."""
    rows, short, wedges = rows_of(table, position), 0, 0
    for index in range(len(rows)):
        items = items_of(table, rows[index])
        wedges += len(items)
        prefetch(items, 0)
        prefetch(items, min(16, len(items)))
        short = wedges if len(rows) - index >= need else short
    resize(tally.kept, 0)
    resize(tally.full, 0)
    tally.work += 20
    if table.size < 32 * wedges and wedges < SEARCH_COST * need * short:
        tally.work += wedges >> 1
        if max(len(rows), need) < 128:
            _survey_dense(table, rows, need, tally.small_counts[:], tally)
        else:
            _survey_dense(table, rows, need, tally.counts[:], tally)
    elif len(rows) < 128:
        _survey_sparse(table, rows, need, tally.small_counts[:], tally)
    else:
        _survey_sparse(table, rows, need, tally.counts[:], tally)


@step
def project(parent: Table, child: Table, position: int, kept: Int32s, least: int, tally: Tally) -> None:
    """Give `child` row lists: the kept items, on those of one item's rows that hold `least` of them."""
    slots, size = tally.counts[:], len(kept)
    entries = resize(child.entries, size + 2 * LANES)
    for index in range(size):
        entries[index] = item_at(parent, kept[index]) | kept[index] << 32
        slots[kept[index]] = index + 1
    resize(child.rows, 0)
    resize(child.row_start, 1)[0] = filled = 0
    for row in rows_of(parent, position):
        items, end = items_of(parent, row), filled
        out = resize(child.row_items, filled + size + 1)
        if len(items) > SEARCH_COST * size:
            for index in range(size):
                out[end] = index
                end += contains(items, kept[index])
        else:
            for other in items:
                slot = slots[other]
                out[end] = slot - 1
                end += slot > 0
        tally.work += 6 + min(len(items), SEARCH_COST * size)
        if end - filled >= least:
            push(child.rows, parent.rows[row])
            push(child.row_start, end)
            filled = end
    for other in kept:
        slots[other] = 0
    resize(child.row_items, filled)
    child.size, child.words, child.space = size, 0, child


@step
def build_item_lists(table: Table) -> None:
    """Add each item's rows to a table that has each row's items."""
    start = fill(resize(table.item_start, table.size + 2), 0)
    for position in table.row_items:
        start[position + 2] += 1
    accumulate(start)
    item_rows = resize(table.item_rows, len(table.row_items))
    for row in range(len(table.rows)):
        for position in items_of(table, row):
            item_rows[start[position + 1]] = row
            start[position + 1] += 1
