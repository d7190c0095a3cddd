"""JSON and JSON Lines. Numbers are kept as they are written."""

import functools
import itertools
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from biperc._reading.cells.json_frames import frame_columns
from biperc._reading.cells.nested import field_of, id_key, named_type, naming_key
from biperc._reading.cells.table import CellTable, Listed, Row, Sequel, text_column
from biperc._reading.cells.typed import Typed
from biperc._reading.names import choose_table
from biperc._reading.numerals import is_number
from biperc._reading.reading import Reading
from biperc._reading.source.sheet_extent import most_cells
from biperc._reading.source.streams import check_size
from biperc._reading.source.text import Block, numbered_lines
from biperc._system.late import pa


class Numeral(str):
    """A number as it is written. Only a graph's ids tell 1 from "1"."""

    __slots__ = ()


_decode = json.JSONDecoder(parse_int=Numeral, parse_float=Numeral, parse_constant=lambda _: None).decode
_MEMORY_A_BYTE = 8  # Python's objects are that much larger than their text.


def _refuse(error: Exception, reading: Reading, line: int | None = None) -> NoReturn:
    cause = getattr(error, "msg", "it is nested too deeply")
    reading.fail(
        f"it is not one JSON value ({cause}). Correct it, or fetch it again if it is cut off.",
        line or getattr(error, "lineno", None),
    )


def parse(data: bytes, reading: Reading) -> Any:
    check_size(_MEMORY_A_BYTE * len(data), None, reading)
    try:
        return _decode(data.decode())
    except (ValueError, RecursionError) as error:
        _refuse(error, reading)


def is_in_lines(first: Block) -> bool:
    """Whether a value ends on its first line, and is not all that the text has."""
    line = re.match(rb"((?:\s*#[^\n]*\n)*)\s*([\[{][^\n]*[\]}])[ \t]*\n\s*(\S?)", first.data)
    if line is None or not (line[1] or line[3] or not first.is_last):
        return False
    # An array of several lines can have a bracket at the end of its first, but a comma or an end follows it.
    return line[3] not in (b",", b"]", b"}")


def _parse_lines(blocks: Iterator[Block], reading: Reading) -> tuple[list[Any], list[int]]:
    records, lines, size = list[Any](), list[int](), 0
    for block in blocks:
        check_size(size := size + _MEMORY_A_BYTE * len(block.data), None, reading)
        for number, line in numbered_lines(block.data, "#", block.line):
            try:
                records.append(_decode(line))
            except (ValueError, RecursionError) as error:
                _refuse(error, reading, number)
            lines.append(number)
    return records, lines


def value_text(value: Any) -> str | None:
    """None for what is no single value. An object stands for its name."""
    if isinstance(value, dict) and (key := naming_key(value)):
        value = value[key]
    if isinstance(value, dict | list):
        return None
    text = json.dumps(value) if isinstance(value, bool) else value or ""
    return text.strip() if text.isascii() else text.encode(errors="backslashreplace").decode().strip()


def _items(values: list[Any]) -> Any | None:
    """Text; or, where there are objects with ids, names with those. None if some are no single value."""
    if None in (texts := list(map(value_text, values))):
        return None
    if not any(isinstance(value, dict) for value in values):
        return text_column(texts)
    keys = (id_key(value) if isinstance(value, dict) else None for value in values)
    ids = [key and value_text(value[key]) for key, value in zip(keys, values, strict=True)]
    return pa.array(zip(texts, ids, strict=True), named_type())


def _column(values: list[Any]) -> Any:
    """Single values, lists of them, or else a column of records, which no layout takes."""
    if not any(isinstance(value, list) for value in values):
        column = _items(values)
    else:
        lists = [value if isinstance(value, list) else [value] * bool(value) for value in values]
        items = _items([item for some in lists for item in some])
        offsets = [0, *itertools.accumulate(map(len, lists))]
        column = None if items is None else pa.LargeListArray.from_arrays(offsets, items)
    return pa.nulls(len(values), pa.struct([("", pa.null())])) if column is None else column


class _Objects(Typed):
    def __init__(self, records: list[dict[str, Any]], lines: Sequence[int], names: list[Any]) -> None:
        def values(place: int) -> list[Any]:
            return [record.get(names[place]) for record in records]

        super().__init__(names, len(records), lambda place: _column(values(place)), lines)
        self._values, self.under = values, functools.partial(_Objects, records, lines)

    def field(self, place: int, path: list[str]) -> Any | None:
        values = [field_of(value, path) for value in self._values(place)]
        return _column(values) if any(value is not None for value in values) else None


def records_table(records: list[Any], lines: Sequence[int], reading: Reading) -> CellTable:
    """Objects name their columns, and arrays are rows."""
    for record, line in zip(records, lines, strict=True):
        if not isinstance(record, dict | list) or type(record) is not type(records[0]):
            reading.fail(
                f"every {reading.unit} must be an object, or every one an array. Correct this one.", line
            )
    if not records:
        return Listed([])
    if isinstance(records[0], dict):
        names = list(dict.fromkeys(key for record in records for key in record))
        if len(names) * len(records) > most_cells(sum(map(len, records))):
            reading.fail(
                f"its {len(records):,} records have {len(names):,} different keys, and few in common. "
                "Give each the same keys, or save one mapping of names to lists."
            )
        return _Objects(records, lines, names)
    rows = [list(map(value_text, record)) for record in records]
    if any(None in row for row in rows):
        names = [""] * max(map(len, records))
        return Typed(
            names,
            len(rows),
            lambda at: _column([record[at] if at < len(record) else None for record in records]),
            lines,
        )
    return Listed([Row(line, cells) for line, cells in zip(lines, rows, strict=True) if any(cells)])  # type: ignore[arg-type]


def lines_table(first: Block, more: Iterator[Block], reading: Reading) -> CellTable:
    """JSON Lines. The keys in the first block are its columns."""
    table = records_table(*_parse_lines(iter([first]), reading), reading)
    own_under = table.under

    def later(names: list[Any] | None) -> Iterator[CellTable]:
        for block in more:
            records, lines = _parse_lines(iter([block]), reading)
            if not records:
                continue
            part = records_table(records, lines, reading)
            if (part.names is None) != (names is None):
                reading.fail("from here on its lines are of another kind. Save them apart.", lines[0])
            yield part.under(names) if part.under and names else part

    def whole() -> CellTable:
        return records_table(*_parse_lines(itertools.chain([first], more), reading), reading)

    def continued(start: CellTable) -> CellTable:
        start.sequel = Sequel(lambda: later(start.names), whole)
        start.under = own_under and (lambda names: continued(own_under(names)))
        return start

    return table if first.is_last else continued(table)


def _mapping_table(document: dict[str, Any], reading: Reading) -> CellTable:
    """Each key is a left vertex, with a list of right ones or a mapping of them to weights."""
    if all(isinstance(value, dict) for value in document.values()):
        triples = [(key, *entry) for key, weights in document.items() for entry in weights.items()]
        if not all(
            triple[2] is None or isinstance(triple[2], bool) or is_number(str(triple[2]))
            for triple in triples
        ):
            reading.fail(
                "it maps names to records. Save it as a list of records, or map each name to a list."
            )
        names, columns = ["left", "right", "weight"], [[triple[at] for triple in triples] for at in range(3)]
    else:
        names, columns = ["left", "right"], [list(document), [items or [] for items in document.values()]]
    return Typed(names, len(columns[0]), lambda place: _column(columns[place]))


def document_table(document: Any, reading: Reading) -> CellTable:
    if isinstance(document, dict) and reading.options.sheet is None and (columns := frame_columns(document)):
        reading.note("a data frame")
        document = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if isinstance(document, dict):
        lists = {key: value for key, value in document.items() if isinstance(value, list)}
        tables = [key for key, items in lists.items() if items and isinstance(items[0], dict | list)]
        # Lists of records under a few keys are tables. Under many, or with just names, they are neighbours.
        shapes = {tuple(lists[key][0]) for key in tables if isinstance(lists[key][0], dict)}
        if tables and (len(lists) == 1 or reading.options.sheet is not None or 2 * len(shapes) > len(lists)):
            document = lists[choose_table(tables, "table", reading)]
        elif all(value is None or isinstance(value, dict | list) for value in document.values()):
            return _mapping_table(document, reading)
        elif len(document) > 2 and not lists:
            return _mapping_table({key: [value] for key, value in document.items()}, reading)
        else:
            document = [document]
    if not isinstance(document, list):
        reading.fail("it is a single JSON value. Give a list of records, or a mapping to lists.")
    reading.unit = "record"
    return records_table(document, range(1, len(document) + 1), reading)
