"""Biadjacency matrices: a grid with names, Matrix Market, SciPy's .npz, and Burmeister's .cxt."""

import io
import itertools
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._errors import BipercError, quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph, check_declared
from biperc._reading.delimited import Row, commonest, filled_width
from biperc._reading.edges import distinct_names, graph_from_codes, graph_from_names, heavy_enough
from biperc._reading.layout import NO, YES
from biperc._reading.reading import Reading
from biperc._reading.text import is_integer, is_number, to_number


def _value(cell: str) -> float:
    return 1.0 if cell.lower() in YES else 0.0 if cell.lower() in NO else to_number(cell)


def matrix_entries(rows: Sequence[Row], reading: Reading) -> tuple[list[int], list[int], list[float]]:
    """The row, column and value of each cell that is not 0 or empty."""
    reading.used.add("skip_incomplete")
    entries: tuple[list[int], list[int], list[float]] = ([], [], [])
    unknown = 0
    for number, (line, cells) in enumerate(rows):
        for place, cell in enumerate(cells):
            if cell == "0" or (value := _value(cell)) == 0:
                continue
            if math.isnan(value):
                if not reading.options.skip_incomplete:
                    reading.fail(
                        f"the matrix cell {quoted(cell)} is not a number. "
                        f"Correct it, or read such cells as no edge with {flag('--skip-incomplete')}.",
                        line,
                    )
                unknown += 1
                continue
            entries[0].append(number)
            entries[1].append(place)
            entries[2].append(value)
    reading.note_count(unknown, "cell", "without a number skipped")
    return entries


def graph_from_entries(names: list[list[str]], entries: Sequence[Any], reading: Reading) -> BipartiteGraph:
    left, right, weights = map(np.asarray, entries)
    kept = heavy_enough(weights, reading)
    return graph_from_names(
        [distinct_names(own, range(1, len(own) + 1), reading) for own in names],
        left[kept],
        right[kept],
        reading,
    )


def _without_totals(body: list[Row], reading: Reading) -> list[Row]:
    """A spreadsheet's last row of sums would be a vertex joined to everything."""
    if len(body) < 2 or not re.fullmatch(r"(?i)(grand )?(totals?|sum|all):?", body[-1].cells[0]):
        return body
    columns = itertools.zip_longest(*(row.cells[1:] for row in body), fillvalue="")
    if not all(math.isclose(sum(map(_value, own[:-1])), _value(own[-1])) for own in columns):
        return body
    reading.note("the row of totals skipped")
    return body[:-1]


def read_grid_matrix(rows: list[Row], reading: Reading) -> BipartiteGraph:
    reading.used.add("header")
    top, width = rows[0].cells, commonest([len(row.cells) for row in rows[1:] or rows])[0]
    header = reading.options.header
    if header is None:
        header = (
            not top[0]
            or len(top) == width - 1
            or any(math.isnan(_value(cell)) for cell in top[1:])
            or (math.isnan(_value(top[0])) and len(set(top[1:])) == len(top) - 1 > 2)
        )
    body = _without_totals(rows[header:], reading)
    short = header and len(top) == width - 1  # R leaves the corner out.
    firsts = [row.cells[0] for row in body]
    distinct = len(set(firsts)) == len(firsts) and (len(firsts) > 2 or not all(map(is_number, firsts)))
    named = short or (header and (not top[0] or distinct)) or any(math.isnan(_value(cell)) for cell in firsts)
    columns = top[named and not short :] if header else [""] * (width - named)
    columns = columns[: filled_width(columns) or len(columns)]
    for line, cells in body:
        ragged = (
            len(cells) - named < len(columns)
            and reading.unit == "line"
            and all(map(is_number, cells[named:]))
        )
        if filled_width(cells) - named > len(columns) or ragged:
            reading.fail(
                f"the row has {len(cells) - named} values where the matrix has {len(columns)} columns. "
                "Correct the row.",
                line,
            )
    reading.note(
        ("rows named" if named else "rows numbered from 1")
        + (", columns named" if header else ", columns numbered from 1")
    )
    entries = matrix_entries([Row(line, cells[named:]) for line, cells in body], reading)
    return graph_from_entries([firsts if named else [""] * len(body), columns], entries, reading)


def _from_scipy(matrix: Any, first: int, reading: Reading) -> BipartiteGraph:
    from scipy.sparse import coo_array

    entries = coo_array(matrix)
    if entries.ndim != 2 or entries.dtype.kind not in "biuf" or np.isnan(entries.data).any():
        reading.fail("it is not a two-dimensional matrix of real numbers. Save it as one, without NaN.")
    for size in entries.shape:
        check_declared(size, entries.nnz, f"{reading.name}: it")
    kept = entries.data != 0
    kept[kept] = heavy_enough(entries.data[kept], reading)
    reading.note(f"rows and columns numbered from {first}")
    return graph_from_codes(
        [np.arange(size) + first for size in entries.shape], entries.row[kept], entries.col[kept], reading
    )


def read_matrix_market(data: bytes, reading: Reading) -> BipartiteGraph:
    import scipy.io

    data = (
        b"".join(line.strip() + b"\n" for line in data.split(b"\n") if line.strip())
        if b"\n\n" in data or data[:1].isspace()
        else data + b"\n"
    )
    try:
        rows, columns, entries, _, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
        if symmetry != "general":
            reading.fail(
                f"the matrix is {symmetry}, so its rows and columns are the same vertices. "
                "Give a general biadjacency matrix."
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
