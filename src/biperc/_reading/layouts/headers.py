"""Works out what a grid of cells is: where it starts, and whether it has a header."""

import itertools
import re
from typing import Any

from biperc._errors import quoted
from biperc._reading.cells.table import Row, commonest, filled_width
from biperc._reading.layouts.headings import words_of
from biperc._reading.layouts.plain_edges import Numbered, lone_edges
from biperc._reading.names import columns_named, find_name, is_position
from biperc._reading.numerals import is_number
from biperc._reading.reading import Reading
from biperc._reading.source.text import MISSING
from biperc._system.late import pc

_USUAL_NAMES = """
account actor affiliation article artist attribute author basket board book buyer category character
client club code col column company compound count country customer date destination director disease doc
document drug dst event film from gene group host id index invoice item key keyword label language left
member movie name node number object order organisation organization paper parasite person plant
pollinator product project protein quantity rating reader repo right row score site sku song source
species src student symbol tag target term time timestamp title to topic track transaction type user
value vertex weight woman women word animal bill disorder donor employee genre import insect module pathway
prey sample skill visit visitor vote
"""
_HEADER_WORDS = frozenset(_USUAL_NAMES.split())
_MOST_TITLE_ROWS, _WORDS_OVER_NUMBERS = 30, 4


def is_header_word(cell: str) -> bool:
    words = words_of(cell)
    known = [word in _HEADER_WORDS or re.sub("(id|s)$", "", word) in _HEADER_WORDS for word in words]
    return bool(known) and (all(known) or words[-1] in ("id", "name"))


def is_usual_header(cells: list[str]) -> bool:
    """Whether the cells are such as columns are often named."""
    named = [is_header_word(cell) for cell in cells if cell]
    return sum(named) > 1 or all(named) or [cell.lower() for cell in cells[:2]] == ["u", "v"]


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)


def _count_up(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if is_position(cell)]
    return len(numbers) == _WORDS_OVER_NUMBERS and numbers == sorted(set(numbers))


def names_asked(reading: Reading) -> list[str]:
    options = reading.options
    asked = (options.left, options.right, options.weight, *columns_named(reading))
    texts = [str(column) for column in asked if column is not None]
    return [text for text in texts if not all(map(is_position, text.split("+")))]


def _has_name(row: Row, name: str) -> bool:
    return bool(find_name(row.cells, name)) or all(find_name(row.cells, part) for part in name.split("+"))


def _is_title(row: Row, below: Row, width: int, blank_separated: bool, reading: Reading) -> bool:
    """A title is words in another shape than the table's. A bare label is a broken edge instead."""
    filled = [cell for cell in row.cells if cell]
    spaced = below.line > row.line + 1
    if not row.cells[0]:
        return len(filled) == 1 and " " in filled[0] and width > 5 and not below.cells[0]
    if all(map(is_number, filled)) or width < 2:
        return False
    over_header = reading.options.header or not below.cells[0] or any(map(is_header_word, below.cells))
    if blank_separated and len(filled) > 1:
        # One cell too many may be a name with a blank in it, and one too few a matrix with no corner.
        return abs(len(filled) - width) > 1 or (len(filled) > width and bool(spaced or over_header))
    return len(filled) == 1 and bool(
        " " in filled[0] or spaced or over_header or filled_width(below.cells) == 1
    )


def _is_title_in_cells(rows: list[Row]) -> bool:
    """A title with the separator in it looks like a row, but then a usual header follows it."""
    if len(rows) < 3 or rows[0].cells == rows[1].cells or filled_width(rows[1].cells) < 2:
        return False
    later = {cell for row in rows[2:] for cell in row.cells[:2]}
    new = later.isdisjoint(cell for row in rows[:2] for cell in row.cells if cell)
    return (
        new
        and not any(map(str.isdigit, "".join(rows[1].cells)))
        and all(map(is_header_word, rows[1].cells[:2]))
        and not is_usual_header(rows[0].cells)
    )


def drop_titles(rows: list[Row], blank_separated: bool, reading: Reading) -> list[Row]:
    """Leave out the rows above the table. Where columns are asked for by name, it starts at those names."""
    top, asked = rows[: _MOST_TITLE_ROWS + 1], names_asked(reading)
    start = next(
        (n for n, row in enumerate(top) if asked and all(_has_name(row, name) for name in asked)), None
    )
    if start is None:
        width, share = commonest([filled_width(row.cells) for row in rows[1:]])
        width = 0 if blank_separated and share < 0.6 else width
        titles = (_is_title(*pair, width, blank_separated, reading) for pair in itertools.pairwise(top))
        start = sum(itertools.takewhile(bool, titles))
        start += reading.options.header is not False and _is_title_in_cells(rows[start:])
    if start:
        more = f" with {start - 1} more" if start > 1 else ""
        reading.note(f"title {quoted(' '.join(rows[0].cells).strip(), 30)} skipped{more}")
    reading.count("left out: a title", sum(len(row.cells) for row in rows[:start]))
    return rows[start:]


def header_by_sample(rows: list[Row], reading: Reading) -> bool | None:
    """Whether the first row is a header, where the options or the first rows settle it."""
    reading.used.add("header")
    if reading.options.header is not None:
        return reading.options.header
    first, body = rows[0].cells, [row.cells for row in rows[1:] if row.cells != rows[0].cells]
    if names_asked(reading):
        return True
    if body and is_usual_header(first) and all(len(cells) == len(first) + 1 for cells in body):
        return True
    if all(is_number(cell) or cell.lower() in MISSING for cell in first if cell):
        return first[:3] == ["", "0", "1"]
    columns = [[cell for cell in column if cell] for column in itertools.zip_longest(*body, fillvalue="")]
    # A label that is no number is just a label, but among weights or dates it is a flaw.
    shares = [sum(map(is_number, column)) / max(len(column), 1) for column in columns]
    over_numbers = [share >= (1 if place < 2 else 0.5) for place, share in enumerate(shares)]
    pairs = list(zip(first, columns, over_numbers, strict=False))
    words = [
        cell for cell, _, numbers in pairs if numbers and cell.lower() not in MISSING and cell[:1].isalpha()
    ]
    if len(words) >= _WORDS_OVER_NUMBERS:  # Then a heading such as 2024 is no sign of data.
        return True
    if is_header_word(first[0]) and _count_up(first[-_WORDS_OVER_NUMBERS:]):
        return True  # Such as the numbers of votes.
    if any(numbers and is_number(cell) for cell, _, numbers in pairs):
        return False
    if any(cell in column for cell, column, _ in pairs[:2]):
        return False
    if any(numbers and cell and not any(map(str.isdigit, cell)) for cell, _, numbers in pairs):
        return True
    if any(_shape(cell) != cell and _shape(cell) in map(_shape, column) for cell, column, _ in pairs):
        return False
    row_names = len(first) > 2 and not first[0]
    return True if is_usual_header(first) or any(over_numbers) or row_names else None


def _lone_edges(columns: list[Any]) -> int | None:
    """As `plain_edges.lone_edges`."""
    columns = [pc.utf8_trim_whitespace(pc.fill_null(column, "")) for column in columns]
    if any(pc.any(pc.equal(column[1:], column[0])).as_py() for column in columns):
        return None
    single = []
    for column in columns:
        counts = pc.value_counts(column)
        single.append(pc.is_in(column, counts.field("values").filter(pc.equal(counts.field("counts"), 1))))
    return pc.sum(pc.and_(*single)).as_py()


def header_by_columns(first: Row, columns: list[Any]) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether that is certain, from the two whole columns.

    A header's cells do not recur. An edge between two vertices that have no other is like that too, so
    the answer follows whether the graph has more such edges.
    """
    lone = (lone_edges if isinstance(columns[0], Numbered) else _lone_edges)(columns)
    if lone is None:
        return False, True
    wordy = any(map(is_header_word, first.cells))
    return wordy or (len(columns[0]) > 20 and lone - 1 < 0.01 * len(columns[0])), False
