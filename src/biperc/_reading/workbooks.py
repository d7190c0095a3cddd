"""Excel and OpenDocument workbooks, through python-calamine."""

import datetime
import io
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._flags import flag
from biperc._reading.delimited import Row
from biperc._reading.edges import find_name, is_position
from biperc._reading.reading import Reading
from biperc._reading.sheet_extent import check_extent


def cell_text(value: Any) -> str:
    """A value as the user sees it: a whole number has no decimals, and a date no midnight."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value).upper() if isinstance(value, bool) else str(value).strip()


def _rows(sheet: Any, reading: Reading) -> list[Row]:
    first_row = sheet.start[0] if sheet.start else 0
    rows = (
        Row(first_row + number, [cell_text(value) for value in own])
        for number, own in enumerate(sheet.to_python(), 1)
        if own.count("") < len(own)
    )
    prefix = reading.options.comment or "# "
    return [
        row
        for row in rows
        if any(row.cells) and row.line > reading.options.skip_rows and not row.cells[0].startswith(prefix)
    ]


def _choose_sheet(book: Any, reading: Reading) -> tuple[str, list[Row]]:
    names, wanted = book.sheet_names, reading.options.sheet
    listed = ", ".join(map(quoted, names))
    if wanted is not None:
        places = find_name(names, wanted) if isinstance(wanted, str) else []
        if not places and not (is_position(wanted) and 1 <= int(wanted) <= len(names)):
            reading.fail(
                f"it has no sheet {quoted(wanted)}. "
                f"Give {flag('--sheet')} one of {listed}, or a position from 1."
            )
        names = [names[places[0] if places else int(wanted) - 1]]
    sheets = {name: _rows(book.get_sheet_by_name(name), reading) for name in names}
    tables = [name for name, rows in sheets.items() if any(sum(map(bool, row.cells)) > 1 for row in rows)]
    if len(tables) > 1:
        reading.fail(
            f"it has tables on the sheets {', '.join(map(quoted, tables))}. "
            f"Choose one with {flag('--sheet')}."
        )
    name = (tables or names)[0]
    return name, sheets[name]


def workbook_rows(data: bytes, reading: Reading) -> list[Row]:
    from python_calamine import CalamineWorkbook

    reading.used |= {"sheet", "skip_rows", "comment"}
    reading.unit = "row"
    try:
        check_extent(data, reading)
        name, rows = _choose_sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), reading)
    except (BipercError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        reading.fail(
            f"the workbook cannot be opened ({quoted(error, 90)}). Save it again, without a password."
        )
    reading.note(f"sheet {quoted(name)}")
    return rows
