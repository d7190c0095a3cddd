"""Refuses a workbook that would take far more memory than its cells do.

Calamine allocates the whole rectangle around a sheet's values, so one stray cell could take all memory.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biperc._reading.reading import Reading

_FREE_CELLS = 2_000_000  # About 60 MB.
_BLANKS_A_VALUE = 300  # Leaves room for a matrix that is 0.3% full.
MOST_CELLS = 100_000_000

_XLSX_TAG = re.compile(rb"<(?:\w+:)?(row|c)(\s[^>]*?)?(/?)>(\s*</)?")
_XLSX_VALUE = re.compile(
    rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]{1,8})(\d{1,12})["'][^>]*(?<!/)>(?!\s*</)"""
)
_XLSX_UNPLACED = re.compile(rb"<(?:\w+:)?c(?:>|\s(?![^>]*\br=))")
_PLACE = re.compile(rb"""\br=["']([A-Za-z]{0,8})(\d{1,12})""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,12})""")
_XLSB_ROW, _XLSB_VALUES = 0, range(2, 12)


class Extent(NamedTuple):
    rows: int
    columns: int
    values: int  # As written: a run of repeats counts once.


def _extent(rows: list[int], columns: list[int], values: int) -> Extent:
    return Extent(int(np.ptp(rows or [0])) + 1, int(np.ptp(columns or [0])) + 1, values)


def column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(letters.upper()[::-1]))


def _xlsx(sheet: bytes) -> Extent:
    if not _XLSX_UNPLACED.search(sheet):
        cells = _XLSX_VALUE.findall(sheet)
        letters, digits = ({cell[part] for cell in cells} for part in (0, 1))
        return _extent(list(map(int, digits)), list(map(column_number, letters)), len(cells))
    row, column, rows, columns = 0, 0, [], []
    for tag, attributes, closed, empty in _XLSX_TAG.findall(sheet):  # A cell with no place follows the last.
        place = _PLACE.search(attributes)
        if tag == b"row":
            row, column = int(place[2]) if place else row + 1, 0
            continue
        column = column_number(place[1]) if place else column + 1
        if not closed and not empty:
            rows.append(int(place[2]) if place else row)
            columns.append(column)
    return _extent(rows, columns, len(rows))


def _xlsb_records(sheet: bytes) -> Iterator[tuple[int, bytes]]:
    """A record is its kind and its length, both in bytes of seven bits, and then its content."""
    place = 0
    while place < len(sheet):
        numbers = [0, 0]
        for which, longest in enumerate((2, 4)):
            for count, byte in enumerate(sheet[place : place + longest]):
                numbers[which] |= (byte & 127) << 7 * count
                place += 1
                if byte < 128:
                    break
        yield numbers[0], sheet[place : place + min(numbers[1], 4)]
        place += numbers[1]


def _xlsb(sheet: bytes) -> Extent:
    row = 0
    rows: list[int] = []
    columns: list[int] = []
    for kind, head in _xlsb_records(sheet):
        if kind == _XLSB_ROW and len(head) == 4:
            [row] = struct.unpack("<I", head)
        elif kind in _XLSB_VALUES and len(head) == 4:
            rows.append(row)
            columns.extend(struct.unpack("<I", head))
    return _extent(rows, columns, len(rows))


def _ods(content: bytes) -> Iterator[Extent]:
    first_row = next_row = column = 0
    rows: list[int] = []
    columns: list[int] = []
    for tag, attributes in [*_ODS_TAG.findall(content), (b"table", b"")]:
        repeats = int(match[1]) if (match := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            yield _extent(rows, columns, len(rows) // 2)
            next_row, rows, columns = 0, [], []
        elif tag == b"table-row":
            first_row, next_row, column = next_row, next_row + repeats, 0
        else:
            if b"value" in attributes or b"formula" in attributes:
                rows += first_row, next_row - 1
                columns += column, column + repeats - 1
            column += repeats


def _extents(archive: zipfile.ZipFile) -> Iterator[Extent]:
    for name in archive.namelist():
        if name == "content.xml":
            yield from _ods(archive.read(name))
        elif name.endswith(".bin") and "sheets/sheet" in name.lower():
            yield _xlsb(archive.read(name))
        elif name.endswith(".xml") and b"sheetData" in (sheet := archive.read(name)):
            yield _xlsx(sheet)


def check_extent(data: bytes, reading: Reading) -> None:
    """The old .xls has at most 65,536 × 256 cells, and needs no check."""
    if not data.startswith(b"PK"):
        return
    for rows, columns, values in _extents(zipfile.ZipFile(io.BytesIO(data))):
        if rows * columns > most_cells(values):
            reading.fail(
                f"a sheet spans {rows:,} rows by {columns:,} columns for {values:,} values, which would take "
                "too much memory. Delete stray cells far from the table, or save the table as CSV."
            )


def most_cells(values: int) -> int:
    """The largest rectangle that so many values may stand in."""
    return min(_FREE_CELLS + _BLANKS_A_VALUE * values, MOST_CELLS)
