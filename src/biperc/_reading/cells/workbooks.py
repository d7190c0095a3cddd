"""Excel and OpenDocument workbooks, through python-calamine."""

import io
from typing import Any

from biperc._errors import BipercError, counted, quoted
from biperc._reading.cells.table import Listed, Row
from biperc._reading.cells.typed import cell_text
from biperc._reading.names import choose_table
from biperc._reading.reading import Reading
from biperc._reading.source.sheet_extent import check_extent
from biperc._reading.source.sheet_markup import (
    UNSAVED,
    Place,
    first_year,
    is_opendocument,
    unseen_by_calamine,
)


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


def _with_cells(
    grid: list[list[Any]], origin: Place, cells: dict[Place, str], reading: Reading
) -> tuple[list[list[Any]], Place]:
    """Calamine's rectangle ends at the last value that it sees, so it may have to grow."""
    if not cells:
        return grid, origin
    corners = [*cells, *([origin, (origin[0] + len(grid) - 1, origin[1] + len(grid[0]) - 1)] if grid else [])]
    (top, bottom), (left, right) = ((min(ends), max(ends) + 1) for ends in zip(*corners, strict=True))
    wider: list[list[Any]] = [[""] * (right - left) for _ in range(bottom - top)]
    for row, values in enumerate(grid, origin[0] - top):
        wider[row][origin[1] - left : origin[1] - left + len(values)] = values
    for (row, column), text in cells.items():
        wider[row - top][column - left] = text
    if unsaved := [place for place, text in cells.items() if text == UNSAVED]:
        reading.doubt(
            f"{counted(len(unsaved), 'formula')}, the first in row {unsaved[0][0] + 1}, came with no saved "
            "value, and "
            f"is read as {UNSAVED}. Open the workbook in a spreadsheet program, and save it again."
        )
    return wider, (top, left)


def _sheet(book: Any, name: str, with_merged: bool) -> Any:
    """From version 0.12 on, calamine is told whether to load merged ranges. Earlier ones always do."""
    import python_calamine

    if hasattr(python_calamine, "MergedCellsNotLoaded"):
        return book.get_sheet_by_name(name, load_merged_cells=with_merged)
    return book.get_sheet_by_name(name)


def _rows(book: Any, name: str, data: bytes, reading: Reading) -> list[Row]:
    knows_merged = not is_opendocument(data)
    sheet = _sheet(book, name, knows_merged)
    grid, origin = sheet.to_python(), sheet.start or (0, 0)
    cells, merged = unseen_by_calamine(data, name)
    grid, origin = _with_cells(grid, origin, cells, reading)
    _spread_merged(grid, (sheet.merged_cell_ranges or []) if knows_merged else merged, origin)
    rows = (
        Row(origin[0] + number, list(map(cell_text, values)))
        for number, values in enumerate(grid, 1)
        if values.count("") < len(values)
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


def _chosen_rows(book: Any, data: bytes, reading: Reading) -> list[Row]:
    """Sheets of notes do not count, unless there is nothing else."""
    names, sheets = book.sheet_names, {}
    if reading.options.sheet is None:
        sheets = {name: _rows(book, name, data, reading) for name in names}
        names = [
            name for name, rows in sheets.items() if any(sum(map(bool, row.cells)) > 1 for row in rows)
        ] or names[:1]
    name = choose_table(names, "sheet", reading)
    return sheets[name] if sheets else _rows(book, name, data, reading)


def workbook_table(data: bytes, reading: Reading) -> Listed:
    from python_calamine import CalamineWorkbook

    reading.used |= {"sheet", "skip_rows", "comment"}
    reading.unit = "row"
    try:
        check_extent(data, reading)
        if reading.options.time_format == "spreadsheet":
            reading.first_years.add(first_year(data))
        rows = _chosen_rows(CalamineWorkbook.from_filelike(io.BytesIO(data)), data, reading)
    except (BipercError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        reading.fail(
            f"the workbook cannot be opened ({quoted(error, 90)}). Save it again, without a password."
        )
    return Listed(rows)
