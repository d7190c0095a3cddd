"""Tells what kind of attribute a column of text is."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._arrays import Array, Lists, lists_from_pairs, starts_of
from biperc._model.side_table import YES, Category, Measure
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import is_list
from biperc._reading.labels import dictionary_of
from biperc._reading.numerals import numbers_of
from biperc._reading.reading import Reading
from biperc._reading.several import split_cells
from biperc._reading.source.text import MISSING

_TRUTHS = {"0": 0, "false": 0, "no": 0, "1": 1, "true": 1, "yes": 1}


def _held(values: Array) -> Lists:
    """From each vertex's one value, or -1."""
    has = values >= 0
    return Lists(np.arange(len(has) + 1), values) if has.all() else Lists(starts_of(has), values[has])


def _values(column: Any, reading: Reading) -> tuple[Any, Array, Array | slice]:
    """The different values, each item's place among them (-1 if it is missing), and each item's row."""
    several = is_list(column) or reading.options.split is not None
    items, rows = split_cells(column, reading) if several else (column, slice(None))
    distinct, codes = dictionary_of(pc.fill_null(items, "") if items.null_count else items)
    trimmed = pc.dictionary_encode(pc.utf8_trim_whitespace(distinct))
    present = ~np.asarray(pc.is_in(pc.utf8_lower(trimmed.dictionary), text_column(["", *MISSING - {"none"}])))
    places = np.where(present, np.cumsum(present) - 1, -1).astype(np.int32)[trimmed.indices.to_numpy()]
    unchanged = present.all() and len(trimmed.dictionary) == len(distinct)
    return trimmed.dictionary.filter(pa.array(present)), codes if unchanged else places.take(codes), rows


def attribute_of(
    name: str, column: Any, vertices: Array, size: int, reading: Reading
) -> Category | Measure | None:
    values, codes, rows = _values(column, reading)
    owners = vertices[rows]
    owners, codes = (owners, codes) if codes.min(initial=0) >= 0 else (owners[codes >= 0], codes[codes >= 0])
    if len(codes) == 0:
        return None
    last = np.full(size, -1, np.int32)  # Each vertex's last value.
    last[owners] = codes
    known = last >= 0
    single = np.count_nonzero(known) == len(owners) or bool((last[owners] == codes).all())
    truths = [_TRUTHS.get(text.lower().removesuffix(".0")) for text in values[:20].to_pylist()]
    if len(values) <= len(truths) and None not in truths:
        if single:
            yes = np.array([*truths, 0], bool).take(last)
        else:
            yes = np.bincount(owners[np.array(truths, bool)[codes]], minlength=size) > 0
        return Category(name, [YES], Lists(starts_of(yes), np.zeros(np.count_nonzero(yes), np.int32)), known)
    # Several numbers for one vertex are codes, and so are those with a 0 in front.
    numeric = single and np.isfinite(numbers_of(values[:20], reading.separator)).all()
    if numeric and not pc.any(pc.match_substring_regex(values, r"^0\d")).as_py():
        parsed = numbers_of(values, reading.separator)
        if np.isfinite(parsed).all():
            return Measure(name, np.append(parsed, np.nan).take(last))
    return Category(
        name, values.to_pylist(), _held(last) if single else lists_from_pairs(owners, codes, size), known
    )
