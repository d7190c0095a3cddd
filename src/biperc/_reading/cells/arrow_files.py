"""Parquet as a file or a folder of parts, and Arrow as a file (Feather) or a stream."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._execution.threads import thread_count
from biperc._reading.cells.typed import Typed, index_first
from biperc._reading.reading import Reading
from biperc._reading.source.arrow_memory import copied
from biperc._reading.source.packing import check_size
from biperc._system.late import pa

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"
_BYTES_A_ROW = 8  # The least that a row takes once it is read.


@contextlib.contextmanager
def _undamaged(reading: Reading) -> Iterator[None]:
    try:
        yield
    except BipercError:
        raise
    except (pa.ArrowException, OSError, EOFError, ValueError, OverflowError, LookupError, TypeError) as error:
        reading.fail(
            f"it is cut off, damaged or not {reading.format} ({quoted(error, 90)}). Fetch or write it again."
        )


def _table(schema: Any, length: int, column: Callable[[int], Any], reading: Reading) -> Typed:
    """pandas stores its index after the columns."""
    order, names = list(range(len(schema))), schema.names
    stored = [name for name in (schema.pandas_metadata or {}).get("index_columns", ()) if name in names]
    index = [names.index(name) for name in stored]
    others, named = (
        [place for place in order if place not in index],
        not any(name.startswith("__index") for name in stored),
    )
    if index and not reading.asks_positions():
        head = [column(place) for place in others[:8]]
        if index_first([column(place) for place in index], head, named) or reading.options.format == "matrix":
            order = index + others
        elif not named:
            order = others

    def fetch(place: int) -> Any:
        with _undamaged(reading):
            values = column(order[place])
            values.validate(full=True)
            return values

    return Typed(
        ["" if names[place].startswith("__index_level") else names[place] for place in order], length, fetch
    )


def _whole(table: Any, packed: int, reading: Reading) -> Typed:
    check_size(_BYTES_A_ROW * len(table), packed, reading)  # A column of nulls takes no room at all.
    return _table(table.schema, len(table), table.column, reading)


def _longest_column(metadata: Any) -> int:
    """In values, of which a list has several a row."""
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    return sum(
        max((group.column(at).num_values for at in range(group.num_columns)), default=0) for group in groups
    )


def _parquet_file(data: bytes, reading: Reading) -> Typed:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pa.BufferReader(copied(data)))
    schema = file.schema_arrow
    check_size(_BYTES_A_ROW * _longest_column(file.metadata), len(data), reading)
    if len(set(schema.names)) < len(schema):
        return _whole(file.read(use_threads=thread_count(None) > 1), len(data), reading)
    return _table(
        schema,
        file.metadata.num_rows,
        lambda place: file.read([schema.names[place]], use_threads=False).column(0),
        reading,
    )


def arrow_table(data: bytes, reading: Reading) -> Typed:
    reading.unit = "row"
    with _undamaged(reading):
        if data.startswith(b"PAR1"):
            return _parquet_file(data, reading)
        if not data.startswith(b"ARROW1") and not data.endswith(_END_OF_STREAM):
            raise EOFError("its end is missing")
        opener = pa.ipc.open_file if data.startswith(b"ARROW1") else pa.ipc.open_stream
        return _whole(opener(copied(data)).read_all(), len(data), reading)


def parquet_parts(folder: Path) -> list[Path]:
    """Spark's own files, such as _SUCCESS, start with an underscore or a full stop."""
    found = (path for pattern in ("*.parquet", "*=*/**/*.parquet") for path in folder.glob(pattern))
    return sorted(path for path in found if path.is_file() and path.name[0] not in "._")


def folder_table(folder: Path, reading: Reading) -> Typed:
    """A part's folders, such as year=2024, give it more columns."""
    import pyarrow.dataset

    parts, reading.unit = parquet_parts(folder), "row"
    reading.note_count(len(parts), "part", "joined")
    with _undamaged(reading):
        options = {"partitioning": "hive", "partition_base_dir": str(folder)}
        dataset = pyarrow.dataset.dataset(list(map(str, parts)), format="parquet", **options)
        if len({tuple(sorted(fragment.physical_schema.names)) for fragment in dataset.get_fragments()}) > 1:
            reading.fail(
                "its Parquet files have different columns. Give one file, or the parts of one table."
            )
        length, values = (
            dataset.count_rows(),
            sum(_longest_column(fragment.metadata) for fragment in dataset.get_fragments()),
        )
        check_size(_BYTES_A_ROW * values, sum(path.stat().st_size for path in parts), reading)
        names = dataset.schema.names
        return _table(
            dataset.schema, length, lambda place: dataset.to_table([names[place]]).column(0), reading
        )
