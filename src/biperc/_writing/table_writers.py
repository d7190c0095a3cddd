"""Writes a stream of Arrow tables as JSON Lines, CSV, TSV, Parquet or a workbook.

Text is put together by Arrow's string kernels, a whole column at a time, which keeps up with millions of
rows. The first table gives the columns, and may be empty.
"""

import base64
import itertools
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._errors import OutputError, quoted
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch, check_running
from biperc._system.files import scratch_folder
from biperc._system.safe_text import FORMULA, NEGATIVE_INTEGER, json_text, printable
from biperc._tables.labels import plain_schema
from biperc._writing.overlap import write_behind

_TEXT = pa.large_string()
_CONTROLS = r"[\x00-\x1f\x7f-\x{9f}\x{2028}\x{2029}\x{202a}-\x{202e}\x{2066}-\x{2069}]"
_SHEET_ROWS = 1_048_576
_ROWS_BETWEEN_CHECKS = 2048
_ROWS_WORTH_THREADS = 10_000
_LONGEST_CELL = 32_767


def _joined(*parts: Any) -> Any:
    return pc.binary_join_element_wise(
        *(pa.scalar(part, _TEXT) if isinstance(part, str) else part for part in (*parts, ""))
    )


def _is_text(column: Any) -> bool:
    return column.type in (_TEXT, pa.string()) or pa.types.is_dictionary(column.type)


def _rewritten(column: Any, pattern: str, rewrite: Any, otherwise: Any) -> Any:
    """`otherwise`, but for the rare values that match, which Python rewrites."""
    rare = pc.fill_null(pc.match_substring_regex(column, pattern), False)
    if not pc.any(rare).as_py():
        return otherwise
    return pc.replace_with_mask(
        otherwise, rare, pa.array([rewrite(text) for text in column.filter(rare).to_pylist()], _TEXT)
    )


def _listed(lists: Any, cells: Any, separator: str) -> Any:
    """Each list as one text, from the texts of all their members."""
    return pc.binary_join(pa.LargeListArray.from_arrays(lists.offsets, cells), pa.scalar(separator, _TEXT))


def _flat(column: Any) -> Any:
    """A cell cannot hold a list, so it gets the members with semicolons between."""
    return _listed(column, column.values.cast(_TEXT), "; ") if pa.types.is_large_list(column.type) else column


def _json(column: Any) -> Any:
    if pa.types.is_large_list(column.type):
        return _joined("[", _listed(column, _json(column.values), ", "), "]")
    text = column.cast(_TEXT)
    if _is_text(column):
        text = _rewritten(text, rf'["\\]|{_CONTROLS}', json_text, _joined('"', text, '"'))
    return pc.fill_null(text, "null")


def _write_lines(file: BinaryIO, lines: Any) -> None:
    if len(lines):
        offsets = np.frombuffer(lines.buffers()[1], np.int64)
        file.write(lines.buffers()[2][offsets[lines.offset] : offsets[lines.offset + len(lines)]])


def _columns(table: Any) -> list[Any]:
    return [column.combine_chunks() for column in table.columns]


def write_json_lines(file: BinaryIO, tables: Iterable[Any]) -> None:
    for table in tables:
        keys = [
            ("{" if place == 0 else ", ") + f"{json_text(name)}: "
            for place, name in enumerate(table.column_names)
        ]
        parts = [
            part for key, column in zip(keys, _columns(table), strict=True) for part in (key, _json(column))
        ]
        _write_lines(file, _joined(*parts, "}\n"))


def _cell(column: Any, separator: str, exact: bool, terminal: bool) -> Any:
    if not _is_text(column):
        return pc.fill_null(column.cast(_TEXT), "")
    coded = pc.dictionary_encode(column)  # Labels recur, and the patterns are dear.
    cells = _quoted(coded.dictionary.cast(_TEXT), separator, exact, terminal)
    return pc.fill_null(cells.take(coded.indices), "")


def _quoted(text: Any, separator: str, exact: bool, terminal: bool) -> Any:
    if terminal:
        text = _rewritten(text, _CONTROLS, printable, text)
    if not exact:
        risky = pc.and_not(
            *(pc.match_substring_regex(text, pattern) for pattern in (f"^{FORMULA}", NEGATIVE_INTEGER))
        )
        text = pc.if_else(risky, _joined("'", text), text)
    # Semicolons and tabs are quoted too, as a spreadsheet may split at them and find a formula there;
    # and so is what would pass for a comment.
    needs_quotes = pc.match_substring_regex(text, rf'["\n\r\t;{separator}]|^[ #%/]| $')
    return pc.if_else(needs_quotes, _joined('"', pc.replace_substring(text, '"', '""'), '"'), text)


def write_delimited(file: BinaryIO, tables: Iterable[Any], separator: str, exact: bool) -> None:
    def cells_of(column: Any) -> Any:
        return _cell(_flat(column), separator, exact, terminal)

    terminal = file.isatty()
    for number, table in enumerate(tables):
        if number == 0:
            names = cells_of(pa.array(table.column_names, _TEXT))
            file.write(f"{separator.join(names.to_pylist())}\n".encode())
        threads = thread_count(None) if len(table) > _ROWS_WORTH_THREADS else 1
        cells = parallel_map(cells_of, _columns(table), threads, Watch())
        _write_lines(file, _joined(*[part for cell in cells for part in (separator, cell)][1:], "\n"))


def write_parquet(file: BinaryIO, tables: Iterable[Any]) -> None:
    import pyarrow.parquet

    stream = iter(tables)
    first = next(stream)
    # Rows are in the order of their first column, so only its statistics let a reader skip any.
    # If it is a number, it also compresses better without a dictionary.
    leading, *others = first.column_names
    with pyarrow.parquet.ParquetWriter(
        file,
        first.schema,
        compression="zstd",
        store_schema=False,
        write_statistics=[leading],
        use_dictionary=others if pa.types.is_integer(first.schema.types[0]) else True,
    ) as writer:
        schema = base64.b64encode(plain_schema(first.schema).serialize())
        writer.add_key_value_metadata({"ARROW:schema": schema})  # As Arrow itself stores it.
        write_behind(itertools.chain([first], stream), writer.write_table)


def _fitting(labels: list[Any]) -> str:
    """As many as a workbook's cell can hold, and how many more there are."""
    texts = list(map(str, labels))
    count = int(np.searchsorted(np.cumsum([len(text) + 2 for text in texts]), _LONGEST_CELL - 30))
    return "; ".join(texts[:count]) + (f" and {len(texts) - count:,} more" if count < len(texts) else "")


def _write_cell(sheet: Any, row: int, place: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, place, value)
    elif isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**15):
        sheet.write_number(row, place, value)
    elif value is not None:
        text = _fitting(value) if isinstance(value, list) else str(value)
        if len(text) > _LONGEST_CELL:
            raise OutputError(
                f"The label {quoted(text)} is longer than a workbook's cell can be. "
                "Write CSV or Parquet instead."
            )
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this on as markup.
            sheet.write_rich_string(row, place, text[:1], text[1:2], text[2:])
        else:
            sheet.write_string(row, place, text)


def _rows(table: Any) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(table), _ROWS_BETWEEN_CHECKS):
        check_running()
        part = table.slice(start, _ROWS_BETWEEN_CHECKS)
        yield from zip(*(column.to_pylist() for column in part.columns), strict=True)


def _fill_workbook(book: Any, tables: Iterable[Any]) -> None:
    sheet, row = None, _SHEET_ROWS

    def new_sheet(names: list[str]) -> Any:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, names, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(names) - 1, 18)
        return sheet

    for table in tables:
        if sheet is None:
            sheet, row = new_sheet(table.column_names), 1
        for values in _rows(table):
            if row == _SHEET_ROWS:
                sheet, row = new_sheet(table.column_names), 1
            for place, value in enumerate(values):
                _write_cell(sheet, row, place, value)
            row += 1


def write_workbook(file: BinaryIO, tables: Iterable[Any]) -> None:
    """Labels are text cells, which never run. Rows past a sheet's limit go on further sheets."""
    import xlsxwriter

    with scratch_folder() as folder:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True, "tmpdir": folder})
        _fill_workbook(book, tables)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
