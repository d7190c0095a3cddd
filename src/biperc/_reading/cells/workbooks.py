"""Excel and OpenDocument workbooks, through python-calamine."""

import io
import re
import zipfile
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._flags import flag
from biperc._reading.cells.table import Listed, Row
from biperc._reading.cells.typed import cell_text
from biperc._reading.names import find_name, is_position
from biperc._reading.reading import Reading
from biperc._reading.source.sheet_extent import check_extent, column_number

_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^<]*</f>)?<v>([^<]*)')


def _error_cells(data: bytes, name: str) -> dict[tuple[int, int], str]:
    """Calamine gives an .xlsx error such as #DIV/0! as an empty cell, which would pass for no edge."""
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive is None or "xl/workbook.xml" not in archive.namelist():
        return {}
    from defusedxml.ElementTree import fromstring

    [sheet] = (
        own
        for own in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        if own.get("name") == name
    )
    [key] = (value for attribute, value in sheet.items() if attribute.endswith("}id"))
    [target] = (
        own.get("Target")
        for own in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        if own.get("Id") == key
    )
    content = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    cells = _ERROR_CELL.findall(content) if b't="e"' in content else []
    return {(int(row) - 1, column_number(letters) - 1): text.decode() for letters, row, text in cells}


def _spread_merged(grid: list[list[Any]], ranges: list[Any], origin: tuple[int, int]) -> None:
    """A merged cell's value stands in each of its cells. One that is alone across its row is a title."""
    for corners in ranges:
        (top, left), (bottom, right) = ((row - origin[0], column - origin[1]) for row, column in corners)
        if not (0 <= top < len(grid) and 0 <= left < len(grid[top])):
            continue
        if top == bottom and left == 0 and grid[top].count("") >= len(grid[top]) - 1:
            continue
        for row in grid[top : bottom + 1]:
            row[left : right + 1] = [grid[top][left]] * len(row[left : right + 1])


def _rows(sheet: Any, data: bytes, reading: Reading) -> list[Row]:
    grid, origin = sheet.to_python(), sheet.start or (0, 0)
    for (row, column), text in _error_cells(data, sheet.name).items():
        if 0 <= row - origin[0] < len(grid) and 0 <= column - origin[1] < len(grid[0]):
            grid[row - origin[0]][column - origin[1]] = text
    _spread_merged(grid, sheet.merged_cell_ranges or [], origin)
    rows = (
        Row(origin[0] + number, list(map(cell_text, own)))
        for number, own in enumerate(grid, 1)
        if own.count("") < len(own)
    )
    prefix = reading.options.comment

    def is_comment(cells: list[str]) -> bool:
        if prefix is not None:
            return prefix not in ("", "none") and cells[0].startswith(prefix)
        return cells[0].startswith("# ") and not any(cells[1:])

    return [
        row
        for row in rows
        if any(row.cells) and row.line > reading.options.skip_rows and not is_comment(row.cells)
    ]


def _choose_sheet(book: Any, data: bytes, reading: Reading) -> tuple[str, list[Row]]:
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
    sheets = {name: _rows(book.get_sheet_by_name(name), data, reading) for name in names}
    tables = [name for name, rows in sheets.items() if any(sum(map(bool, row.cells)) > 1 for row in rows)]
    if len(tables) > 1:
        reading.fail(
            f"it has tables on the sheets {', '.join(map(quoted, tables))}. "
            f"Choose one with {flag('--sheet')}."
        )
    name = (tables or names)[0]
    return name, sheets[name]


def workbook_table(data: bytes, reading: Reading) -> Listed:
    from python_calamine import CalamineWorkbook

    reading.used |= {"sheet", "skip_rows", "comment"}
    reading.unit = "row"
    try:
        check_extent(data, reading)
        name, rows = _choose_sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), data, reading)
    except (BipercError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        reading.fail(
            f"the workbook cannot be opened ({quoted(error, 90)}). Save it again, without a password."
        )
    reading.note(f"sheet {quoted(name)}")
    return Listed(rows)
