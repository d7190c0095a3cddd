"""Matrices in formats of their own: Matrix Market, SciPy's .npz, and Burmeister's .cxt."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import BipercError, quoted
from biperc._model.building import check_declared
from biperc._reading.cells.table import Row
from biperc._reading.colouring import colouring
from biperc._reading.edge_table import EdgeTable, declared_table
from biperc._reading.labels import distinct_names, named_table
from biperc._reading.layouts.matrix import refuse_texts, scan_rows
from biperc._reading.numerals import is_integer
from biperc._reading.reading import Reading
from biperc._system.flags import flag

_BANNER = len("%%MatrixMarket matrix coordinate")


def matrix_entries(rows: Sequence[Row], reading: Reading) -> list[Array]:
    """The row, column and value of each cell that is not 0 or empty."""
    body = scan_rows(rows, 0, reading)
    refuse_texts(body, reading)
    return body.entries


def entries_table(names: list[list[str]], entries: Sequence[Any], reading: Reading) -> EdgeTable:
    *ends, weights = map(np.asarray, entries)
    distinct = [distinct_names(side, range(1, len(side) + 1), reading) for side in names]
    return named_table(distinct, ends, weights=weights.astype(float))


def _from_scipy(matrix: Any, first: int | None, reading: Reading) -> EdgeTable:
    from scipy.sparse import coo_array

    entries = coo_array(matrix)
    if entries.ndim != 2 or entries.dtype.kind not in "biuf" or np.isnan(entries.data).any():
        reading.fail("it is not a two-dimensional matrix of real numbers. Save it as one, without NaN.")
    for size in entries.shape:
        check_declared(size, entries.nnz, f"{reading.name}: it")
    entries.sum_duplicates()  # As SciPy means them. It also sorts them by row.
    kept = entries.data != 0
    if reading.options.min_weight is None and (entries.data < 0).any():
        reading.doubt_weights(entries.data, "an entry")
    if first is not None:
        reading.note(f"rows and columns numbered from {first}")
    labels, ends = (
        [np.arange(size) + (first or 0) for size in entries.shape],
        (entries.row[kept], entries.col[kept]),
    )
    return declared_table(
        labels, ends, weights=entries.data[kept] * 1.0 if entries.dtype.kind != "f" else entries.data[kept]
    )


def read_matrix_market(data: bytes, reading: Reading, named: bool = False) -> EdgeTable:
    """`named` says that other files name its rows and columns."""
    import scipy.io

    data = (
        b"".join(line.strip() + b"\n" for line in data.split(b"\n") if line.strip())
        if b"\n\n" in data or data[:1].isspace()
        else data + b"\n"
    )
    try:
        if b"D" in data or data.find(b"d", _BANNER) >= 0:  # Fortran's exponent, at which SciPy stops reading.
            data = re.sub(rb"(?<=[\d.])[Dd](?=[+-]?\d)", b"e", data)
        rows, columns, entries, form, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
        stored = entries if form == "coordinate" or symmetry == "general" else (entries - rows) // 2
        if not 0 <= 2 * stored <= len(data):
            reading.fail(
                f"it declares {entries:,} entries and is too short for them. "
                "The file may be cut off: fetch it again."
            )
        for size in (rows, columns):
            check_declared(size, entries, f"{reading.name}: it")
        matrix = scipy.io.mmread(io.BytesIO(data), spmatrix=False) if entries else np.zeros((0, 0))
    except BipercError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        reading.fail(
            f"it is not a whole Matrix Market file ({quoted(error, 120)}). Correct it, or fetch it again."
        )
    table = _from_scipy(matrix, None if named else 1, reading)
    if symmetry != "general" and not reading.options.undirected:
        # SciPy marks any matrix so that happens to be. Only one with two sides can be meant as one mode.
        reading.note(f"marked as {symmetry}")
        if not isinstance(colouring(rows, np.array([side.codes for side in table.sides], np.int64)), int):
            reading.doubt(
                f"its rows and columns may be the same vertices. {flag('--undirected')} finds their two "
                "sides."
            )
    return table


def read_npz(data: bytes, reading: Reading) -> EdgeTable:
    import scipy.sparse

    try:
        matrix = scipy.sparse.load_npz(io.BytesIO(data))  # It refuses pickles.
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except Exception as error:
        reading.fail(
            f"it is not a sparse matrix from scipy.sparse.save_npz ({quoted(error, 120)}). "
            "Save it that way; pickles are never read."
        )
    return _from_scipy(matrix, 0, reading)


def read_cxt(data: bytes, reading: Reading) -> EdgeTable:
    """`B`, a title that may be empty, the two sizes, the names, and a row of X and . for each object."""
    lines = [
        (number, line.strip()) for number, line in enumerate(data.decode().split("\n"), 1) if line.strip()
    ]
    texts = [line for _, line in lines]
    for start in (1, 2):
        if (
            texts[:1] == ["B"]
            and len(texts) >= start + 2
            and all(is_integer(text) and int(text) >= 0 for text in texts[start : start + 2])
        ):
            objects, attributes = map(int, texts[start : start + 2])
            if len(texts) == start + 2 + 2 * objects + attributes:
                break
    else:
        reading.fail(
            "its lines do not match a Burmeister context: B, a title, two sizes, the names and a row for "
            "each object. It may be cut off."
        )
    names, rows = texts[start + 2 :], lines[len(lines) - objects :]
    for number, row in rows:
        if len(row) != attributes or set(row) - set("Xx."):
            reading.fail(
                f"a row is {attributes} characters, each X or a full stop, not {quoted(row)}. Correct it.",
                number,
            )
    entries = matrix_entries([Row(number, list(row)) for number, row in rows], reading)
    return entries_table([names[:objects], names[objects : objects + attributes]], entries, reading)
