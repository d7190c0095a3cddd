"""Bibliographies in which each line starts with a tag: Web of Science's plain text, RIS, and PubMed's.

A record is a row and a tag a column, whose repeated values are a list.
"""

import functools
import re

from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import Typed
from biperc._reading.reading import Reading
from biperc._system.late import pa

_LINES = {
    "wos": re.compile(r"([A-Z][A-Z0-9])(?: (.*))?"),
    "ris": re.compile(r"([A-Z][A-Z0-9])\s\s?[-–](?:\s(.*))?"),  # A word processor changes blanks and dashes.
    "medline": re.compile(r"([A-Z][A-Z0-9 ]{3})-(?: (.*))?"),
}
_OUTSIDE_RECORDS = ("FN", "VR", "EF")
# In Web of Science a line that runs on is the next value for these, and more of the same text for any other.
_A_VALUE_A_LINE = frozenset(("AU", "AF", "BA", "BF", "BE", "CA", "GP", "CR", "C1"))
_SEMICOLON_LISTS = frozenset(("DE", "ID", "WC", "SC", "C3", "EM"))
_USUAL_SIDES = (("TI", "T1"), ("AU", "A1"))

Record = dict[str, list[str]]


def _records(data: bytes, kind: str, reading: Reading) -> tuple[list[Record], list[int]]:
    records, lines, record, tag = list[Record](), list[int](), Record(), ""
    for number, line in enumerate(data.decode().split("\n"), 1):
        if match := _LINES[kind].fullmatch(line.lstrip("\ufeff").rstrip()):
            tag = match[1].strip()
            if tag in ("ER", "PMID"):  # PubMed marks a record's start, and the others its end.
                records += [record] * bool(record)
                record = {}
            if tag != "ER" and (kind != "wos" or tag not in _OUTSIDE_RECORDS):
                lines += [number] * (not record)
                record.setdefault(tag, []).append((match[2] or "").strip())
        elif line.strip() and record:
            if (kind == "wos" and tag in _A_VALUE_A_LINE) or tag == "KW":
                record[tag].append(line.strip())
            else:
                record[tag][-1] += f" {line.strip()}"
    if kind == "medline":
        return records + [record] * bool(record), lines
    if record:
        reading.fail(
            "the record that starts here has no ER at its end. The file may be cut off: export it again.",
            lines[-1],
        )
    return records, lines


def _table(records: list[Record], lines: list[int], kind: str, tags: list[str]) -> Typed:
    def column(place: int) -> object:
        cells = [record.get(tags[place], []) for record in records]
        if kind == "wos" and tags[place] in _SEMICOLON_LISTS:
            cells = [[part.strip() for value in values for part in value.split(";")] for values in cells]
        elif max(map(len, cells)) <= 1 and tags[place] not in ("AU", "A1", "KW", "CR"):
            return text_column(["".join(values) for values in cells])
        return pa.array(cells, pa.large_list(pa.large_string()))

    table = Typed(tags, len(records), column, lines)
    table.under = functools.partial(_table, records, lines, kind)
    return table


def tagged_table(data: bytes, kind: str, reading: Reading) -> Typed:
    records, lines = _records(data, kind, reading)
    if not records:
        reading.fail("it has no record. Check that it is the right file, and was saved whole.")
    tags = list(dict.fromkeys(tag for record in records for tag in record))
    first = [tag for usual in _USUAL_SIDES for tag in [tag for tag in usual if tag in tags][:1]]
    return _table(records, lines, kind, first + [tag for tag in tags if tag not in first])
