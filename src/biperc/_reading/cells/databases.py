"""A table or a view of a SQLite file, which is never written to."""

import contextlib
import sqlite3
from pathlib import Path
from typing import Any

from biperc._errors import quoted
from biperc._execution.watch import check_running, current_watch
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import Typed, cell_text
from biperc._reading.names import choose_table
from biperc._reading.reading import Reading
from biperc._reading.source.packing import check_size
from biperc._system.late import pa

_ROWS_AT_ONCE, _STEPS_BETWEEN_CHECKS = 50_000, 100_000
_TABLES = (
    "select name from sqlite_master where type in ('table', 'view') and name not like 'sqlite!_%' escape '!'"
)


def _connect(data: bytes, path: Path | None) -> sqlite3.Connection:
    """The latest rows can still be in a log beside the file, which only SQLite itself can read."""
    if path is not None and Path(f"{path}-wal").exists():
        return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
    connection = sqlite3.connect(":memory:")
    connection.deserialize(
        data[:18] + b"\1\1" + data[20:]
    )  # Those two bytes ask for a log, which memory lacks.
    return connection


def _columns(cursor: sqlite3.Cursor, packed: int, reading: Reading) -> list[Any]:
    """As text, since each cell has a type of its own."""
    chunks: list[list[Any]] = [[] for _ in cursor.description]
    size = 0
    while rows := cursor.fetchmany(_ROWS_AT_ONCE):
        for column, cells in zip(chunks, zip(*rows, strict=True), strict=True):
            column.append(text_column(list(map(cell_text, cells))))
            size += column[-1].nbytes
        check_size(size, packed, reading)  # A view can make rows without end.
    return [pa.chunked_array(column, pa.large_string()) for column in chunks]


def database_table(data: bytes, path: Path | None, reading: Reading) -> Typed:
    watch = current_watch()
    try:
        with contextlib.closing(_connect(data, path)) as connection:
            connection.text_factory = lambda text: text.decode(errors="backslashreplace")
            connection.set_progress_handler(
                lambda: int(watch.signal[0]) if watch else 0, _STEPS_BETWEEN_CHECKS
            )
            connection.execute("pragma trusted_schema = off")
            name = choose_table([name for (name,) in connection.execute(_TABLES)], "table", reading)
            cursor = connection.execute('select * from "{}"'.format(name.replace('"', '""')))
            names = [column[0] for column in cursor.description]
            columns = _columns(cursor, len(data), reading)
    except sqlite3.Error as error:
        check_running()
        reading.fail(
            f"SQLite cannot read it ({quoted(error, 90)}). Copy it again, or export the table as CSV."
        )
    reading.unit = "row"
    return Typed(names, len(columns[0]), columns.__getitem__)
