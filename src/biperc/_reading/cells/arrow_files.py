"""Parquet, a few row groups at a time; and Arrow as a file (Feather) or a stream."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._reading.cells.table import Sequel
from biperc._reading.cells.typed import Typed, index_first
from biperc._reading.reading import Reading
from biperc._reading.source.arrow_memory import copied
from biperc._reading.source.streams import Source, check_expansion, check_size
from biperc._system.late import pa

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"
_BYTES_A_ROW = 8  # The least that a row takes once it is read.
_ROWS_A_BLOCK = 2_000_000


@contextlib.contextmanager
def _undamaged(reading: Reading) -> Iterator[None]:
    try:
        yield
    except BipercError:
        raise
    except (pa.ArrowException, OSError, EOFError, ValueError, OverflowError, LookupError, TypeError) as error:
        kind = reading.format.rpartition(" in ")[2]
        reading.fail(f"it is cut off, damaged or not {kind} ({quoted(error, 90)}). Fetch or write it again.")


def _order(schema: Any, column: Callable[[int], Any], reading: Reading) -> list[int]:
    """pandas stores its index after the columns."""
    order, names = list(range(len(schema))), schema.names
    stored = [name for name in (schema.pandas_metadata or {}).get("index_columns", ()) if name in names]
    index = [names.index(name) for name in stored]
    if not index or reading.asks_positions():
        return order
    others = [place for place in order if place not in index]
    named = not any(name.startswith("__index") for name in stored)
    head = [column(place) for place in others[:8]]
    if index_first([column(place) for place in index], head, named) or reading.options.format == "matrix":
        return index + others
    return order if named else others


def _table(schema: Any, order: list[int], rows: range, column: Callable[[int], Any], source: Source) -> Typed:
    reading = source.reading
    names = ["" if schema.names[at].startswith("__index_level") else schema.names[at] for at in order]
    partition = {name: value for name, value in source.file.partition.items() if name not in names}

    def fetch(place: int) -> Any:
        if place >= len(order):
            return pa.repeat(pa.scalar(list(partition.values())[place - len(order)], pa.string()), len(rows))
        with _undamaged(reading):
            values = column(order[place])
            values.validate(full=True)
            return values

    return Typed([*names, *partition], len(rows), fetch, rows)


def _values_in(group: Any) -> int:
    """Of its longest column. A list has several a row."""
    return max((group.column(at).num_values for at in range(group.num_columns)), default=0)


class _Parquet:
    def __init__(self, source: Source) -> None:
        import pyarrow.parquet

        self._source, self._reading = source, source.reading
        # A file of Python's own must not be left to Arrow's threads: see `arrow_memory`.
        opened = pa.OSFile(str(source.path)) if source.path else pa.BufferReader(copied(source.whole()))
        self._file = pyarrow.parquet.ParquetFile(opened)
        self._schema, metadata = self._file.schema_arrow, self._file.metadata
        self._groups = list(map(metadata.row_group, range(metadata.num_row_groups)))
        check_expansion(_BYTES_A_ROW * sum(map(_values_in, self._groups)), opened.size(), self._reading)
        self._order: list[int] | None = None

    def _part(self, groups: range, first_row: int = 1) -> Typed:
        file, names, chosen = self._file, self._schema.names, self._groups[groups.start : groups.stop]
        check_size(_BYTES_A_ROW * sum(map(_values_in, chosen)), None, self._reading)

        def column(place: int) -> Any:
            if names.count(names[place]) > 1:
                return file.read_row_groups(groups, use_threads=False).column(place)
            return file.read_row_groups(groups, [names[place]], use_threads=False).column(names[place])

        if self._order is None:
            self._order = _order(self._schema, column, self._reading)
        rows = range(first_row, first_row + sum(group.num_rows for group in chosen))
        return _table(self._schema, self._order, rows, column, self._source)

    def _blocks(self) -> Iterator[Typed]:
        start = done = rows = 0
        for stop, group in enumerate(self._groups, 1):
            rows += group.num_rows
            if rows >= _ROWS_A_BLOCK or stop == len(self._groups):
                self._reading.advance(start / len(self._groups))
                yield self._part(range(start, stop), done + 1)
                start, done, rows = stop, done + rows, 0

    def table(self) -> Typed:
        blocks = self._blocks()
        first = next(blocks, None) or self._part(range(0))
        if first.length < sum(group.num_rows for group in self._groups):
            first.sequel = Sequel(lambda: blocks, lambda: self._part(range(len(self._groups))))
        return first


def arrow_table(source: Source) -> Typed:
    reading = source.reading
    reading.unit = "row"
    with _undamaged(reading):
        if source.stream.start.startswith(b"PAR1"):
            return _Parquet(source).table()
        data = source.whole()
        if not data.startswith(b"ARROW1") and not data.endswith(_END_OF_STREAM):
            raise EOFError("its end is missing")
        opener = pa.ipc.open_file if data.startswith(b"ARROW1") else pa.ipc.open_stream
        table = opener(copied(data)).read_all()
        check_size(_BYTES_A_ROW * len(table), len(data), reading)  # A column of nulls takes no room at all.
        order = _order(table.schema, table.column, reading)
        return _table(table.schema, order, range(1, len(table) + 1), table.column, source)
