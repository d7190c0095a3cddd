"""Tables whose columns have names and types: Parquet, Arrow, JSON records and data frames."""

import datetime
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._reading.cells.nested import ID_MARK, field_in, id_key, keys_of, names_in, naming_key, of_items
from biperc._reading.cells.nested import is_list as is_list
from biperc._reading.cells.table import (
    HEAD_ROWS,
    LIST,
    RECORD,
    SPREAD_ROWS,
    CellTable,
    Row,
    is_text,
    text_column,
)
from biperc._system.late import pa, pc

_MOST_EVIDENCE = 100_000  # Cells.
_BATCH = 100_000


def cell_text(value: Any) -> str:
    """A value as the user sees it: a whole number has no decimals, and a plain date no midnight."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else "" if value != value else str(value)
    if isinstance(value, datetime.datetime) and value.tzinfo is None and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bytes):
        text = value.decode(errors="replace")  # Some programs store text so. An id's every byte counts.
        is_plain = text.isprintable() and text == text.strip() and "\ufffd" not in text
        return text if is_plain else f"x'{value.hex()}'"
    return "" if value is None else str(value).upper() if isinstance(value, bool) else str(value).strip()


def plain_column(column: Any) -> Any | None:
    """The column as text or 64-bit integers, if it holds either."""
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    try:
        if pa.types.is_integer(kind):
            return column.cast(pa.int64())
        if pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_string_view(kind):
            return column.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        pass
    return None


def _texts(column: Any) -> list[str]:
    if getattr(column.type, "unit", None) == "ns":  # Python's own times would drop the last digits.
        try:
            kind = pa.timestamp("us", column.type.tz) if pa.types.is_timestamp(column.type) else None
            column = column.cast(kind or pa.string())
        except pa.ArrowException:
            column = column.cast(pa.string())
    return [cell_text(value) for value in column.to_pylist()]


def as_labels(column: Any) -> Any:
    """Text or integers, whatever it held."""
    plain = plain_column(column := names_in(column))
    if plain is not None:
        return plain
    if (
        pa.types.is_dictionary(column.type)
        or pa.types.is_float16(column.type)
        or pa.types.is_null(column.type)
    ):
        return text_column(_texts(column))
    distinct = pc.unique(column)
    return text_column(_texts(distinct)).take(pc.index_in(column, distinct))


def with_objects(column: Any, objects: list[Any] | None) -> Any:
    """Places among Python objects as those objects' text, or as lists of it. See `CellTable.objects`."""
    if objects is None:
        return column
    return of_items(column, text_column(list(map(cell_text, objects))).take)


def with_ids(column: Any) -> Any:
    """Objects as text that `told_apart` takes, or as lists of it. Any other column stays as it is."""

    def marked(items: Any) -> Any:
        if (key := id_key(keys_of(items))) is None or key == naming_key(keys_of(items)):
            return names_in(items)
        name, own = (
            as_labels(part).cast(pa.large_string()) for part in (items, pc.struct_field(items, [key]))
        )
        both = pc.binary_join_element_wise(pc.fill_null(name, ""), own, pa.scalar(ID_MARK, pa.large_string()))
        return pc.if_else(pc.fill_null(pc.not_equal(own, ""), False), both, name)

    has_objects = keys_of(pa.nulls(0, column.type.value_type) if is_list(column) else column)
    return of_items(column, marked) if has_objects else column


def without_ids(text: Any) -> Any:
    """The names alone, of text from `with_ids`."""
    if not is_text(text) or not pc.any(pc.match_substring(text, ID_MARK)).as_py():
        return text
    return pc.list_element(pc.split_pattern(text, ID_MARK, max_splits=1), 0)


def as_numbers(column: Any) -> Array | None:
    """NaN where a value is missing. A short float keeps the digits that it prints as."""
    kind = column.type
    if pa.types.is_float32(kind):
        column = column.cast(pa.string())
    elif not any(
        is_kind(kind)
        for is_kind in (pa.types.is_integer, pa.types.is_floating, pa.types.is_boolean, pa.types.is_decimal)
    ):
        return None
    return np.asarray(column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


class Typed(CellTable):
    """`fetch` gives a column by its place. `lines` are the rows' own, where they have any."""

    def __init__(
        self, names: list[Any], length: int, fetch: Callable[[int], Any], lines: Sequence[int] | None = None
    ) -> None:
        self.names, self._width, self._length = names, len(names), length
        self._fields: dict[int, Any] = {}  # The columns that were added, by their places.
        self._own = functools.lru_cache(8)(fetch)
        self._lines = lines or range(1, length + 1)
        self._header = Row(0, [str(name).strip() for name in names])

    @property
    def length(self) -> int:
        return self._length

    def column(self, place: int) -> Any:
        return self._fields[place] if place in self._fields else self._own(place)

    def field(self, place: int, path: list[str]) -> Any | None:
        """A field of the objects in a column, or None if they have no such."""
        return field_in(self.column(place), path)

    def add_field(self, name: str, place: int, path: list[str]) -> bool:
        """As a last column. Returns whether the objects have it."""
        found = self.field(place, path)
        self._fields[self._width] = pa.nulls(self._length, pa.large_string()) if found is None else found
        self.names, self._width = [*(self.names or ()), name], self._width + 1
        self._header = Row(0, [*self._header.cells, name])
        return found is not None

    def _texts_at(self, place: int, rows: Array) -> list[str]:
        column = names_in(self.column(place).take(rows))
        if pa.types.is_nested(column.type):
            return [LIST if is_list(column) else RECORD] * len(rows)
        objects = self.objects(place)
        return (
            _texts(column)
            if objects is None
            else [cell_text(None if code is None else objects[code]) for code in column.to_pylist()]
        )

    def _rows_at(self, rows: Array) -> list[Row]:
        columns = [self._texts_at(place, rows) for place in range(self._width)]
        return [
            Row(self._lines[row], list(cells)) for row, *cells in zip(rows.tolist(), *columns, strict=True)
        ]

    def rows(self) -> Iterator[Row]:
        yield self._header
        for start in range(0, self._length, _BATCH):
            yield from self._rows_at(np.arange(start, min(start + _BATCH, self._length)))

    def evidence(self) -> list[Row]:
        count = min(self._length, HEAD_ROWS + SPREAD_ROWS, max(_MOST_EVIDENCE // max(self._width, 1), 12))
        spread = np.linspace(count // 2, self._length - 1, count - count // 2).round().astype(np.int64)
        return [self._header, *self._rows_at(np.concatenate((np.arange(count // 2), spread)))]

    def columns(self, first: Row, places: list[int], width: int) -> tuple[list[Any], Sequence[int]]:
        return [self.column(place) for place in places], self._lines

    def numbers(self, place: int) -> tuple[Array, Array, int] | None:
        values = as_numbers(self.column(place))
        if values is None or self.objects(place) is not None:
            return None
        rows = np.flatnonzero((values != 0) & ~np.isnan(values))
        return rows, values[rows], self._length


def chained(columns: Sequence[Any]) -> Any:
    """One after another, with no copy. Columns of several types become text."""
    if len({column.type for column in columns}) > 1:
        columns = [as_labels(column).cast(pa.large_string()) for column in columns]
    chunks = (chunk for column in columns for chunk in getattr(column, "chunks", [column]))
    return pa.chunked_array(list(chunks), columns[0].type)


def stacked(tables: Sequence[Typed]) -> Typed:
    """The rows of tables that have the same columns, in any order."""
    names = tables[0].names or []

    def column(place: int) -> Any:
        own = (place if table.names == names else (table.names or []).index(names[place]) for table in tables)
        return chained([table.column(at) for table, at in zip(tables, own, strict=True)])

    return Typed(names, sum(table.length for table in tables), column)


def index_first(index: list[Any], others: list[Any], named: bool) -> bool:
    """Whether pandas' index is a side, and so belongs before the columns; a record's number is not."""
    labels = [column for column in others if as_numbers(column[:1]) is None]
    if len(index) > 1 or len(others) < 2 or (not labels and as_numbers(index[0][:1]) is None):
        return True
    return named and (len(labels) < 2 or pc.count_distinct(as_labels(index[0])).as_py() < len(index[0]))
