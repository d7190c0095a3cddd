"""Matrices in formats of their own: Matrix Market, SciPy's .npz, and Burmeister's .cxt."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import BipercError, quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph, check_declared
from biperc._reading.cells.table import Row
from biperc._reading.labels import distinct_names, graph_from_names, heavy_enough
from biperc._reading.layouts.matrix import refuse_texts, scan_rows
from biperc._reading.pairs import graph_from_pairs
from biperc._reading.reading import Reading
from biperc._reading.source.text import is_integer


def matrix_entries(rows: Sequence[Row], reading: Reading) -> list[Array]:
    """The row, column and value of each cell that is not 0 or empty."""
    body = scan_rows(rows, 0)
    refuse_texts(body, reading)
    return body.entries


def graph_from_entries(names: list[list[str]], entries: Sequence[Any], reading: Reading) -> BipartiteGraph:
    left, right, weights = map(np.asarray, entries)
    kept = heavy_enough(weights, reading)
    return graph_from_names(
        [distinct_names(own, range(1, len(own) + 1), reading) for own in names],
        left[kept],
        right[kept],
        reading,
    )


def _from_scipy(matrix: Any, first: int, reading: Reading) -> BipartiteGraph:
    from scipy.sparse import coo_array

    entries = coo_array(matrix)
    if entries.ndim != 2 or entries.dtype.kind not in "biuf" or np.isnan(entries.data).any():
        reading.fail("it is not a two-dimensional matrix of real numbers. Save it as one, without NaN.")
    for size in entries.shape:
        check_declared(size, entries.nnz, f"{reading.name}: it")
    kept = entries.data != 0
    if reading.options.min_weight is None and (entries.data < 0).any():
        reading.doubt_weights(entries.data, "an entry")
    kept[kept] = heavy_enough(entries.data[kept], reading)
    reading.note(f"rows and columns numbered from {first}")
    order = np.argsort(entries.row[kept], kind="stable") if reading.options.undirected else slice(None)
    labels = [np.arange(size) + first for size in entries.shape]
    return graph_from_pairs(labels, entries.row[kept][order], entries.col[kept][order], reading)


def read_matrix_market(data: bytes, reading: Reading) -> BipartiteGraph:
    import scipy.io

    data = (
        b"".join(line.strip() + b"\n" for line in data.split(b"\n") if line.strip())
        if b"\n\n" in data or data[:1].isspace()
        else data + b"\n"
    )
    try:
        rows, columns, entries, _, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
        if symmetry != "general" and not reading.options.undirected:
            reading.fail(
                f"the matrix is {symmetry}, so its rows and columns are the same vertices. "
                f"If they have two sides, {flag('--undirected')} finds them."
            )
        if not 0 <= 2 * entries <= len(data):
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
    return _from_scipy(matrix, 1, reading)


def read_npz(data: bytes, reading: Reading) -> BipartiteGraph:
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


def read_cxt(data: bytes, reading: Reading) -> BipartiteGraph:
    """`B`, a title that may be empty, the two sizes, the names, and a row of X and . for each object."""
    lines = [
        (number, line.strip()) for number, line in enumerate(data.decode().split("\n"), 1) if line.strip()
    ]
    texts = [line for _, line in lines]
    for start in (1, 2):
        if (
            texts[:1] == ["B"]
            and len(texts) >= start + 2
            and all(is_integer(own) and int(own) >= 0 for own in texts[start : start + 2])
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
    return graph_from_entries([names[:objects], names[objects : objects + attributes]], entries, reading)
