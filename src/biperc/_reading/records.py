"""Which record each row of a table belongs to."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted, quoted
from biperc._model.building import edge_numbers
from biperc._model.graph import SIDES, Graph
from biperc._model.records import HEADING, Records, records_of
from biperc._reading.edge_table import EdgeTable, Pairs
from biperc._reading.names import is_position
from biperc._reading.reading import Reading
from biperc._system.flags import flag


def notice_own_column(first_row: Sequence[Any], reading: Reading) -> None:
    """A table that biperc wrote with its records needs no option to be read with them."""
    options = reading.options
    if list(first_row[:3]) != [*SIDES, HEADING] or options.header is False:
        return
    is_side = {str(options.left), str(options.right)} & {HEADING, "3"}
    if options.record_column is None and not is_side:
        reading.options = dataclasses.replace(options, record_column=HEADING)


def column_name(reading: Reading) -> str:
    wanted = reading.options.record_column
    return f"column {wanted}" if is_position(wanted or 1) else quoted(wanted)


def record_numbers(table: EdgeTable, reading: Reading) -> Array:
    """A number for each row's value in the column of records, or −1 where it has none."""
    from biperc._reading.cells.typed import as_labels, is_list
    from biperc._reading.labels import is_blank
    from biperc._system.late import pc

    reading.used.add("record_column")
    column = table.others[reading.options.record_column]
    if is_list(column):
        reading.fail(
            f"{column_name(reading)} holds lists, and a row is in one record. "
            f"Give {flag('--record-column')} a column of ids."
        )
    labels = as_labels(column)
    numbers = np.asarray(pc.index_in(labels, value_set=pc.unique(labels)))
    return np.where(is_blank(labels, table.written), -1, numbers)


def _rows_are_records(pairs: Pairs) -> bool:
    """Whether any row gives several vertices on both sides."""
    assert pairs.rows is not None
    same_row = pairs.rows[1:] == pairs.rows[:-1]
    lefts, rights = (pairs.rows[1:][same_row & (side.codes[1:] != side.codes[:-1])] for side in pairs.sides)
    return bool(np.isin(lefts, rights).any())


def records_in(graph: Graph, pairs: Pairs, times: Array | None, reading: Reading) -> Records | None:
    if pairs.records is not None:
        owners = pairs.records if pairs.rows is None else pairs.records[pairs.rows]
    elif pairs.rows is not None and _rows_are_records(pairs):
        owners = pairs.rows
    else:
        return None
    edges = edge_numbers(graph.left, pairs.sides[0].codes, pairs.sides[1].codes)
    records = records_of(owners, edges, times, is_explicit=pairs.records is not None)
    source = f"by {column_name(reading)}" if records.is_explicit else "one a row"
    reading.note(f"{counted(records.size, 'record')}, {source}")
    if records.is_explicit and records.size == 1:
        reading.doubt(
            f"{column_name(reading)} has one value, so all rows are one record and nothing can be a finding. "
            f"Give {flag('--record-column')} a column of ids, or leave it out."
        )
    return records
