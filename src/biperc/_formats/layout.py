"""Works out what a grid of cells is: where it starts, whether it has a header, and whether it is a matrix."""

import itertools
import re
from typing import Any

import pyarrow.compute as pc

from biperc._errors import quoted
from biperc._formats.delimited import Row, commonest, filled_width
from biperc._formats.edges import find_name, is_position
from biperc._formats.reading import Reading
from biperc._formats.text import is_integer, is_number, to_number

YES = frozenset({"x", "true", "yes", "y", "t", "✓"})
NO = frozenset({"", "false", "no", "n", "f", ".", "-"})

_USUAL_NAMES = """
account actor affiliation article artist attribute author basket board book buyer category character
client club code col column company compound count country customer date destination director disease doc
document drug dst event film from gene group host id index invoice item key keyword label language left
member movie name node number object order organisation organization paper parasite person plant
pollinator product project protein quantity rating reader repo right row score site sku song source
species src student symbol tag target term time timestamp title to topic track transaction type user
value vertex weight woman women word
"""
_HEADER_WORDS = frozenset(_USUAL_NAMES.split())
_MOST_TITLE_ROWS = 30


def _is_header_word(cell: str) -> bool:
    parts = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", cell)
    known = [
        part.lower() in _HEADER_WORDS or re.sub("(id|s)$", "", part.lower()) in _HEADER_WORDS
        for part in parts
    ]
    return bool(known) and (all(known) or parts[-1].lower() in ("id", "name"))


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)


def names_asked(reading: Reading) -> list[str]:
    options = reading.options
    return [
        str(own)
        for own in (options.left, options.right, options.weight)
        if own is not None and not is_position(own)
    ]


def drop_titles(rows: list[Row], blank_separated: bool, reading: Reading) -> list[Row]:
    """Leave out the rows above the table."""
    start = 0
    if asked := names_asked(reading):
        holders = (
            place
            for place, row in enumerate(rows[:_MOST_TITLE_ROWS])
            if all(find_name(row.cells, own) for own in asked)
        )
        start = next(holders, 0)
    width, share = commonest([filled_width(row.cells) for row in rows[1:]])
    while not (
        asked and start and rows[start - 1 :] and all(find_name(rows[start].cells, own) for own in asked)
    ) and start < min(len(rows) - 1, _MOST_TITLE_ROWS):
        cells, below = rows[start].cells, rows[start + 1].cells
        filled = [cell for cell in cells if cell]
        prose = not all(map(is_number, filled)) and cells[0] != ""
        spaced = rows[start + 1].line > rows[start].line + 1
        if blank_separated:
            title = (
                share > 0.6
                and prose
                and (
                    len(filled) > width + 1
                    or (
                        len(filled) != width
                        and (spaced or not is_number(filled[-1]))
                        and len(filled) != width - 1
                    )
                )
            )
        else:
            title = (
                width > 1
                and prose
                and len(filled) == 1
                and (
                    " " in filled[0]
                    or spaced
                    or reading.options.header
                    or any(map(_is_header_word, below))
                    or filled_width(below) == 1
                )
            )
        if not title:
            break
        start += 1
    if start:
        reading.note(
            f"title {quoted(' '.join(rows[0].cells).strip(), 30)} skipped"
            + (f" with {start - 1} more" if start > 1 else "")
        )
    return rows[start:]


def header_by_sample(rows: list[Row], reading: Reading) -> bool | None:
    """Whether the first row is a header, where the options or the first rows settle it."""
    reading.used.add("header")
    if reading.options.header is not None:
        return reading.options.header
    first, body = rows[0].cells, [row.cells for row in rows[1:] if row.cells != rows[0].cells]
    if names_asked(reading):
        return True
    if all(is_number(cell) for cell in first if cell):
        return first[:3] == ["", "0", "1"]
    columns = [[cell for cell in column if cell] for column in itertools.zip_longest(*body, fillvalue="")]
    over_numbers = [bool(column) and all(map(is_number, column)) for column in columns]
    pairs = list(zip(first, columns, over_numbers, strict=False))
    if any(numbers and is_number(cell) for cell, _, numbers in pairs):
        return False
    if any(cell in column for cell, column, _ in pairs[:2]):
        return False
    if any(numbers and cell and not any(map(str.isdigit, cell)) for cell, _, numbers in pairs):
        return True
    if any(_shape(cell) != cell and _shape(cell) in map(_shape, column) for cell, column, _ in pairs):
        return False
    named = [_is_header_word(cell) for cell in first if cell]
    return (
        True
        if all(named) or sum(named) > 1 or any(over_numbers) or (len(first) > 2 and not first[0])
        else None
    )


def header_by_columns(first: Row, columns: list[Any]) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether that is certain, from the two whole columns.

    A header's cells do not recur. An edge between two vertices that have no other is like that too, so
    the answer follows whether the graph has more such edges.
    """
    columns = [pc.utf8_trim_whitespace(column) for column in columns]
    if any(pc.any(pc.equal(column[1:], column[0])).as_py() for column in columns):
        return False, True
    single = []
    for column in columns:
        counts = pc.value_counts(column)
        single.append(pc.is_in(column, counts.field("values").filter(pc.equal(counts.field("counts"), 1))))
    others = pc.sum(pc.and_(*single)).as_py() - 1
    wordy = any(map(_is_header_word, first.cells))
    return wordy or (len(columns[0]) > 20 and others < 0.01 * len(columns[0])), False


def matrix_evidence(rows: list[Row]) -> bool | None:
    """Whether rows are a biadjacency matrix rather than edges; None if both are plausible."""
    top, body = rows[0].cells, [row.cells for row in rows[1:]]
    width = commonest([len(cells) for cells in body or [top]])[0]
    cells = [cell.lower() for own in body for cell in own[1:]]
    if (
        width < 3
        or not body
        or not all(cell in YES or cell in NO or cell == "na" or is_number(cell) for cell in cells)
    ):
        return False
    if all(cell in ("0", "1") for own in (top, *body) for cell in own if cell):
        return True
    names = [own[0] for own in body]
    absent = sum(cell in NO or to_number(cell) == 0 for cell in cells) / max(len(cells), 1)
    binary = all(cell in YES or cell in NO or to_number(cell) in (0, 1) for cell in cells)
    all_numbers = all(is_number(cell) for cell in top if cell)
    if (
        not top[0] or len(top) == width - 1
    ):  # An empty corner; but pandas and R number an edge list's rows so.
        numbered = names in ([str(n + first) for n in range(len(names))] for first in (0, 1))
        return True if binary or not numbered else None if absent > 0.3 else False
    if binary and not all_numbers and all(name in ("0", "1") for name in names):
        return True  # Column names, and no row names.
    if len(set(names)) < 0.9 * len(names):
        return None if width > 3 and absent > 0.3 and (binary or all_numbers) else False
    if all(is_number(cell) or cell.lower() in YES | NO for cell in top[1:]) and width < 6:
        return None if binary and width > 3 else False  # No header: a column of labels and some numbers.
    if width > 3 and (binary or absent > 0.3):
        return True
    return None if binary or absent > 0.3 or (width > 5 and not any(map(_is_header_word, top[1:]))) else False


def basket_evidence(rows: list[Row], suffix: str) -> bool | None:
    """Whether rows are baskets rather than edges; None if they are too ragged or wide to tell."""
    lists = [row.cells[: filled_width(row.cells)] for row in rows]
    width, share = commonest([len(cells) for cells in lists])
    if all(is_integer(cell) for cells in lists for cell in cells):
        ascending = all(int(one) < int(two) for cells in lists for one, two in itertools.pairwise(cells))
        counting = len(lists) > 2 and all(
            int(two[0]) == int(one[0]) + 1 for one, two in itertools.pairwise(lists)
        )
        if width > 4 or (share < 0.6 and max(map(len, lists)) > 3):
            sure = (ascending or (suffix == ".dat" and share < 0.6)) and not counting
            return True if sure else None if share < 0.6 or ascending or width > 6 else False
    longer = sum(len(cells) > len(lists[0]) for cells in lists)
    return None if share < 0.6 and len({len(cells) for cells in lists}) > 2 and longer > 1 else False
