"""Which record each row of a table belongs to."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import counted
from biperc._model.building import edge_numbers
from biperc._model.graph import SIDES, Graph
from biperc._model.records import HEADING, Records, records_of
from biperc._reading.edge_table import Pairs
from biperc._reading.names import column_in_words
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


def _rows_are_records(pairs: Pairs) -> bool:
    """Whether any row gives several vertices on both sides."""
    assert pairs.rows is not None
    same_row = pairs.rows[1:] == pairs.rows[:-1]
    lefts, rights = (pairs.rows[1:][same_row & (side.codes[1:] != side.codes[:-1])] for side in pairs.sides)
    return bool(np.isin(lefts, rights).any())


def records_in(graph: Graph, pairs: Pairs, times: Array | None, reading: Reading) -> Records | None:
    if pairs.records is not None:
        owners = pairs.records
    elif pairs.rows is not None and _rows_are_records(pairs):
        owners = pairs.rows - pairs.rows[0]
    else:
        return None
    edges = edge_numbers(graph.left, pairs.sides[0].codes, pairs.sides[1].codes)
    records = records_of(owners, edges, times, is_explicit=pairs.records is not None)
    name = column_in_words(reading.options.record_column) if records.is_explicit else ""
    source = f"by {name}" if name else "one a row"
    reading.note(f"{counted(records.size, 'record')}, {source}")
    if records.is_explicit and records.size == 1:
        reading.doubt(
            f"{name} has one value, so all rows are one record and nothing can be a finding. "
            f"Give {flag('--record-column')} a column of ids, or leave it out."
        )
    return records
