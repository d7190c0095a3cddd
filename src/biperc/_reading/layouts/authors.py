"""The format of the paper's authors."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._errors import quoted
from biperc._model.building import check_declared
from biperc._reading.cells.delimited import Text
from biperc._reading.cells.table import CellTable, Row, filled_width
from biperc._reading.edge_table import EdgeTable, declared_table
from biperc._reading.layouts.plain_edges import plain_integers
from biperc._reading.numerals import is_integer
from biperc._reading.pile import Pile
from biperc._reading.reading import Reading
from biperc._system.flags import flag, options_text


def fits(rows: list[Row]) -> bool:
    sizes, widths = rows[0].cells, [filled_width(row.cells) for row in rows[1:]]
    return (
        filled_width(sizes) == 3
        and all(map(is_integer, sizes[:3]))
        and 2 * sum(width > 2 for width in widths) < max(len(widths), 1)
    )


def _as_edges(line_of_sizes: int) -> str:
    return options_text({"--input-format": "edges", "--skip-rows": line_of_sizes})


def _integer_pairs(
    table: CellTable, first: Row, top: Row, reading: Reading
) -> tuple[list[Any], Sequence[int]]:
    if isinstance(table, Text) and len(first.cells) == 2:
        if (short := plain_integers(table, first)) is not None:
            return list(short), range(first.line, first.line + len(short[0]))
        if (regular := table.regular_columns(first, [0, 1], integers=True)) is not None:
            return [column.to_numpy() for column in regular[0]], regular[1]
    pairs, lines = [], []
    for line, cells in table.rows_from(first.line):
        if filled_width(cells) != 2 or not all(map(is_integer, cells[:2])):
            problem, remedy = f"the row is {quoted(' '.join(cells))}", _as_edges(top.line)
            if filled_width(cells) == 1:
                problem, remedy = "the row has one field", f"{remedy} {flag('--skip-incomplete')}"
            reading.fail(
                f"{problem}, and an edge in this format is two whole numbers. Correct it, or use {remedy}.",
                line,
            )
        pairs.append((int(cells[0]), int(cells[1])))
        lines.append(line)
    return list(np.array(pairs, np.int64).T), lines


def _ends(table: CellTable, rows: list[Row], sizes: list[int], reading: Reading) -> list[Any]:
    top, piles = rows[0], [Pile(), Pile()]
    for block in itertools.chain([table], table.later_blocks()):
        first = next(iter(rows[1:]) if block is table else block.rows(), None)
        ends, lines = (
            _integer_pairs(block, first, top, reading) if first else ([np.empty(0, np.int32)] * 2, [])
        )
        for side, ids, size, pile in zip(("left", "right"), ends, sizes, piles, strict=True):
            if len(ids) and (ids.min() < 0 or ids.max() >= size):
                row = int(np.argmax((ids < 0) | (ids >= size)))
                problem = f"the {side} id {ids[row]} is outside the {size} that line {top.line} declares"
                remedy = f"Correct one of them, or use {_as_edges(top.line)}."
                reading.fail(f"{problem} (ids count from 0). {remedy}", lines[row])
            pile.add(ids.astype(np.int32, copy=False))
        block.finish()
    return [pile.taken() for pile in piles]


def read_authors(table: CellTable, rows: list[Row], reading: Reading) -> EdgeTable:
    """A first line `nU nV nE`, then pairs that count from 0."""
    top = rows[0]
    if filled_width(top.cells) != 3 or not all(is_integer(cell) and int(cell) >= 0 for cell in top.cells[:3]):
        reading.fail(
            "the authors' format starts with three whole numbers, nU nV nE. "
            f"Add them, or use {flag('--input-format', 'edges')}.",
            top.line,
        )
    *sizes, declared = map(int, top.cells[:3])
    ends = _ends(table, rows, sizes, reading)
    count = len(ends[0])
    for size in sizes:
        check_declared(size, count, f"{reading.name}, line {top.line}: it")
    if count != declared:
        cause = (
            "The file may be cut off: fetch it again"
            if count < declared
            else f"Use {flag('--input-format', 'edges')} if this line is an edge"
        )
        reading.fail(
            f"it declares {declared} edges, but the file has {count}. {cause}, or correct the count.",
            top.line,
        )
    reading.note(f"sizes on line {top.line}")
    reading.count("heading", 3)
    return declared_table([np.arange(size) for size in sizes], ends, cells={"label": 2})
