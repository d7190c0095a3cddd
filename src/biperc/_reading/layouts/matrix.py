"""A biadjacency matrix: a row for each left vertex and a column for each right one."""

import functools
import itertools
import math
from array import array
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted, quoted
from biperc._model.building import sorted_labels
from biperc._model.graph import Graph
from biperc._reading.cells.table import CellTable, Row, commonest, filled_width, text_column
from biperc._reading.edge_table import EdgeTable, declared_table
from biperc._reading.labels import distinct_names, encode
from biperc._reading.layouts.joining import refuse_part
from biperc._reading.layouts.margins import margins
from biperc._reading.layouts.matrix_shape import Shape, cell_value, is_wording, parted_labels
from biperc._reading.numerals import NumberColumn, is_number
from biperc._reading.reading import Reading
from biperc._reading.source.text import MISSING
from biperc._system.flags import flag

_FEW_CELLS = 8


class Body(NamedTuple):
    labels: list[Any]  # Each row's; "" if it has none.
    entries: list[Array]  # The row, column and value of each cell that is a number other than 0.
    texts: dict[int, Counter[str]]  # For each column, its cells that are no number.
    first_lines: dict[tuple[int, str], int]  # Where each of those first stands.
    lines: list[int]  # Of the rows.


def scan_rows(rows: Iterable[Row], label_columns: int, reading: Reading) -> Body:
    body, value_of = Body([], [], {}, {}, []), functools.lru_cache(4096)(cell_value)
    ends, values = (array("i"), array("i")), array("d")
    # Only all cells together show whether a comma marks thousands, which matters if they are weights.
    weighed, with_commas = reading.options.reads_weights, dict[int, str]()
    for number, (line, cells) in enumerate(rows):
        body.labels.append(" ".join(filter(None, cells[:label_columns])))
        body.lines.append(line)
        for place, cell in enumerate(cells[label_columns:]):
            if cell == "0" or (value := value_of(cell)) == 0:
                continue
            if math.isnan(value) and reading.options.any_text and cell.lower() not in MISSING:
                value = 1
            if math.isnan(value):
                body.texts.setdefault(place, Counter())[cell] += 1
                body.first_lines.setdefault((place, cell), line)
            else:
                if weighed and "," in cell:
                    with_commas[len(values)] = cell
                ends[0].append(number)
                ends[1].append(place)
                values.append(value)
    entries = [np.array(part) for part in (*ends, values)]
    if with_commas:
        entries[2][list(with_commas)] = NumberColumn(reading).read(text_column(list(with_commas.values())))
    return body._replace(entries=entries)


def _scan_columns(table: CellTable, first: Row, label_columns: int, width: int) -> Body | None:
    """A typed table of nothing but numbers is read a column at a time."""
    parts = [table.numbers(place) for place in range(label_columns, label_columns + width)]
    if not parts or None in parts:
        return None
    rows, values, lengths = zip(*parts, strict=True)
    labels: list[list[Any]] = []
    naming, lines = table.columns(first, list(range(label_columns)), 0)
    for place, column in enumerate(naming):
        objects = table.objects(place)
        labels.append(
            [code if objects is None or code is None else objects[code] for code in column.to_pylist()]
        )
    if table.written or label_columns != 1:
        from biperc._reading.cells.typed import cell_text

        labels = [
            [" ".join(filter(None, map(cell_text, parts))) for parts in zip(*labels, strict=True)]
            or [""] * lengths[0]
        ]
    columns = np.repeat(np.arange(width), list(map(len, rows)))
    return Body(labels[0], [np.concatenate(rows), columns, np.concatenate(values)], {}, {}, list(lines))


def refuse_texts(body: Body, reading: Reading, is_table: bool = False) -> int:
    """Refuse cells that are no number, unless they plainly say that nothing is known. Returns their count."""
    reading.used.add("skip_incomplete")
    texts = sum(body.texts.values(), Counter[str]())
    strange = [
        (line, cell)
        for (place, cell), line in body.first_lines.items()
        if place in body.texts and cell.lower() not in MISSING
    ]
    if reading.options.skip_incomplete:
        reading.note_count(texts.total(), "cell", "without a number skipped")
    elif strange:
        line, cell = min(strange)
        all_such = f"read all such cells as no edge with {flag('--skip-incomplete')}"
        alone = is_table and len({cell for _, cell in strange}) == 1
        remedy = f"read it as no edge with {flag('--missing', cell)}" if alone else all_such
        if (
            is_table
            and sum(count for text, count in texts.items() if text.lower() not in MISSING)
            > len(body.entries[0]) + _FEW_CELLS
        ):
            reading.fail(
                f"most of the matrix's cells are text, such as {quoted(cell)}. If any text is an edge, use "
                f"{flag('--any-text')}; and leave out other columns with {flag('--drop-columns')}.",
                line,
            )
        as_edges = f" If any text is an edge, use {flag('--any-text')}." * is_table
        reading.fail(
            f"the matrix cell {quoted(cell)} is not a number. Correct it, or {remedy}.{as_edges}", line
        )
    else:
        for cell, count in texts.items():
            reading.doubt(
                f"{quoted(cell)} in {counted(count, 'cell')} is read as no edge. "
                f"{flag('--missing', cell) if is_table else flag('--skip-incomplete')} confirms that."
            )
    return texts.total()


def _shape(table: CellTable, rows: list[Row], reading: Reading) -> Shape:
    options, top = reading.options, rows[0].cells
    reading.used |= {"header", "header_rows", "label_columns", "any_text"}
    width, parted = commonest([len(row.cells) for row in rows[1:] or rows])[0], parted_labels(rows)
    if options.any_text:  # Then text does not show where the labels end.
        given = Shape(
            *(1 if count is None else count for count in (options.header_rows, options.label_columns))
        )
        return given._replace(header_rows=0) if options.header is False and table.names is None else given
    above = 1 if table.names is not None else options.header_rows
    if above is None and options.header is not False and parted.header_rows > 1 and parted.label_columns:
        above = parted.header_rows
    if above is None:
        above = options.header
    if above is None:
        text = list(map(is_wording, top))
        above = (
            not top[0]
            or len(top) == width - 1
            or any(text[1:])
            or (text[0] and len(set(top[1:])) == len(top) - 1 > 2)
        )
    left = options.label_columns
    if left is None and parted.label_columns > 1:
        left = parted.label_columns
    if left is None:
        firsts = [row.cells[0] for row in rows[above:]]
        numbers = not any(map(is_wording, firsts))
        distinct = len(set(firsts)) == len(firsts) and (len(firsts) > 2 or not all(map(is_number, firsts)))
        left = not numbers or (above > 0 and (not top[0] or distinct or len(top) == width - 1))
    return Shape(int(above), int(left))


def _column_names(table: CellTable, rows: list[Row], shape: Shape) -> list[Any]:
    if table.names is not None and not table.written:
        return table.names[shape.label_columns :]
    width = commonest([len(row.cells) for row in rows[shape.header_rows :] or rows])[0] - shape.label_columns
    # R leaves the corner out.
    heads = [
        cells if len(cells) == width else cells[shape.label_columns :]
        for _, cells in rows[: shape.header_rows]
    ]
    names = [" ".join(filter(None, parts)) for parts in itertools.zip_longest(*heads, fillvalue="")] or [
        ""
    ] * width
    return names[: filled_width(names) or len(names)]


def _fitting(
    rows: Iterable[Row], shape: Shape, width: int, table: CellTable, reading: Reading
) -> Iterable[Row]:
    for line, cells in rows:
        given = cells[shape.label_columns :]
        short = (
            table.separator is not None
            and len(given) < width
            and not any(math.isnan(cell_value(cell)) or not cell for cell in given)
        )
        if filled_width(given) > width or (short and (given or " " not in cells[0])):
            reading.fail(
                f"the row has {len(given)} values where the matrix has {width} columns. Correct the row.",
                line,
            )
        yield Row(line, cells)


def _text_columns(body: Body, names: list[Any], reading: Reading) -> list[int]:
    """Such as an OTU table's taxonomy."""
    filled = np.bincount(body.entries[1], minlength=len(names))
    words = {
        place: sum(n for cell, n in counts.items() if cell.lower() not in MISSING)
        for place, counts in body.texts.items()
    }
    found = [place for place, count in words.items() if count > max(filled[place], len(body.labels) / 2, 1)]
    if 3 * len(found) > len(names):
        return []
    for place in found:
        del body.texts[place]
        reading.note(f"the column {quoted(names[place] or place + 1)} left out, as it holds text")
    return found


def _side(names: list[Any], side: int, table: CellTable, reading: Reading) -> tuple[Array, Array]:
    if table.written or len(set(names)) < len(names):
        first = int(table.written)  # A program counts its rows from 0.
        names = distinct_names(list(map(str, names)), range(first, len(names) + first), reading)
        return encode(text_column(names), True)
    return sorted_labels(names, side)


def read_matrix(table: CellTable, rows: list[Row], reading: Reading) -> EdgeTable:
    shape = _shape(table, rows, reading)
    for option, count, most in (
        ("--header-rows", reading.options.header_rows, len(rows)),
        ("--label-columns", reading.options.label_columns, max(len(row.cells) for row in rows)),
    ):
        if count is not None and count >= most:
            reading.fail(f"{flag(option, count)} leaves no cell for the matrix. Give less than {most}.")
    columns = _column_names(table, rows, shape)
    below = itertools.islice(table.rows_from(rows[0].line), shape.header_rows, None)
    body = _scan_columns(table, rows[0], shape.label_columns, len(columns)) or scan_rows(
        _fitting(below, shape, len(columns), table, reading), shape.label_columns, reading
    )
    if reading.part and not all(shape):
        refuse_part(
            "it is one of several files, and only a matrix with names on both sides can be joined.", reading
        )
    for count, noun, option in zip(
        shape[::-1], ("rows", "columns"), ("--label-columns", "--header-rows"), strict=True
    ):
        parts = f" in {count} parts ({flag(option)} changes that)" if count > 1 else ""
        reading.note(f"{noun} named{parts}" if count else f"{noun} numbered from {int(table.written)}")
    names, texts = [body.labels, columns], _text_columns(body, columns, reading)
    entries = [part[~np.isin(body.entries[1], texts)] for part in body.entries]
    dropped = margins(names, entries, reading)
    for place in dropped[1]:
        body.texts.pop(place, None)
    unknown = refuse_texts(body, reading, is_table=True)
    kept = [
        np.delete(np.arange(len(labels)), out)
        for labels, out in zip(names, (dropped[0], dropped[1] + texts), strict=True)
    ]
    live = np.isin(entries[0], kept[0]) & np.isin(entries[1], kept[1])
    if reading.options.min_weight is None and (entries[2][live] < 0).any():
        reading.doubt_weights(entries[2][live], "a cell")
    numbers = int(live.sum())
    cells = len(kept[0]) * len(kept[1])
    reading.count("heading", sum(len(row.cells) for row in rows[: shape.header_rows]))
    reading.count("label", shape.label_columns * len(body.labels))
    reading.count("empty", cells - numbers - min(unknown, cells - numbers))
    reading.count("left out: no number", min(unknown, cells - numbers))
    reading.count("left out: a margin or a note", len(body.labels) * len(columns) - cells)
    sides = [_side([names[side][place] for place in kept[side]], side, table, reading) for side in (0, 1)]
    ends = [sides[side][1][np.searchsorted(kept[side], entries[side][live])] for side in (0, 1)]

    def check_modes(graph: Graph) -> None:
        if len(names[0]) > 2 and np.array_equal(*graph.labels) and shape.header_rows and shape.label_columns:
            reading.doubt(
                "its rows and columns have the same names. If it is a graph of one mode that has two "
                f"sides, {flag('--undirected')} finds them."
            )

    found = declared_table([labels for labels, _ in sides], ends, weights=entries[2][live], cells={"edge": 1})
    found.line_of, found.checks = np.array(body.lines)[entries[0][live]].item, [check_modes]
    return found
