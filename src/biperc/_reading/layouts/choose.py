"""Picks the layout that accounts for a table, and has it read."""

from typing import Any

import numpy as np

from biperc._errors import counted
from biperc._reading.cells.table import CellTable, Row, text_column
from biperc._reading.cells.trimmed import trimmed
from biperc._reading.edge_table import EdgeTable
from biperc._reading.layouts import authors, edges, lists, matrix
from biperc._reading.layouts.edge_columns import asked_columns
from biperc._reading.layouts.headers import drop_titles
from biperc._reading.layouts.matrix_shape import constants_around_a_matrix, matrix_evidence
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
    if options.header_rows is not None or options.label_columns is not None:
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


def read_table(table: CellTable, layout: str | None, suffix: str, reading: Reading) -> EdgeTable:
    whole, table = table, trimmed(table, reading)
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
    if layout == "edges":
        found = edges.read_edges(table, titled, reading)
    elif layout == "authors":
        found = authors.read_authors(table, rows, reading)
    elif layout == "matrix":
        found = matrix.read_matrix(table, titled, reading)
    else:
        found = lists.read_lists(table, titled, layout, reading)
    table.finish()
    if layout in ("matrix", *LISTS) and columns_named(reading):
        found.others = columns_by_line(whole, found, titled[0].line, reading)
    return found
