"""What calamine leaves out of a sheet: errors, formulas with no saved value, and OpenDocument's merged cells.

It gives an error such as #DIV/0! as an empty cell, which would pass for no edge.
"""

import io
import re
import zipfile
from typing import Any

from biperc._reading.source.sheet_extent import column_number

Place = tuple[int, int]  # A row and a column, from 0.
Unseen = tuple[dict[Place, str], list[tuple[Place, Place]]]

UNSAVED = "#UNSAVED!"
_XLSX_SUSPECT = re.compile(rb"""t=["']e["']|(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)\s*(?!<(?:\w+:)?v>[^<])""")
_ODS_SUSPECT = re.compile(rb"-spanned=|formula=")
_ODS_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def _local(element: Any) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _parsed(content: bytes) -> Any:
    from defusedxml.ElementTree import fromstring

    return fromstring(content)


def _xlsx(archive: zipfile.ZipFile, name: str) -> Unseen:
    sheets = map(_local, _parsed(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"))
    [key] = (sheet["id"] for sheet in sheets if sheet["name"] == name)
    [target] = (
        link.get("Target")
        for link in _parsed(archive.read("xl/_rels/workbook.xml.rels"))
        if link.get("Id") == key
    )
    content, cells, row = archive.read(target[1:] if target.startswith("/") else f"xl/{target}"), {}, 0
    for line in _parsed(content).iterfind(".//{*}row") if _XLSX_SUSPECT.search(content) else ():
        row, column = int(line.get("r", row + 1)), 0
        for cell in line.iterfind("{*}c"):
            column = column_number(cell.get("r", "").rstrip("0123456789").encode()) or column + 1
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                cells[row - 1, column - 1] = value or "#VALUE!"
            elif cell.find("{*}f") is not None and not value and cell.get("t") not in ("str", "inlineStr"):
                cells[row - 1, column - 1] = UNSAVED
    return cells, []


def _ods_text(cell: Any, attributes: dict[str, str]) -> str | None:
    shown = "".join(cell.itertext()).strip()
    if "formula" not in attributes:
        return None
    return (
        shown
        if _ODS_ERROR.fullmatch(shown)
        else UNSAVED
        if not shown and len(cell) == 0 and "value-type" not in attributes
        else None
    )


def _ods(content: bytes, name: str) -> Unseen:
    cells, merged, row = dict[Place, str](), list[tuple[Place, Place]](), 0
    tables = _parsed(content).iterfind(".//{*}table") if _ODS_SUSPECT.search(content) else ()
    for line in (
        line
        for table in tables
        if _local(table).get("name") == name
        for line in table.iterfind(".//{*}table-row")
    ):
        column, height = 0, int(_local(line).get("number-rows-repeated", 1))
        for cell in line:
            attributes = _local(cell)
            width, *spans = (
                int(attributes.get(f"number-{key}", 1))
                for key in ("columns-repeated", "rows-spanned", "columns-spanned")
            )
            if spans != [1, 1]:
                merged.append(((row, column), (row + spans[0] - 1, column + spans[1] - 1)))
            if text := _ods_text(cell, attributes):
                cells |= {
                    (row + down, column + across): text for down in range(height) for across in range(width)
                }
            column += width
        row += height
    return cells, merged


def is_opendocument(data: bytes) -> bool:
    return data.startswith(b"PK") and "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()


def unseen_by_calamine(data: bytes, name: str) -> Unseen:
    """Such cells of one sheet as text, and the corners of its merged ranges."""
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive is not None and "xl/workbook.xml" in archive.namelist():
        return _xlsx(archive, name)
    if archive is not None and "content.xml" in archive.namelist():
        return _ods(archive.read("content.xml"), name)
    return {}, []


def first_year(data: bytes) -> int:
    """From which a workbook counts its days: 1900, or 1904 as Excel for the Mac long did."""
    if not data.startswith(b"PK"):
        # In .xls, the record Date1904 has the number 0x22 and two bytes, and CalcPrecision follows it.
        return 1904 if re.search(rb"\x22\0\x02\0\x01\0\x0e\0\x02\0", data) else 1900
    marks = {
        "xl/workbook.xml": rb"""date1904=["'](1|true)""",
        "xl/workbook.bin": rb"(?s)^.{0,400}?\x99\x01[\x0c-\x7f](.)",  # BrtWbProp, whose first bit says so.
        "content.xml": rb"""null-date [^>]*=["']1904""",
    }
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in set(marks).intersection(archive.namelist()):
            if found := re.search(marks[name], archive.read(name)):
                return 1904 if not name.endswith(".bin") or found[1][0] & 1 else 1900
    return 1900
