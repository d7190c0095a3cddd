"""Reads the user's own labels for regions and findings: a table of `key, label`."""

import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

from biperc._errors import InputError, counted, quoted
from biperc._execution.notices import tell
from biperc._reading.cells.table import LongRow
from biperc._reading.cells.typed import cell_text
from biperc._reading.containers import open_table
from biperc._reading.reading import Reading, ReadOptions
from biperc._system.safe_text import FORMULA, some_of

_KEY = re.compile(r"[RF][0-9]+(@[0-9]+)?")
_LAYOUT = "Give it the columns key and label, with rows such as: R0,Families"


def _text(value: Any) -> str:
    """Without the apostrophe that our own CSV puts before a formula."""
    text = "" if value is None or value != value else cell_text(value).strip()
    return text[1:] if text.startswith("'") and re.match(FORMULA, text[1:]) else text


def _rows(source: Any, reading: Reading) -> Iterator[tuple[int | None, Any, Any]]:
    """Each row's line, key and label."""
    if isinstance(source, Mapping):
        yield from ((None, key, label) for key, label in source.items())
        return
    table = open_table(source, reading)
    if not (rows := table.evidence()):
        reading.fail(f"it has no rows. {_LAYOUT}")
    top = next((row for row in rows if {"key", "label"} <= set(map(str.lower, row.cells))), None)
    has_header, top = top is not None, top or rows[0]
    names = [cell.lower() for cell in top.cells]
    if not has_header and (table.names or len(names) != 2 or not _KEY.fullmatch(names[0].upper())):
        reading.fail(f"its first row is {quoted(', '.join(names))}. {_LAYOUT}")
    places = [names.index("key"), names.index("label")] if has_header else [0, 1]
    try:
        columns, lines = table.columns(top, places, len(names))
    except LongRow as error:
        problem = f"the row has more than the table's {len(names)} cells."
        reading.fail(f"{problem} Put quotes around a label that holds the separator.", error.args[0].line)
    cells = [column.to_pylist() for column in columns]
    for place, column in enumerate(places):
        if (objects := table.objects(column)) is not None:
            cells[place] = [None if at is None else objects[at] for at in cells[place]]
    yield from list(zip(lines, *cells, strict=True))[has_header and table.names is None :]


def _table(source: Any, reading: Reading) -> dict[str, str]:
    labels: dict[str, str] = {}
    for line, cell, value in _rows(source, reading):
        key, label = _text(cell).upper(), _text(value)
        if not key and not label:
            continue
        if not _KEY.fullmatch(key):
            reading.fail(
                f"{quoted(_text(cell))} is no key. Keys look like R0, F3 or F3@2; the summary lists them.",
                line,
            )
        if labels.setdefault(key, label) != label:
            reading.fail(f"{key} has two labels, {quoted(labels[key])} and {quoted(label)}. Keep one.", line)
    return labels


def with_labels(before: Mapping[str, str], source: Any, keys: list[str]) -> dict[str, str]:
    """The labels after a table has added to them. An empty label takes one away. `keys` are all there are."""
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "The labels"
    given = _table(source, Reading(name, ReadOptions()))
    known = {*keys, *before}
    if unknown := [key for key, label in given.items() if label and key not in known]:
        if not known.intersection(given):
            raise InputError(
                f"{name}: the result has none of its keys ({some_of(unknown, 5)}). "
                f"It has {some_of(keys, 8) or 'no region and no finding'}. "
                "Check that the labels are for this result."
            )
        tell(
            f"Check: {name} has {counted(len(unknown), 'key')} that the result lacks: {some_of(unknown, 8)}."
        )
    return {key: label for key, label in {**before, **given}.items() if label and key in known}
