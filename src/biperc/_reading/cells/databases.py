"""A table or a view of a SQLite file, which is never written to.

SQLite opens the file itself, since only it knows which rows are committed. A file can have a journal beside
it, whose changes must be undone, or a log, which holds its latest rows.
"""

import contextlib
import shutil
import sqlite3
import tempfile
from collections.abc import Generator, Iterator
from pathlib import Path

from biperc._errors import quoted
from biperc._execution.watch import check_running, current_watch
from biperc._reading.cells.table import Sequel, text_column
from biperc._reading.cells.typed import Typed, cell_text, stacked
from biperc._reading.names import choose_table
from biperc._reading.reading import Reading
from biperc._reading.source.packing import whole_file
from biperc._reading.source.streams import Source, check_expansion

_ROWS_A_BLOCK, _STEPS_BETWEEN_CHECKS = 200_000, 100_000
_TABLES = (
    "select name from sqlite_master where type in ('table', 'view') and name not like 'sqlite!_%' escape '!'"
)
_LOGS = ("-journal", "-wal")
_HEADER = 100  # Bytes.


def _refuse_cut(path: Path, reading: Reading) -> None:
    """SQLite reads the missing end of a last page as zeros. The header's layout is that of its manual."""
    with path.open("rb") as file:
        header, size = file.read(_HEADER), path.stat().st_size
    page = int.from_bytes(header[16:18])
    if len(header) < _HEADER or (page and size % (1 << 16 if page == 1 else page)):
        reading.fail("SQLite cannot read it, as it is cut off in the middle of a page. Copy it again.")


def _copy(source: Source, folder: Path) -> Path:
    """With its journal or its log, so that SQLite can recover it."""
    copy = folder / "copy"
    with copy.open("wb") as file:
        file.writelines(block for block, _ in source.blocks())
    for end in _LOGS:
        if source.path and (log := Path(f"{source.path.resolve()}{end}")).exists():
            shutil.copyfile(log, f"{copy}{end}")
        elif beside := source.file.beside.get(source.name + end):
            Path(f"{copy}{end}").write_bytes(whole_file(beside, source.reading))
    return copy


def _in_place(path: Path, has_log_mode: bool) -> sqlite3.Connection | None:
    """None if SQLite would have to write to the file or beside it."""
    has_log, is_open = (Path(f"{path}{end}").exists() for end in ("-wal", "-shm"))
    if has_log and not is_open:
        return None
    # Merely to read a file in the mode of logs, it would leave an empty log behind.
    mode = "immutable=1" if has_log_mode and not has_log else "mode=ro"
    connection = None
    try:
        connection = sqlite3.connect(f"{path.as_uri()}?{mode}", uri=True)
        connection.execute(_TABLES).fetchall()
    except sqlite3.OperationalError as error:
        if connection:
            connection.close()
        if "locked" in str(error):
            raise
        return None
    return connection


@contextlib.contextmanager
def _connected(source: Source) -> Iterator[sqlite3.Connection]:
    with contextlib.ExitStack() as closing:
        path = source.path and source.path.resolve()
        if not path or not (connection := _in_place(path, source.stream.start[18:19] == b"\2")):
            path = _copy(source, Path(closing.enter_context(tempfile.TemporaryDirectory(prefix="biperc-"))))
            connection = sqlite3.connect(path)
        closing.callback(connection.close)
        _refuse_cut(path, source.reading)
        yield connection


def _blocks(source: Source) -> Generator[tuple[Typed, bool], None, None]:
    """As text, since each cell has a type of its own. Each comes with whether it is the last."""
    watch, reading, size, done = current_watch(), source.reading, 0, 0
    try:
        with _connected(source) as connection:
            connection.text_factory = lambda text: text.decode(errors="backslashreplace")
            connection.set_progress_handler(
                lambda: int(watch.signal[0]) if watch else 0, _STEPS_BETWEEN_CHECKS
            )
            connection.execute("pragma trusted_schema = off")
            name = choose_table([name for (name,) in connection.execute(_TABLES)], "table", reading)
            stored = connection.execute("select * from pragma_page_count, pragma_page_size").fetchone()
            cursor = connection.execute('select * from "{}"'.format(name.replace('"', '""')))
            names, reading.unit = [column[0] for column in cursor.description], "row"
            while True:
                rows = cursor.fetchmany(_ROWS_A_BLOCK)
                columns = [text_column([cell_text(row[at]) for row in rows]) for at in range(len(names))]
                size += sum(column.nbytes for column in columns)
                check_expansion(size, stored[0] * stored[1], reading)  # A view can make rows without end.
                block = Typed(names, len(rows), columns.__getitem__, range(done + 1, done + 1 + len(rows)))
                if len(rows) < _ROWS_A_BLOCK:
                    break
                done += len(rows)
                yield block, False
    except (sqlite3.Error, OSError) as error:
        check_running()
        reading.fail(
            f"SQLite cannot read it ({quoted(error, 90)}). Copy it again, or export the table as CSV."
        )
    yield block, True


def database_table(source: Source) -> Typed:
    blocks = _blocks(source)
    source.closing.callback(blocks.close)
    (first, is_last), later = next(blocks), (block for block, _ in blocks)
    if not is_last:
        first.sequel = Sequel(lambda: later, lambda: stacked([first, *later]))
    return first
