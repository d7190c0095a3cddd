"""Reads a grid of cells, from text or a worksheet, as edges, a matrix, baskets or the authors' format."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._errors import quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph, check_declared
from biperc._reading.baskets import read_baskets
from biperc._reading.delimited import BLANK, SAMPLE_ROWS, Row, Text, commonest, filled_width
from biperc._reading.edges import choose_columns, graph_from_codes, graph_from_rows, note_columns, text_column
from biperc._reading.layout import (
    basket_evidence,
    drop_titles,
    header_by_columns,
    header_by_sample,
    is_usual_header,
    matrix_evidence,
    names_asked,
)
from biperc._reading.matrices import read_grid_matrix
from biperc._reading.reading import Reading
from biperc._reading.text import is_integer, is_number

Grid = Text | list[Row]
_CHUNK = 200_000


def _rows_from(grid: Grid, line: int) -> Iterator[Row]:
    return itertools.dropwhile(lambda row: row.line < line, grid.rows() if isinstance(grid, Text) else grid)


class _Lines(Sequence[int]):
    """The line of each row that PyArrow read. They are looked for only when a message needs one."""

    def __init__(self, grid: Grid, first: int, count: int) -> None:
        self._grid, self._first, self._count = grid, first, count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, row: Any) -> Any:
        return next(itertools.islice(_rows_from(self._grid, self._first), row, None)).line


def _irregular_columns(
    grid: Grid, first: Row, places: list[int], width: int, reading: Reading
) -> tuple[list[Any], Sequence[int]]:
    """Row by row. A row that is too long has a separator in a name, and would be misread."""
    rows, blank = _rows_from(grid, first.line), isinstance(grid, Text) and grid.separator == BLANK
    chunks: list[list[Any]] = [[] for _ in places]
    lines: list[int] = []
    while batch := list(itertools.islice(rows, _CHUNK)):
        for line, cells in batch:
            extra = cells[width:]
            if any(extra) and isinstance(grid, Text) and not (blank and all(map(is_number, cells))):
                problem = f"the row has {filled_width(cells)} cells where the table has {width}."
                reading.fail(
                    f"{problem} Put quotes around a name that holds the separator, or for one basket a line "
                    f"use {flag('--input-format', 'baskets')}.",
                    line,
                )
        lines += [row.line for row in batch]
        for chunk, place in zip(chunks, places, strict=True):
            chunk.append(text_column([cells[place] if place < len(cells) else "" for _, cells in batch]))
    return [pa.chunked_array(chunk, pa.large_string()) for chunk in chunks], lines


def grid_columns(
    grid: Grid, first: Row, places: list[int], width: int, reading: Reading
) -> tuple[list[Any], Sequence[int]]:
    """Some columns from a row on, and the line of each row."""
    columns = (
        grid.regular_columns(first, places) if isinstance(grid, Text) and len(first.cells) == width else None
    )
    if columns is None:
        return _irregular_columns(grid, first, places, width, reading)
    return columns, _Lines(grid, first.line, len(columns[0]))


def _without_headers(
    columns: list[Any], lines: Sequence[int], reading: Reading
) -> tuple[list[Any], Callable[[int], int]]:
    """Drop the header, and the copies of it that joining files leaves."""
    copies = pc.and_(*(pc.equal(column, column[0]) for column in columns[:2]))
    count = pc.sum(copies).as_py() - 1
    reading.note_count(count, "repeat", "of the header skipped")
    kept = [column.filter(pc.invert(copies)) if count else column[1:] for column in columns]
    return kept, lambda row: lines[int(np.flatnonzero(~np.asarray(copies))[row])]


def read_edge_table(grid: Grid, rows: list[Row], reading: Reading) -> BipartiteGraph:
    first, header = rows[0], header_by_sample(rows, reading)
    usual = commonest([len(row.cells) for row in rows if len(row.cells) > 1])[0]
    width = len(first.cells) if header else usual
    names = first.cells + [""] * (width - len(first.cells))
    if header and len(rows) > 1 and all(len(row.cells) == width + 1 and row.cells[-1] for row in rows[1:]):
        reading.fail(
            "the header is one cell shorter than the rows. "
            f"Name the first column, or use {flag('--skip-rows')} and positions.",
            first.line,
        )
    if width < 2:
        reading.fail(
            "the row has one field, and an edge needs two. "
            f"Give the separator with {flag('--delimiter')}, or use {flag('--input-format', 'baskets')}.",
            first.line,
        )
    places = choose_columns(names if header else None, width, reading)
    columns, lines = grid_columns(grid, first, places, width, reading)
    certain = not header or bool(reading.options.header or names_asked(reading)) or is_usual_header(names)
    if header is None:
        header, certain = header_by_columns(first, columns[:2])
    doubt = (
        f" (a guess: if {reading.unit} {first.line} is "
        f"{'an edge' if header else 'one'}, use {flag('--no-header' if header else '--header')})"
    )
    reading.note(
        (f"header on {reading.unit} {first.line}" if header else "no header") + ("" if certain else doubt)
    )
    note_columns(names if header else None, width, places, reading)
    columns, line_of = _without_headers(columns, lines, reading) if header else (columns, lines.__getitem__)
    graph = graph_from_rows(columns, line_of, reading)
    if header and all(names[place] for place in places[:2]):
        graph.side_names = (names[places[0]], names[places[1]])
    return graph


def _is_authors(rows: list[Row]) -> bool:
    sizes, widths = rows[0].cells, [filled_width(row.cells) for row in rows[1:]]
    return (
        filled_width(sizes) == 3
        and all(map(is_integer, sizes[:3]))
        and 2 * sum(width > 2 for width in widths) < max(len(widths), 1)
    )


def _integer_pairs(grid: Grid, first: Row, reading: Reading) -> tuple[list[Any], Sequence[int]]:
    columns = (
        grid.regular_columns(first, [0, 1], integers=True)
        if isinstance(grid, Text) and len(first.cells) == 2
        else None
    )
    if columns is not None:
        return [column.to_numpy() for column in columns], _Lines(grid, first.line, len(columns[0]))
    pairs, lines = [], []
    for line, cells in _rows_from(grid, first.line):
        if filled_width(cells) != 2 or not all(map(is_integer, cells[:2])):
            problem = (
                "the row has one field"
                if filled_width(cells) == 1
                else f"the row is {quoted(' '.join(cells))}"
            )
            reading.fail(
                f"{problem}, and an edge in this format is two whole numbers. "
                f"Correct it, or use {flag('--input-format', 'edges')}.",
                line,
            )
        pairs.append((int(cells[0]), int(cells[1])))
        lines.append(line)
    return list(np.array(pairs, np.int64).T), lines


def read_authors(grid: Grid, rows: list[Row], reading: Reading) -> BipartiteGraph:
    """A first line `nU nV nE`, then pairs that count from 0."""
    top = rows[0]
    if filled_width(top.cells) != 3 or not all(is_integer(cell) and int(cell) >= 0 for cell in top.cells[:3]):
        reading.fail(
            "the authors' format starts with three whole numbers, nU nV nE. "
            f"Add them, or use {flag('--input-format', 'edges')}.",
            top.line,
        )
    *sizes, declared = map(int, top.cells[:3])
    ends, lines = (
        _integer_pairs(grid, rows[1], reading) if len(rows) > 1 else ([np.empty(0, np.int32)] * 2, [])
    )
    for side, own, size in zip(("left", "right"), ends, sizes, strict=True):
        check_declared(size, len(lines), f"{reading.name}, line {top.line}: it")
        if len(own) and (own.min() < 0 or own.max() >= size):
            row = int(np.argmax((own < 0) | (own >= size)))
            problem = (
                f"the {side} id {own[row]} is outside the {size} that line {top.line} declares (ids count "
                "from 0)."
            )
            reading.fail(
                f"{problem} Correct one of them, or use {flag('--input-format', 'edges')}.", lines[row]
            )
    if len(lines) != declared:
        cause = (
            "The file may be cut off: fetch it again"
            if len(lines) < declared
            else f"Use {flag('--input-format', 'edges')} if this line is an edge"
        )
        reading.fail(
            f"it declares {declared} edges, but the file has {len(lines)}. {cause}, or correct the count.",
            top.line,
        )
    reading.note(f"sizes on line {top.line}")
    return graph_from_codes([np.arange(size) for size in sizes], ends[0], ends[1], reading)


def _guess_layout(rows: list[Row], titled: list[Row], suffix: str, reading: Reading) -> str:
    options = reading.options
    if any(own is not None for own in (options.left, options.right, options.weight)):
        return "edges"
    if options.header is None and _is_authors(rows):
        return "authors"
    matrix = matrix_evidence(titled)
    baskets = False if matrix or options.header else basket_evidence(titled, suffix)
    if matrix or baskets:
        return "matrix" if matrix else "baskets"
    if baskets is None:
        reading.fail(
            "its rows could be baskets, neighbour lists or edges with further columns. "
            f"Say which with {flag('--input-format')} "
            "baskets, adjlist or edges; in an edge list, put quotes around names that hold the separator."
        )
    if matrix is None:
        reading.fail(
            "it could be a matrix or a table of edges. "
            f"Say which with {flag('--input-format', 'matrix')} or {flag('--input-format', 'edges')}."
        )
    return "edges"


def read_grid(grid: Grid, layout: str | None, suffix: str, reading: Reading) -> BipartiteGraph:
    rows = grid.sample() if isinstance(grid, Text) else grid[:SAMPLE_ROWS]
    if not rows:
        reading.fail("it has no rows of data. Check that it is the right file, and was saved whole.")
    titled = (
        rows
        if layout in ("baskets", "adj", "adjlist", "authors")
        else drop_titles(rows, isinstance(grid, Text) and grid.separator == BLANK, reading)
    )
    guessed, layout = layout is None, layout or _guess_layout(rows, titled, suffix, reading)
    names = {
        "edges": "an edge list",
        "authors": "the authors' format",
        "matrix": "a matrix",
        "baskets": "baskets",
    }
    reading.format = names.get(layout, "neighbour lists") + (
        f" in {reading.format}" if reading.format else ""
    )
    if guessed and layout in ("matrix", "baskets"):
        reading.note(f"{flag('--input-format', 'edges')} would read it as a table")
    if layout == "edges":
        graph = read_edge_table(grid, titled, reading)
    elif layout == "authors":
        graph = read_authors(grid, rows, reading)
    elif layout == "matrix":
        graph = read_grid_matrix(list(_rows_from(grid, titled[0].line)), reading)
    else:
        graph = read_baskets(_rows_from(grid, titled[0].line), layout, reading)
    if isinstance(grid, Text):
        grid.note_skipped()
    return graph
