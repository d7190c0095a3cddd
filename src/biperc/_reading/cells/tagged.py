"""Bibliographies in which each line starts with a tag: Web of Science's plain text, RIS, and PubMed's.

A record is a row and a tag a column, whose repeated values are a list.
"""

import functools
import re
from collections.abc import Iterator

from biperc._reading.cells.nested import ID_MARK, named_type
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
_STARTS = {"wos": "PT", "ris": "TY", "medline": "PMID"}
# RIS has two tags for each of these, and an export may mix them.
_TITLES, _AUTHORS = ("TI", "T1"), ("AU", "A1")
_LISTS = frozenset((*_AUTHORS, "AF", "FAU", "KW", "CR", "MH", "OT"))
_IDS = ("UT", "PMID", "DO", "DI", "AN")
_NO_AUTHOR = re.compile(r"(?i)\[?(anonymous|anon\.?|no authors?( name)? (available|listed))\]?,?")
# MeSH stars a main topic, and puts qualifiers after slashes: "*Neoplasms/drug therapy/*genetics".
_QUALIFIED = re.compile(r"^\*|(/\*?[a-z][a-z &,]+)+$")

Record = dict[str, list[str]]


def _tagged_lines(data: bytes, kind: str) -> Iterator[tuple[int, str, str]]:
    """Each line's number, its tag, which is empty if it runs on from the last, and its text."""
    for number, line in enumerate(data.decode().split("\n"), 1):
        if match := _LINES[kind].fullmatch(line.lstrip("\ufeff").rstrip()):
            yield number, match[1].strip(), (match[2] or "").strip()
        elif line.strip():
            yield number, "", line.strip()


def _records(data: bytes, kind: str, reading: Reading) -> tuple[list[Record], list[int]]:
    records, lines, is_open, last = list[Record](), list[int](), False, ""
    for number, tag, text in _tagged_lines(data, kind):
        if tag == "ER":
            is_open = False
        elif tag and (kind != "wos" or tag not in _OUTSIDE_RECORDS):
            if is_open and tag == _STARTS[kind] and tag in records[-1]:
                reading.note_count(kind != "medline", "record", "with no ER at its end")
                is_open = False
            if not is_open:
                records.append({})
                lines.append(number)
            last, is_open = "AU" if (kind, tag) == ("ris", "A1") else tag, True
            records[-1].setdefault(last, []).append(text)
            records[-1].setdefault(tag, [])
        elif not tag and is_open and ((kind == "wos" and last in _A_VALUE_A_LINE) or last == "KW"):
            records[-1][last].append(text)
        elif not tag and is_open:
            records[-1][last][-1] += f" {text}"
    if is_open and kind != "medline":  # PubMed marks only a record's start.
        reading.fail(
            "the record that starts here has no ER at its end. The file may be cut off: export it again.",
            lines[-1],
        )
    return records, lines


def _tidy(records: list[Record], kind: str, reading: Reading) -> None:
    """No one is called [Anonymous], and a heading of MeSH is the same whatever qualifies it."""
    keywords = (word for record in records for word in record.get("KW", ()))
    headings = "MH" if kind == "medline" else "KW" if any("/*" in word for word in keywords) else None
    for record in records:
        for tag in {"AU", "AF", "FAU"}.intersection(record):
            named = [name for name in record[tag] if not _NO_AUTHOR.fullmatch(name)]
            reading.note_count(
                (len(record[tag]) - len(named)) * (tag == "AU"), "anonymous author", "left out"
            )
            record[tag] = named
        if headings in record:
            record[headings] = [_QUALIFIED.sub("", heading) for heading in record[headings]]


def _first(record: Record, *tags: str) -> str:
    return next((value for tag in tags for value in record.get(tag, ()) if value), "")


def _paper(record: Record) -> tuple[str, str] | None:
    """Its title, and what tells it from others of that title. Chapters can share their book's DOI."""
    title, key = _first(record, *_TITLES, "BTI"), _first(record, *_IDS)
    if not key and title:
        shown = ", ".join(filter(None, (_first(record, "AU"), _first(record, "PY", "Y1", "DP")[:4])))
        place = (_first(record, *tags) for tags in (("T2", "JO", "JF", "SO"), ("VL",), ("SP", "BP")))
        key = ID_MARK.join([shown or "no author", *place])
    return (title, ID_MARK.join((key, title))) if key else None


def _table(records: list[Record], lines: list[int], kind: str, tags: list[str]) -> Typed:
    def column(place: int) -> object:
        tag = tags[place]
        if tag in _TITLES:
            return pa.array(list(map(_paper, records)), named_type())
        cells = [record.get("AU" if tag in _AUTHORS else tag, []) for record in records]
        if kind == "wos" and tag in _SEMICOLON_LISTS:
            cells = [[part.strip() for value in values for part in value.split(";")] for values in cells]
        elif max(map(len, cells)) <= 1 and tag not in _LISTS:
            return text_column(["".join(values) for values in cells])
        return pa.array(cells, pa.large_list(pa.large_string()))

    table = Typed(tags, len(records), column, lines)
    table.under = functools.partial(_table, records, lines, kind)
    return table


def tagged_table(data: bytes, kind: str, reading: Reading) -> Typed:
    records, lines = _records(data, kind, reading)
    if not records:
        reading.fail("it has no record. Check that it is the right file, and was saved whole.")
    _tidy(records, kind, reading)
    tags = dict.fromkeys(tag for record in records for tag in record)
    sides = ["TI" if "TI" in tags or "T1" not in tags else "T1", "AU"]
    return _table(records, lines, kind, list(dict.fromkeys([*sides, *tags])))
