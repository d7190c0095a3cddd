"""Tells what kind of attribute a column of text is."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._arrays import Array, Lists, lists_from_pairs, starts_of
from biperc._attributes.side_table import YES, Category, Measure
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import is_list
from biperc._reading.layouts.headers import MISSING
from biperc._reading.layouts.several import split_cells
from biperc._reading.reading import Reading
from biperc._reading.source.text import is_number
from biperc._reading.weights import weights_of

_TRUTHS = {"0": 0, "false": 0, "no": 0, "1": 1, "true": 1, "yes": 1}


def _held(owners: Array, codes: Array, size: int, single: bool) -> Lists:
    if not single:
        return lists_from_pairs(owners, codes, size)
    values = np.full(size, -1, np.int32)
    values[owners] = codes
    return Lists(starts_of(values >= 0), values[values >= 0])


def _values(column: Any, reading: Reading) -> tuple[Any, Array, Array | slice]:
    """The different values, each item's place among them (-1 if it is missing), and each item's row."""
    several = is_list(column) or reading.options.split is not None
    items, rows = split_cells(column, reading) if several else (column, slice(None))
    encoded = pc.dictionary_encode(items)
    trimmed = pc.dictionary_encode(pc.utf8_trim_whitespace(encoded.dictionary))
    present = ~np.asarray(pc.is_in(pc.utf8_lower(trimmed.dictionary), text_column(["", *MISSING - {"none"}])))
    places = np.append(np.where(present, np.cumsum(present) - 1, -1)[trimmed.indices.to_numpy()], -1).astype(
        np.int32
    )
    return (
        trimmed.dictionary.filter(pa.array(present)),
        places[pc.fill_null(encoded.indices, -1).to_numpy()],
        rows,
    )


def attribute_of(
    name: str, column: Any, vertices: Array, size: int, reading: Reading
) -> Category | Measure | None:
    values, codes, rows = _values(column, reading)
    owners, known = vertices[rows], np.zeros(size, bool)
    owners, codes = (owners, codes) if codes.min(initial=0) >= 0 else (owners[codes >= 0], codes[codes >= 0])
    if len(codes) == 0:
        return None
    known[owners] = True
    single = np.count_nonzero(known) == len(owners)
    truths = [_TRUTHS.get(own.lower().removesuffix(".0")) for own in values[:20].to_pylist()]
    if len(values) <= len(truths) and None not in truths:
        yes = owners[np.array(truths, bool)[codes]]
        return Category(name, [YES], _held(yes, np.zeros_like(yes), size, True), known)
    # Several numbers for one vertex are codes, and so are those with a 0 in front.
    numeric = single and all(map(is_number, values[:20].to_pylist()))
    if numeric and not pc.any(pc.match_substring_regex(values, r"^0\d")).as_py():
        parsed = weights_of(values, None)
        if not np.isnan(parsed).any():
            numbers = np.full(size, np.nan)
            numbers[owners] = parsed[codes]
            return Measure(name, numbers)
    return Category(name, values.to_pylist(), _held(owners, codes, size, single), known)
