"""A table of edges: a row for each, with a column for each side."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._errors import counted, quoted
from biperc._model.graph import Graph
from biperc._reading.cells.table import CellTable, LongRow, Row, commonest, filled_width, is_text, text_column
from biperc._reading.cells.typed import is_list, with_objects
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import is_blank
from biperc._reading.layouts import edge_columns
from biperc._reading.layouts.column_advice import ColumnAdvice
from biperc._reading.layouts.column_ranking import cells_of
from biperc._reading.layouts.headers import header_by_columns, header_by_sample, is_usual_header, names_asked
from biperc._reading.layouts.plain_edges import Numbered, plain_columns
from biperc._reading.numerals import is_number, numbers_of
from biperc._reading.reading import Reading
from biperc._reading.suspects import MISSING_LABELS, check_labels
from biperc._system.flags import flag, options_text
from biperc._system.late import pa, pc
from biperc._system.safe_text import FORMULA, NEGATIVE_INTEGER

_NARROW = 6  # Columns. A wider export has many counts, such as of likes, in which 0 is just a value.
_WEIGHTS_READ_WHOLE = 1 << 25  # In a larger file, weights that nobody asked for are only sampled.


class _Columns(NamedTuple):
    """The cells below the header."""

    names: list[Any] | None
    places: list[int]  # Of the left, the right and any weights.
    cells: dict[int, Any]  # By place: those, and any others that were read.
    line_of: Callable[[int], int]
    asked: dict[Any, int]  # The places of the columns that options name.
    unasked: int | None = None  # The place of weights that no option names.


def table_columns(
    table: CellTable, first: Row, places: list[int], width: int, reading: Reading
) -> tuple[list[Any], Sequence[int]]:
    try:
        return table.columns(first, places, width)
    except LongRow as error:
        line, cells = error.args[0]
        reading.fail(
            f"the row has {filled_width(cells)} cells where the table has {width}. Put quotes around a name "
            f"that holds the separator, or for one basket a line use {flag('--input-format', 'baskets')}.",
            line,
        )


def _without_headers(
    columns: list[Any], lines: Sequence[int], reading: Reading
) -> tuple[list[Any], Callable[[int], int], int]:
    """Drop the header, and the copies of it that joining files leaves. Returns their number last."""
    if isinstance(columns[0], Numbered):
        return [column.without_first() for column in columns], lambda row: lines[row + 1], 1
    copies = pc.and_kleene(
        *(pc.equal(column, column[0]) if column[0].is_valid else pc.is_null(column) for column in columns[:2])
    )
    copies = pc.fill_null(copies, False)
    count = pc.sum(copies).as_py()
    reading.note_count(count - 1, "repeat", "of the header skipped")
    kept = [column.filter(pc.invert(copies)) if count > 1 else column[1:] for column in columns]
    return kept, lambda row: lines[int(np.flatnonzero(~np.asarray(copies))[row])], count


def _names(rows: list[Row], header: bool | None, reading: Reading) -> tuple[list[str], bool]:
    """The first row, as wide as the table; and whether it leaves out the heading of R's row names."""
    first = rows[0]
    width = (
        len(first.cells) if header else commonest([len(row.cells) for row in rows if len(row.cells) > 1])[0]
    )
    if len(rows) > 1 and all(len(row.cells) == len(first.cells) + 1 and row.cells[-1] for row in rows[1:]):
        row_names = len({row.cells[0] for row in rows[1:]}) == len(rows) - 1 and len(first.cells) > 1
        if row_names and header is not False:
            return ["", *first.cells], True
        if header:
            reading.fail(
                "the header is one cell shorter than the rows. Name the first column, or use "
                f"{flag('--skip-rows')} and positions.",
                first.line,
            )
    if width < 2:
        reading.fail(
            "the row has one field, and an edge needs two. "
            f"Give the separator with {flag('--delimiter')}, or use {flag('--input-format', 'baskets')}.",
            first.line,
        )
    return first.cells + [""] * (width - len(first.cells)) if len(first.cells) <= width else first.cells[
        :width
    ], False


def _unasked_weights(
    names: Sequence[Any] | None, width: int, places: list[int], body: list[Row]
) -> int | None:
    """A column of numbers in which a 0 would mean that the row is no edge."""
    if len(places) > 2:
        return None
    place = edge_columns.weight_column(names, width, places)
    if place is None and names and width <= _NARROW:
        place = next(
            (
                at
                for at, name in enumerate(names)
                if at not in places and edge_columns.MEASURE.search(str(name))
            ),
            None,
        )
    numeric = place is not None and any(
        is_number(cell) for row in body for cell in row.cells[place : place + 1]
    )
    return place if numeric else None


def _unguarded(columns: list[Any]) -> list[Any]:
    """Our own CSV puts an apostrophe before each label that a spreadsheet would run, unless told not to."""
    bare = (
        pc.and_not(
            pc.match_substring_regex(column, r"^[=+\-@]"), pc.match_substring_regex(column, NEGATIVE_INTEGER)
        )
        for column in columns
    )
    if any(pc.any(marks).as_py() for marks in bare):
        return columns
    return [pc.replace_substring_regex(column, f"^'{FORMULA}", r"\1") for column in columns]


def _typed(table: CellTable, rows: list[Row], reading: Reading) -> _Columns:
    names = table.names or []
    places, asked = (
        edge_columns.choose_columns(names, len(names), reading, rows[1:]),
        edge_columns.asked_columns(names, len(names), reading),
    )
    unasked = _unasked_weights(names, len(names), places, rows[1:])
    wanted = [*places, *asked.values(), *([] if unasked is None else [unasked])]
    columns, lines = table.columns(rows[0], wanted, len(names))
    cells = dict(zip(wanted, columns, strict=True))
    for place in (*places, *asked.values()):
        kind = cells[place].type
        if pa.types.is_nested(kind) and (not is_list(cells[place]) or is_list(pa.nulls(0, kind.value_type))):
            reading.fail(
                f"the column {quoted(names[place])} holds records. "
                f"Choose plain ones with {flag('--left-column')} and {flag('--right-column')}."
            )
    edge_columns.note_columns(names, len(names), places, reading)
    reading.count("heading", len(names))
    return _Columns(names, places, cells, lines.__getitem__, asked, unasked)


def _untyped(table: CellTable, rows: list[Row], reading: Reading) -> _Columns:
    first, header = rows[0], header_by_sample(rows, reading)
    names, short = _names(rows, header, reading)
    header, width, body = True if short else header, len(names), rows[bool(header or short) :]
    places = edge_columns.choose_columns(names if header else None, width, reading, body)
    asked = edge_columns.asked_columns(names if header else None, width, reading)
    unasked = _unasked_weights(names if header else None, width, places, body)
    unasked = None if unasked == asked.get(reading.options.time_column) else unasked
    read_whole = unasked if table.size < _WEIGHTS_READ_WHOLE else None
    wanted = [*places, *asked.values(), *([] if read_whole is None else [read_whole])]
    regular = not short and len(first.cells) == width
    columns: Any = regular and plain_columns(table, first, places, read_whole, header, reading)
    if columns:  # The short cut has checked the weights.
        lines: Sequence[int] = range(first.line, first.line + len(columns[0]))
        unasked = None
    else:
        columns, lines = table_columns(table, rows[short], wanted, width, reading)
    certain = (
        not header or bool(reading.options.header or names_asked(reading)) or is_usual_header(names) or short
    )
    if header is None:
        header, certain = header_by_columns(first, columns[:2])
    doubt = (
        f" (a guess: if {reading.unit} {first.line} is {'an edge' if header else 'one'}, use "
        f"{flag('--no-header' if header else '--header')})"
    )
    reading.note(
        (f"header on {reading.unit} {first.line}" if header else "no header") + ("" if certain else doubt)
    )
    edge_columns.note_columns(names if header else None, width, places, reading)
    columns, line_of, count = (
        _without_headers(columns, lines, reading) if header and not short else (columns, lines.__getitem__, 0)
    )
    reading.count("heading", count * width + short * (width - 1))
    if (
        header
        and names[:2] == ["left", "right"]
        and table.separator in (",", "\t")
        and all(map(is_text, columns))
    ):
        columns[:2] = _unguarded(columns[:2])
    cells = dict(
        zip(wanted[len(columns) - 1 :: -1], columns[::-1], strict=True)
    )  # Of a place that repeats, the first.
    if unasked is not None and unasked not in cells:
        cells[unasked] = text_column(cells_of(body, unasked))
    return _Columns(names if header else None, places, cells, line_of, asked, unasked)


def _one_column_of_lists(table: CellTable, rows: list[Row], reading: Reading) -> EdgeTable | None:
    if table.names is None or len(table.names) != 1:
        return None
    [lists], lines = table.columns(rows[0], [0], 1)
    if not is_list(lists) and reading.options.split is None:
        return None
    reading.note(f"each row is a left vertex, numbered from {int(table.written)}")
    sides, objects = [pa.array(np.arange(len(lists)) + table.written), lists], [None, table.objects(0)]
    checks = [functools.partial(check_labels, reading=reading, named_left=True)]
    return EdgeTable(
        sides, None, {}, lines.__getitem__, table.written, objects, cells={"label": 2}, checks=[*checks]
    )


def _doubt_weights(read: _Columns, column: Any, reading: Reading) -> None:
    """Nothing is said of a column that --where already chooses by."""
    if read.unasked is None or read.unasked in read.asked.values() or pa.types.is_nested(column.type):
        return
    weights = numbers_of(column, reading.separator)
    if (weights <= 0).any():
        reading.doubt_weights(
            weights, "a row", edge_columns.column_options(read.names, [None, None, read.unasked])
        )
    if np.isnan(weights).any() and 0 < (empty := int(is_blank(column).sum())) < len(column):
        name = edge_columns.column_word(read.names, read.unasked)
        reading.doubt(
            f"{quoted(name)} is empty in {counted(empty, 'row')}, and each still counts as an edge. "
            f"{flag('--where', f'{name}!=')} leaves those out."
        )


def _refuse_ragged_lists(rows: list[Row], places: list[int], reading: Reading) -> None:
    """As OrthoFinder writes them: a group, then its members under their species. Skipping would lose most."""
    headings, body = rows[0].cells, rows[1:]
    if len(headings) < 4 or not all(headings) or places != [0, 1]:
        return
    if reading.asks_columns() or reading.options.skip_incomplete:
        return
    owners, seconds = cells_of(body, 0), cells_of(body, 1)
    later = [cell for row in body for cell in row.cells[1:] if cell]
    if (
        len(set(owners)) == len(owners)
        and 5 * seconds.count("") > len(body)
        and len(set(later)) == len(later)
        and not any(map(is_number, later))
    ):
        split = {"--split": ","} if any(", " in cell for cell in later) else {}
        reading.fail(
            "each row seems to name a vertex, and then its neighbours under several headings. Read it with "
            f"{options_text({'--input-format': 'adjlist'} | split)} {flag('--header')}."
        )


def read_edges(table: CellTable, rows: list[Row], reading: Reading) -> EdgeTable:
    if (lists := _one_column_of_lists(table, rows, reading)) is not None:
        return lists
    read = (_untyped if table.names is None else _typed)(table, rows, reading)
    names, places, body = read.names, read.places, rows[bool(read.names) :]
    width = len(names) if names else max(commonest([len(row.cells) for row in rows])[0], len(places))

    def values(place: int) -> Any:
        return with_objects(read.cells[place], table.objects(place))

    def gaps_in(wanted: list[int]) -> list[str]:
        if not wanted:
            return []
        columns = table_columns(table, body[0] if table.names is None else rows[0], wanted, width, reading)[0]
        marks = {cell for at in wanted for cell in cells_of(body, at) if cell in MISSING_LABELS}
        return sorted(marks | {"" for column in columns if is_blank(column, table.written).any()})

    _refuse_ragged_lists(rows, places, reading)
    record = read.asked.get(reading.options.record_column)
    aside, advice = (
        dataclasses.replace(reading, doubts=[]),
        ColumnAdvice(names, places, record, body, gaps_in, reading),
    )
    if read.unasked is not None:
        _doubt_weights(read, values(read.unasked), aside)
    found = EdgeTable(
        [
            column.encoded() if isinstance(column, Numbered) else column
            for column in map(read.cells.get, places[:2])
        ],
        values(places[2]) if len(places) > 2 else None,
        {name: values(place) for name, place in read.asked.items()},
        read.line_of,
        table.written,
        [table.objects(place) for place in places[:2]],
        cells={"label": 2, "weight": len(places) - 2},
        advice=advice.better if advice.is_clear else "",
    )
    count = len(found)

    def check(graph: Graph) -> None:
        if graph.events is None:
            reading.unread_times = edge_columns.column_of_times(names, places, body)
        if graph.weights is None:
            taken = [*places[:2], record, read.asked.get(reading.options.time_column)]
            reading.unread_weights = edge_columns.unread_weights(names, taken, body)
        if not advice.give(graph, count):
            edge_columns.note_names(names, places, body, reading)
            check_labels(graph, reading, named_left=True)
            reading.doubts += aside.doubts
            advice.doubt_completeness(graph)

    found.checks.append(check)
    if names and all(names[place] != "" for place in places[:2]):
        found.side_names = (str(names[places[0]]), str(names[places[1]]))
    found.cells["time"] = int(reading.options.time_column is not None)
    if record is not None:
        found.cells["record"] = int(record != read.asked.get(reading.options.time_column))
    reading.count("left out: a column that was not chosen", max(width - sum(found.cells.values()), 0) * count)
    return found
