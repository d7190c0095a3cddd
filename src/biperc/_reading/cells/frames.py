"""Data frames, series, mappings and baskets from Python. Their labels are kept as they are."""

import functools
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._reading.cells.nested import field_of
from biperc._reading.cells.typed import Typed, as_numbers, index_first, is_list, plain_column
from biperc._reading.names import find_name
from biperc._reading.reading import Reading
from biperc._system.late import pa

SEVERAL = (list, set, frozenset, np.ndarray, range)


def is_a(value: Any, module: str, name: str) -> bool:
    """No library is imported to ask."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name, ()))


def _is_missing(value: Any) -> bool:
    return (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, float) and value != value)
    )


class Frame(Typed):
    """Each source gives a column: an Arrow array, a pandas or Narwhals series, or a list."""

    written = False

    def __init__(self, names: list[Any], length: int, source: Callable[[int], Any], reading: Reading) -> None:
        super().__init__(names, length, self._column)
        self._source, self._reading = source, reading
        self._objects: dict[int, list[Any]] = {}
        self.matrix = False  # Whether its form says that it is one.

    def _coded(self, place: int, values: list[Any]) -> Any:
        seen: dict[Any, int] = {}

        def code(value: Any) -> int | None:
            return None if _is_missing(value) else seen.setdefault(value, len(seen))

        try:
            if any(isinstance(value, SEVERAL) for value in values):
                lists = (value if isinstance(value, (*SEVERAL, tuple)) else [value] for value in values)
                column = pa.array([list(map(code, items)) for items in lists], pa.large_list(pa.int64()))
            else:
                column = pa.array(list(map(code, values)), pa.int64())
        except TypeError:
            items = (item for value in values for item in (value if isinstance(value, SEVERAL) else [value]))
            if any(isinstance(item, Mapping) for item in items):  # An option may name one of their fields.
                return pa.nulls(len(values), pa.struct([("", pa.null())]))
            name = "".join(self._header.cells[place : place + 1])
            self._reading.fail(
                f"the column {quoted(name)} holds values that cannot name a vertex. "
                "Give it text, numbers or lists of them."
            )
        self._objects[place] = list(seen)
        return column

    def _column(self, place: int) -> Any:
        source = self._source(place)
        if isinstance(source, list):
            return self._coded(place, source)
        try:
            if is_a(source, "pandas", "Series"):
                source = source.sparse.to_dense() if hasattr(source, "sparse") else source
                column = pa.array(source, from_pandas=True)
            else:
                column = source.to_arrow()
            if pa.types.is_temporal(column.type) and self._holds_the_times(place):
                return column
            if not is_list(column) and (
                plain_column(column) is not None or as_numbers(column[:1]) is not None
            ):
                return column
        except (pa.ArrowException, OverflowError, UnicodeError):
            pass
        return self._coded(place, source.to_list())

    def field(self, place: int, path: list[str]) -> Any | None:
        values = [field_of(value, path) for value in self.labels(place)]
        return self._coded(self._width, values) if any(value is not None for value in values) else None

    def _holds_the_times(self, place: int) -> bool:
        """Any other column of dates may become labels, which stay the objects that they are."""
        wanted = self._reading.options.time_column
        return wanted is not None and (place in find_name(self.names or [], wanted) or wanted == place + 1)

    def numbers(self, place: int) -> tuple[Array, Array, int] | None:
        array = None if place in self._fields else getattr(self._source(place), "array", None)
        if hasattr(array, "sp_index") and (not array.fill_value or _is_missing(array.fill_value)):  # type: ignore[union-attr]
            values = np.nan_to_num(array.sp_values.astype(float))  # type: ignore[union-attr]
            return array.sp_index.indices[values != 0], values[values != 0], self._length  # type: ignore[union-attr]
        return super().numbers(place)

    def objects(self, place: int) -> list[Any] | None:
        self.column(place)
        return self._objects.get(place)

    def labels(self, place: int) -> list[Any]:
        source = self._source(place)
        return source if isinstance(source, list) else source.to_list()


def _column_names(frame: Any) -> list[Any]:
    """Unstacking leaves the values' own name above every column."""
    columns = frame.columns
    while columns.nlevels > 1 and columns.get_level_values(0).nunique() == 1:
        columns = columns.droplevel(0)
    return list(columns)


def _is_matrix(frame: Any) -> bool:
    kinds = [getattr(dtype, "subtype", dtype).kind for dtype in frame.dtypes]
    pivoted = frame.columns.names[-1] is not None
    sparse = any(hasattr(dtype, "fill_value") for dtype in frame.dtypes)
    return len(kinds) > 1 and set(kinds) <= set("biuf") and (pivoted or sparse or set(kinds) == {"b"})


def _from_pandas(frame: Any, reading: Reading) -> Frame:
    pandas, index, options = sys.modules["pandas"], frame.index, reading.options
    names = _column_names(frame)
    sources = [
        functools.partial(lambda place: frame.iloc[:, place], position) for position in range(len(names))
    ]
    index_columns = [pandas.Series(index.get_level_values(level)) for level in range(index.nlevels)]
    named = index.names[0] is not None
    matrix = options.format == "matrix" or (not reading.asks_columns() and _is_matrix(frame))
    numeric = all(getattr(dtype, "subtype", dtype).kind in "biuf" for dtype in frame.dtypes)
    if matrix and not numeric and not named and index.dtype.kind in "iu":
        index_columns = []  # Its first column names the rows.
    elif matrix:
        index_columns = [pandas.Series(index.to_flat_index())]
    both = Frame(
        [""] * (len(index_columns) + len(names)),
        len(frame),
        lambda at: index_columns[at] if at < len(index_columns) else sources[at - len(index_columns)](),
        reading,
    )
    head = [
        both.column(place) for place in range(min(len(index_columns) + len(names), len(index_columns) + 8))
    ]
    # Objects are coded as numbers, but they are labels.
    head = [
        pa.nulls(len(column), pa.string())
        if both.objects(at) is not None and at >= len(index_columns)
        else column
        for at, column in enumerate(head)
    ]
    first = matrix or (
        not reading.asks_positions()
        and index_first(head[: len(index_columns)], head[len(index_columns) :], named)
    )
    extra = [
        ("" if name is None else name, column.copy)
        for name, column in zip(index.names, index_columns, strict=False)
    ]
    pairs = list(zip(names, sources, strict=True))
    pairs = extra + pairs if first else pairs + (extra if named else [])
    table = Frame([pair[0] for pair in pairs], len(frame), lambda place: pairs[place][1](), reading)
    table.matrix = matrix
    return table


def from_lists(keys: Iterable[Any], lists: Iterable[Any], reading: Reading) -> Frame:
    """Each key with its right vertices, or with a mapping of them to weights."""
    keys, lists = list(keys), list(lists)
    if lists and all(isinstance(items, Mapping) for items in lists):
        triples = [(key, *entry) for key, items in zip(keys, lists, strict=True) for entry in items.items()]
        columns = [[triple[place] for triple in triples] for place in range(3)]
    else:
        columns = [
            keys,
            [
                list(items) if isinstance(items, Iterable) and not isinstance(items, str | bytes) else [items]
                for items in lists
            ],
        ]
    return Frame(["left", "right", "weight"][: len(columns)], len(columns[0]), columns.__getitem__, reading)


def frame_table(value: Any, reading: Reading) -> Frame | None:
    if is_a(value, "pandas", "Series"):
        first = next(iter(value), None)
        if isinstance(first, tuple) and value.index.name is None:
            return None  # Pairs.
        value = value.to_frame("right" if value.name is None else value.name)
    if is_a(value, "pandas", "DataFrame"):
        return _from_pandas(value, reading)
    if not hasattr(type(value), "columns"):
        return None
    import narwhals

    if is_a(value, "pyarrow", "RecordBatch"):
        value = pa.Table.from_batches([value])
    try:
        frame = narwhals.from_native(value, pass_through=True)
    except narwhals.exceptions.DuplicateError:
        reading.fail("two of its columns have one name. Rename one.")
    frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    if not isinstance(frame, narwhals.DataFrame):
        return None
    return Frame(frame.columns, len(frame), lambda place: frame.get_column(frame.columns[place]), reading)
