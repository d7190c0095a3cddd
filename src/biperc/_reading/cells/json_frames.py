"""Data frames as pandas, Polars and R write them in JSON, which can look like a mapping of vertices."""

from typing import Any

from biperc._reading.layouts.headers import is_usual_header
from biperc._reading.numerals import is_integer, is_number

Columns = dict[str, list[Any]]


def _is_plain_number(value: Any) -> bool:
    return value is None or isinstance(value, bool) or (isinstance(value, str) and is_number(value))


def _with_index(index: list[Any], columns: Columns) -> Columns:
    """Whole numbers only count the rows."""
    return columns if all(is_integer(str(key)) for key in index) else {"": index} | columns


def _from_mappings(document: dict[str, dict[str, Any]]) -> Columns | None:
    """pandas' default maps each column to its rows, and another of its forms each row to its columns."""
    outer, inner = list(document), list(next(iter(document.values())))
    if not inner or any(list(mapping) != inner for mapping in document.values()):
        return None
    weighs = all(_is_plain_number(value) for mapping in document.values() for value in mapping.values())
    outer_counts, inner_counts = (all(map(is_integer, keys)) for keys in (outer, inner))
    if weighs:  # Vertices with weights seldom all have the same neighbours, and then those are few.
        by_columns = (
            inner_counts and not outer_counts and (is_usual_header(outer) or len(inner) > 2 * len(outer))
        )
        if not by_columns and not (outer_counts and is_usual_header(inner)):
            return None
    else:
        by_columns = inner_counts > outer_counts or (inner_counts == outer_counts and len(outer) < len(inner))
    if by_columns:
        return _with_index(inner, {name: list(rows.values()) for name, rows in document.items()})
    return _with_index(outer, {name: [row[name] for row in document.values()] for name in inner})


def _from_lists(document: Columns) -> Columns | None:
    """A list for each column. A vertex's neighbours would not repeat, nor would all have as many."""
    [length, *others] = set(map(len, document.values()))
    if others or length <= len(document) or len(document) < 2:
        return None
    if any(isinstance(values[0], dict) for values in document.values()):
        return None  # Several tables.
    repeats = any(len(set(map(str, values))) < length for values in document.values())
    return document if repeats or is_usual_header(list(document)) else None


def frame_columns(document: dict[str, Any]) -> Columns | None:
    """None if it is no data frame."""
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list) and set(document) <= {"columns", "index", "data"}:
        index = document.get("index") or range(len(rows))
        if len(index) == len(rows) and all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return _with_index(
                list(index), {str(name): [row[at] for row in rows] for at, name in enumerate(names)}
            )
    if set(document) == {"schema", "data"} and isinstance(rows, list) and rows:
        if all(isinstance(row, dict) and "index" in row for row in rows):
            columns = {name: [row.get(name) for row in rows] for name in rows[0]}
            return _with_index(columns.pop("index"), columns)
        return None
    kinds = set(map(type, document.values()))
    return _from_mappings(document) if kinds == {dict} else _from_lists(document) if kinds == {list} else None
