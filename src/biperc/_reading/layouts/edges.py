"""A table of edges: a row for each, with a column for each side."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._errors import quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._late import pa, pc
from biperc._reading.cells.delimited import Lines
from biperc._reading.cells.table import LongRow, Row, Table, commonest, filled_width, is_text
from biperc._reading.cells.typed import is_list
from biperc._reading.layouts import edge_columns
from biperc._reading.layouts.edge_rows import Chosen, graph_from_rows
from biperc._reading.layouts.headers import header_by_columns, header_by_sample, is_usual_header, names_asked
from biperc._reading.layouts.plain_edges import Numbered, plain_columns
from biperc._reading.reading import Reading
from biperc._reading.source.text import is_number
from biperc._reading.suspects import check_labels
from biperc._reading.weights import weights_of
from biperc._safe_text import FORMULA, NEGATIVE_INTEGER

_WEIGHTS_READ_WHOLE = 1 << 25  # In a larger file, weights that nobody asked for are only sampled.


def table_columns(
    table: Table, first: Row, places: list[int], width: int, reading: Reading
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


def _without_headers(columns: list[Any], lines: Sequence[int], reading: Reading) -> tuple[Chosen, int]:
    """Drop the header, and the copies of it that joining files leaves. Returns how many rows those are."""
    if isinstance(columns[0], Numbered):
        return Chosen([own.without_first() for own in columns], lambda row: lines[row + 1]), 1
    copies = pc.and_kleene(
        *(pc.equal(own, own[0]) if own[0].is_valid else pc.is_null(own) for own in columns[:2])
    )
    copies = pc.fill_null(copies, False)
    count = pc.sum(copies).as_py()
    reading.note_count(count - 1, "repeat", "of the header skipped")
    kept = [column.filter(pc.invert(copies)) if count > 1 else column[1:] for column in columns]
    return Chosen(kept, lambda row: lines[int(np.flatnonzero(~np.asarray(copies))[row])]), count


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
    if place is None and names:
        place = next(
            (
                at
                for at, own in enumerate(names)
                if at not in places and edge_columns.MEASURE.search(str(own))
            ),
            None,
        )
    numeric = place is not None and any(
        is_number(own) for row in body for own in row.cells[place : place + 1]
    )
    return place if numeric else None


def _unguarded(columns: list[Any]) -> list[Any]:
    """Our own CSV puts an apostrophe before each label that a spreadsheet would run, unless told not to."""
    bare = (
        pc.and_not(
            pc.match_substring_regex(own, r"^[=+\-@]"), pc.match_substring_regex(own, NEGATIVE_INTEGER)
        )
        for own in columns
    )
    if any(pc.any(own).as_py() for own in bare):
        return columns
    return [pc.replace_substring_regex(own, f"^'{FORMULA}", r"\1") for own in columns]


def _typed(table: Table, rows: list[Row], reading: Reading) -> tuple[Chosen, list[Any], list[int], Any]:
    names = table.names or []
    if len(names) == 1:
        [lists], lines = table.columns(rows[0], [0], 1)
        if is_list(lists) or reading.options.split is not None:
            reading.note(f"each row is a left vertex, numbered from {int(table.written)}")
            numbers = pa.array(np.arange(len(lists)) + table.written)
            return (
                Chosen([numbers, lists], lines.__getitem__, table.written, [None, table.objects(0)]),
                names,
                [0, 0],
                None,
            )
    places = edge_columns.choose_columns(names, len(names), reading, rows[1:])
    unasked = _unasked_weights(names, len(names), places, rows[1:])
    columns, lines = table.columns(rows[0], places + [unasked] * (unasked is not None), len(names))  # type: ignore[list-item]
    for place, column in zip(places, columns, strict=False):
        if pa.types.is_nested(column.type) and (
            not is_list(column) or is_list(pa.nulls(0, column.type.value_type))
        ):
            reading.fail(
                f"the column {quoted(names[place])} holds records. "
                f"Choose plain ones with {flag('--left-column')} and {flag('--right-column')}."
            )
    edge_columns.note_columns(names, len(names), places, reading)
    reading.count("heading", len(names))
    chosen = Chosen(
        columns[: len(places)], lines.__getitem__, table.written, [table.objects(own) for own in places]
    )
    return (
        chosen,
        names,
        places,
        None if unasked is None or table.objects(unasked) is not None else (unasked, columns[-1]),
    )


def _untyped(
    table: Table, rows: list[Row], reading: Reading
) -> tuple[Chosen, list[Any] | None, list[int], Any]:
    first, header = rows[0], header_by_sample(rows, reading)
    names, short = _names(rows, header, reading)
    header, width, body = True if short else header, len(names), rows[bool(header or short) :]
    places = edge_columns.choose_columns(names if header else None, width, reading, body)
    unasked = _unasked_weights(names if header else None, width, places, body)
    whole = unasked is not None and table.size < _WEIGHTS_READ_WHOLE
    regular = not short and len(first.cells) == width
    columns: Any = regular and plain_columns(
        table, first, places, unasked if whole else None, header, reading
    )
    if columns:
        lines: Sequence[int] = Lines(table, first.line, len(columns[0]))
        unasked, whole = None if whole else unasked, False
    else:
        columns, lines = table_columns(table, rows[short], places + [unasked] * whole, width, reading)  # type: ignore[list-item]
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
    chosen, count = (
        _without_headers(columns, lines, reading)
        if header and not short
        else (Chosen(columns, lines.__getitem__), 0)
    )
    reading.count("heading", count * width + short * (width - 1))
    weights = chosen.columns.pop() if whole else None
    if unasked is not None and not whole:
        weights = pa.array(["".join(row.cells[unasked : unasked + 1]) for row in body])
    if (
        header
        and names[:2] == ["left", "right"]
        and table.separator in (",", "\t")
        and all(map(is_text, columns))
    ):
        chosen.columns[:2] = _unguarded(chosen.columns[:2])
    return chosen, names if header else None, places, None if weights is None else (unasked, weights)


def read_edges(table: Table, rows: list[Row], reading: Reading) -> BipartiteGraph:
    chosen, names, places, unasked = (_untyped if table.names is None else _typed)(table, rows, reading)
    width = len(names) if names else max(commonest([len(row.cells) for row in rows])[0], len(places))
    reading.count(
        "left out: a column that was not chosen", max(width - len(places), 0) * len(chosen.columns[0])
    )
    graph = graph_from_rows(chosen, reading)
    if names and places[0] != places[1] and all(names[place] != "" for place in places[:2]):
        graph.side_names = (str(names[places[0]]), str(names[places[1]]))
    if unasked and not pa.types.is_nested(unasked[1].type):
        weights = weights_of(unasked[1], None)
        if (weights <= 0).any():
            reading.doubt_weights(
                weights, "a row", edge_columns.column_options(names, [None, None, unasked[0]])
            )
    edge_columns.note_names(names, places, rows[bool(names) :], reading)
    edge_columns.doubt_columns(graph, names, places, rows[bool(names) :], reading)
    check_labels(graph, reading, named_left=True)
    return graph
