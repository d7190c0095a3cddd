"""Picks the layout that accounts for a table, and has it read."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from biperc._errors import counted, quoted
from biperc._reading.cells.table import CellTable, Row, text_column
from biperc._reading.edge_table import EdgeTable
from biperc._reading.layouts import authors, edges, lists, matrix
from biperc._reading.layouts.edge_columns import asked_columns
from biperc._reading.layouts.headers import drop_titles
from biperc._reading.layouts.joining import refuse_part
from biperc._reading.layouts.made_columns import with_fields
from biperc._reading.layouts.matrix_shape import constants_around_a_matrix, matrix_evidence
from biperc._reading.layouts.trimmed import trimmed
from biperc._reading.names import columns_named
from biperc._reading.reading import Reading
from biperc._reading.records import notice_own_column
from biperc._system.flags import flag, options_text, several_flags

LISTS = ("baskets", "adj", "adjlist", "gmt")
LAYOUTS = ("edges", "authors", "matrix", *LISTS)
_TITLES = {
    "edges": "an edge list",
    "authors": "the authors' format",
    "matrix": "a matrix",
    "baskets": "baskets",
    "adj": "neighbour lists",
    "adjlist": "neighbour lists",
    "gmt": "GMT sets",
}


def _refuse_lists(rows: list[Row], reading: Reading) -> None:
    more = {"--count-separator": ":"} if lists.has_counts(rows) else {}
    baskets, named = (options_text({"--input-format": layout, **more}) for layout in ("baskets", "adjlist"))
    reading.fail(
        f"its rows could be baskets ({baskets}), a vertex and its neighbours ({named}), or edges with "
        "further "
        f"columns ({flag('--input-format', 'edges')}). Say which; in an edge list, put quotes around "
        "names that "
        "hold the separator."
    )


def _guess(table: CellTable, rows: list[Row], titled: list[Row], suffix: str, reading: Reading) -> str:
    options, typed = reading.options, table.names is not None
    if options.any_text or options.header_rows is not None or options.label_columns is not None:
        return "matrix"
    for_edges = options.split, options.time_column, options.record_column
    if reading.asks_columns() or any(option is not None for option in for_edges):
        return "edges"
    if not typed and options.header is None and authors.fits(rows):
        return "authors"
    is_matrix = matrix_evidence(titled)
    if not is_matrix and (constants := constants_around_a_matrix(titled)):
        reading.fail(
            f"but for {counted(len(constants), 'column')} of one value, it is a matrix. Read it with "
            f"{flag('--input-format', 'matrix')} {several_flags('--drop-columns', constants)}, or choose the "
            f"columns of a table of edges with {flag('--left-column')} and {flag('--right-column')}."
        )
    if is_matrix:
        return "matrix"
    kind = (
        None if typed and lists.has_lists(titled) else lists.evidence(titled, suffix, typed or options.header)
    )
    if kind == lists.DOUBTFUL and not typed:
        _refuse_lists(titled, reading)
    if kind in LISTS:
        return kind
    if is_matrix is None and typed and table.written:
        reading.doubt(f"it could be a matrix too, which {flag('--input-format', 'matrix')} reads.")
    elif is_matrix is None:
        reading.fail(
            "it could be a matrix or a table of edges. "
            f"Say which with {flag('--input-format', 'matrix')} or {flag('--input-format', 'edges')}."
        )
    return "edges"


def columns_by_line(table: CellTable, found: EdgeTable, top: int, reading: Reading) -> dict[Any, Any]:
    """The columns that options name, where one row of the table gave many edges."""
    rows = dict(table.rows_from(top))
    width = max(map(len, rows.values()))
    names = [""] * (len(rows[top]) == width - 1) + rows[top]  # R leaves out the corner.
    lines, places = np.unique([found.line_of(row) or 0 for row in range(len(found))], return_inverse=True)
    asked = asked_columns(names, width, reading)
    return {
        name: text_column(["".join(rows[line][place : place + 1]) for line in lines.tolist()]).take(places)
        for name, place in asked.items()
    }


def _judged(table: CellTable, layout: str | None, suffix: str, reading: Reading) -> tuple[str, list[Row]]:
    """Its layout, unless that is given, and rows from all over it that start below any titles."""
    rows = table.evidence()
    if not rows:
        reading.fail("it has no rows of data. Check that it is the right file, and was saved whole.")
    if layout in (None, "edges"):
        notice_own_column(rows[0].cells, reading)
    untitled = layout in (*LISTS, "authors") or table.names is not None
    if layout is None and not untitled and not reading.asks_columns():
        untitled = lists.starts_at_once(rows, suffix)
    titled = rows if untitled else drop_titles(rows, table.separator == " ", reading)
    guessed, layout = layout is None, layout or _guess(table, rows, titled, suffix, reading)
    reading.format = _TITLES[layout] + (f" in {reading.format}" if reading.format else "")
    if guessed and layout not in ("edges", "authors"):
        reading.note(f"{flag('--input-format', 'edges')} would read it as a table")
    return layout, rows if layout == "authors" else titled


def _wide_tables(
    cells: CellTable, table: CellTable, rows: list[Row], layout: str, reading: Reading
) -> Iterator[EdgeTable]:
    """Of a matrix or of lists. `table` is the `cells` once they are trimmed."""
    named = columns_named(reading)
    if cells.sequel and (named or layout == "matrix"):
        table = trimmed(cells := cells.whole(), reading)
        rows = rows if table.names is None else table.evidence()
    if layout == "matrix":
        found: Iterable[EdgeTable] = [matrix.read_matrix(table, rows, reading)]
        table.finish()
    else:
        found = lists.read_lists(table, rows, layout, reading)
    for part in found:
        part.others = columns_by_line(cells, part, rows[0].line, reading) if named else {}
        yield part


class Layout:
    """That of the first table which it is given. Any others must agree with it."""

    def __init__(self) -> None:
        self._first: tuple[str, str] | None = None  # The layout, and the file that has it.
        self._edges: edges.EdgeReader | None = None

    def _check_agrees(self, layout: str, reading: Reading) -> None:
        first, name = self._first = self._first or (layout, reading.part)
        if layout == "authors" and reading.part:
            refuse_part("it is one of several files, and the authors' format cannot be joined.", reading)
        if layout != first:
            refuse_part(
                f"it seems to be {_TITLES[layout]}, and {quoted(name)} {_TITLES[first]}.",
                reading,
                f"name the layout of all with {flag('--input-format')}",
            )

    def tables(
        self, cells: CellTable, asked: str | None, suffix: str, reading: Reading
    ) -> Iterator[EdgeTable]:
        table = trimmed(cells := with_fields(cells, reading, not self._edges), reading)
        if self._edges:
            yield from self._edges.of_another_file(table, reading)
            return
        layout, rows = _judged(table, asked, suffix, reading)
        self._check_agrees(layout, reading)
        if layout == "authors":
            yield authors.read_authors(table, rows, reading)
        elif layout != "edges":
            yield from _wide_tables(cells, table, rows, layout, reading)
        elif edges.is_one_column_of_lists(table, rows, reading):
            yield from edges.read_column_of_lists(table, reading)
        else:
            self._edges = edges.EdgeReader(table, rows, reading)
            yield from self._edges.of_first_file(table)
