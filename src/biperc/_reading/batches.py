"""Joins short tables of edges into batches, and hands those to the selection."""

import bisect
import dataclasses
import itertools
from collections.abc import Iterable
from typing import Any

from biperc._reading.cells.table import is_text
from biperc._reading.cells.typed import chained
from biperc._reading.edge_table import EdgeTable, Unsettled
from biperc._reading.reading import Line
from biperc._reading.select import Selection

_ROWS_A_BATCH = 500_000  # With far fewer, the time goes on calls.


def _columns(table: EdgeTable) -> list[Any]:
    return [*table.sides, *table.others.values(), *([] if table.weights is None else [table.weights])]


def _can_join(one: EdgeTable, other: EdgeTable) -> bool:
    return all(
        hasattr(ours, "type")
        and hasattr(theirs, "type")
        and (ours.type == theirs.type or (is_text(ours) and is_text(theirs)))
        for ours, theirs in zip(_columns(one), _columns(other), strict=True)
    )


def _joined(tables: list[EdgeTable]) -> EdgeTable:
    if len(tables) == 1:
        return tables[0]
    first, finders = tables[0], [table.line_of for table in tables]
    starts = [0, *itertools.accumulate(map(len, tables))]

    def line_of(row: int) -> Line:
        place = bisect.bisect_right(starts, row) - 1
        return finders[place](row - starts[place])

    return dataclasses.replace(
        first,
        sides=[chained([table.sides[side] for table in tables]) for side in (0, 1)],
        weights=None if first.weights is None else chained([table.weights for table in tables]),
        others={name: chained([table.others[name] for table in tables]) for name in first.others},
        line_of=line_of,
    )


def feed(tables: Iterable[EdgeTable], selection: Selection) -> None:
    """A batch that leaves open what its numbers or dates mean is kept, and grows until they are clear."""
    held, rows, enough = list[EdgeTable](), 0, _ROWS_A_BATCH
    for table in tables:
        if held and not _can_join(held[-1], table):
            selection.add(_joined(held), must_settle=True)
            held, rows = [], 0
        held.append(table)
        rows += len(table)
        if rows >= enough:
            try:
                selection.add(_joined(held), must_settle=False)
            except Unsettled:
                enough = 2 * rows
                continue
            held, rows = [], 0
            table.let_go()
    if held:
        selection.add(_joined(held), must_settle=True)
        held[-1].let_go()
