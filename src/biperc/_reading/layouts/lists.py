"""One left vertex a row: baskets, lists of neighbours, lists that name their vertex first, and GMT."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._reading.cells.table import LIST, RECORD, CellTable, Row, commonest, filled_width, text_column
from biperc._reading.edge_table import EdgeTable, Side
from biperc._reading.labels import encode
from biperc._reading.numerals import is_integer, is_number
from biperc._reading.reading import Reading
from biperc._reading.suspects import check_labels
from biperc._system.flags import flag
from biperc._system.late import pa

DOUBTFUL = "doubtful"
_SKIPPED = {"adjlist": 1, "gmt": 2}  # The cells before a row's items.
_FEWEST_ROWS = 5  # To tell anything from how labels recur.


def has_lists(rows: list[Row]) -> bool:
    return LIST in rows[-1].cells or RECORD in rows[-1].cells


def has_counts(rows: list[Row]) -> bool:
    items = [cell for row in rows for cell in row.cells[1:] if cell]
    return bool(items) and all(re.fullmatch(r".*[^\d:].*:[\d.]+|\d+:\d{1,4}(\.\d+)?", item) for item in items)


def _are_check_boxes(lists: list[list[str]]) -> bool:
    """A survey's answers: after the respondent, each column is empty or holds its one answer."""
    first, *columns = (set(cells) for cells in itertools.zip_longest(*lists or [[""]], fillvalue=""))
    answers = [answer for cells in columns for answer in cells if answer]
    one_each = all(len(cells - {""}) <= 1 for cells in columns) and len(set(answers)) == len(answers) > 2
    return (
        one_each
        and len(first) == len(lists) >= _FEWEST_ROWS
        and any("" in cells for cells in columns)
        and not any(map(is_number, answers))
    )


def _is_header(first: list[str], rest: list[list[str]]) -> bool:
    """Such as "Item 1, Item 2, ...": as wide as any row, with no cell that recurs."""
    later = {cell for cells in rest for cell in cells if not is_number(cell)}
    numbered = len({re.sub(r"\d+", "", cell) for cell in first[1:]}) == 1 and len(first) > 2
    digits = [re.sub(r"\D", "", cell) for cell in first[1:]]
    counting = all(digits) and all(int(b) == int(a) + 1 for a, b in itertools.pairwise(digits))
    wide = len(first) >= max(map(len, rest), default=0)
    return wide and (
        (numbered and counting and bool(later) and later.isdisjoint(first))
        or (all(first[1:]) and _are_check_boxes(rest))
    )


def _counts_first(lists: list[list[str]]) -> bool:
    return (
        len(lists) >= _FEWEST_ROWS
        and all(cells[0] == str(len(cells) - 1) for cells in lists)
        and not all(is_integer(cell) for cells in lists for cell in cells)
    )


def _numbered(lists: list[list[str]], suffix: str) -> str | None:
    width, share = commonest([len(cells) for cells in lists])
    if not (width > 4 or (share < 0.6 and max(map(len, lists)) > 3)):
        return None
    ascending = all(int(one) < int(two) for cells in lists for one, two in itertools.pairwise(cells))
    counting = len(lists) > 2 and all(
        int(two[0]) == int(one[0]) + 1 for one, two in itertools.pairwise(lists[:400])
    )
    if (ascending or (suffix == ".dat" and share < 0.6)) and not counting:
        return "baskets"
    return DOUBTFUL if share < 0.6 or ascending or width > 6 else None


def _by_vocabulary(lists: list[list[str]]) -> str | None:
    """In lists, a label can stand in any column. In a table of edges, each column has its own."""
    if len(lists) < _FEWEST_ROWS or max(map(len, lists)) < 3 or any("" in cells for cells in lists):
        return None
    columns: dict[str, set[int]] = {}
    for cells in lists:
        for place, cell in enumerate(cells):
            columns.setdefault(cell, set()).add(min(place, 3))
    later = [cell for cells in lists for cell in cells[2:] if not is_number(cell)]
    mixed = sum(len(columns[cell] - {0}) > 1 for cell in later)
    if len(later) < sum(len(cells[2:]) for cells in lists) / 2 or mixed < 0.3 * len(later):
        return None
    firsts = Counter(cells[0] for cells in lists)
    roaming = sum(count for cell, count in firsts.items() if len(columns[cell]) > 1)
    if roaming > len(lists) / 3:
        return "baskets"
    return "adjlist" if not roaming and len(firsts) > 0.9 * len(lists) else None


def evidence(rows: list[Row], suffix: str, header: bool | None) -> str | None:
    """The kind of lists that rows are, `DOUBTFUL`, or None if they are a table."""
    lists = [cells for row in rows if (cells := row.cells[: filled_width(row.cells)])]
    headed = bool(lists) and _is_header(lists[0], lists[1:])
    body = lists[bool(header) or headed :]
    if not body:
        return None
    if _counts_first(body):
        return "baskets"
    if _are_check_boxes(body):
        return "adjlist"
    share = commonest([len(cells) for cells in body])[1]
    if (
        not header
        and all(is_integer(cell) for cells in body for cell in cells)
        and (kind := _numbered(body, suffix))
    ):
        return kind
    if (headed or (share < 0.8 and not header)) and (kind := _by_vocabulary(body)):
        return kind
    longer = sum(len(cells) > len(lists[0]) for cells in lists)
    ragged = share < 0.6 and len({len(cells) for cells in lists}) > 2 and longer > 1
    return DOUBTFUL if not header and (ragged or (has_counts(rows) and max(map(len, lists)) > 2)) else None


def starts_at_once(rows: list[Row], suffix: str) -> bool:
    """Whether the first row is a basket like the others, however much it looks like a title."""
    later = {cell for row in rows[1:] for cell in row.cells}
    return later.issuperset(rows[0].cells) and evidence(rows, suffix, None) in ("baskets", "adjlist")


def _preamble(table: CellTable, rows: list[Row], layout: str, reading: Reading) -> tuple[bool, int]:
    """Whether there is a header, and how many cells of a row come before its items."""
    reading.used.add("header")
    lists = [row.cells[: filled_width(row.cells)] or [""] for row in rows]
    header = True if table.names is not None else reading.options.header
    if header is None:
        header = _is_header(lists[0], lists[1:])
    later = Counter(cell for row in lists for cell in row)
    strangers = sum(itertools.takewhile(bool, (all(later[cell] == 1 for cell in row) for row in lists)))
    if not header and layout == "baskets" and strangers and later.total() > 2 * len(later):
        reading.doubt(
            f"nothing in its first row occurs again. If that is a title or a header, use "
            f"{flag('--skip-rows', rows[strangers - 1].line)}."
        )
    if header:
        reading.count("heading", len(rows[0].cells))
        if table.names is None:
            reading.note(f"header on {reading.unit} {rows[0].line}")
    if layout == "baskets" and _counts_first(lists[header:]):
        reading.note("the first column, which counts each row's items, left out")
        return header, 1
    return header, _SKIPPED.get(layout, 0)


def row_labels(numbers: Array, reading: Reading) -> Any:
    """For rows that have only their numbers. Among several files, each file's name comes first."""
    return (
        text_column([f"{reading.part}:{number}" for number in numbers]) if reading.part else pa.array(numbers)
    )


def _owners(
    layout: str, firsts: list[str], lines: list[int], before: int, reading: Reading
) -> tuple[Array, Array]:
    """So many rows came `before` these."""
    if layout in _SKIPPED:
        names = [first.removesuffix(":").strip() if layout == "adjlist" else first for first in firsts]
        if "" in names:
            reading.fail(
                "the row has no vertex before its neighbours. Name it, or use "
                f"{flag('--input-format', 'baskets')}.",
                lines[names.index("")],
            )
        reading.note("each row's first cell is the left vertex")
        reading.count("label", len(names))
        return encode(text_column(names), True)
    reading.note(
        f"each row is a left vertex, numbered from {int(layout != 'adj')} "
        f"({flag('--input-format', 'adjlist')} if rows start with its name)"
    )
    # In a list of neighbours a blank line is a vertex too, so there the line gives the number.
    numbers = np.array(lines, np.int64) - 1 if layout == "adj" else before + np.arange(1, len(lines) + 1)
    return encode(row_labels(numbers, reading), True) if reading.part else (numbers, np.arange(len(lines)))


def _edge_table(
    rows: Iterable[Row], layout: str, skipped: int, before: int, reading: Reading
) -> tuple[EdgeTable, int]:
    """And how many rows gave it."""
    firsts, items, lines, sizes, cells_seen = list[str](), list[str](), list[int](), list[int](), 0
    for line, cells in rows:
        listed = [cell for cell in cells[skipped:] if cell]
        items += listed
        firsts.append(cells[0])
        lines.append(line)
        sizes.append(len(listed))
        cells_seen += max(len(cells), skipped)
    reading.count("edge", len(items))
    reading.count("empty", cells_seen - len(items) - skipped * len(lines))
    reading.count("left out: a description or a count", (skipped - (layout in _SKIPPED)) * len(lines))
    left, places = _owners(layout, firsts, lines, before, reading)
    found = EdgeTable(
        [Side(left, np.repeat(places, sizes)), text_column(items)],
        line_of=np.repeat(lines, sizes).item,
        origins=np.repeat(starts_of(np.array(sizes, np.int64))[:-1], sizes),
        checks=[lambda graph: check_labels(graph, reading, named_left=layout == "adjlist")],
    )
    return found, len(lines)


def read_lists(table: CellTable, rows: list[Row], layout: str, reading: Reading) -> Iterator[EdgeTable]:
    (header, skipped), done = _preamble(table, rows, layout, reading), 0
    if reading.options.count_separator is None and layout != "gmt" and has_counts(rows[header:]):
        reading.doubt(
            f"every item ends in a colon and a number. {flag('--count-separator', ':')} reads that as "
            "its count."
        )
    for block in itertools.chain([table], table.later_blocks()):
        if block is table:
            below = itertools.islice(table.rows_from(rows[0].line), header, None)
        else:
            below = itertools.islice(block.rows(), block.names is not None, None)
        found, count = _edge_table(below, layout, skipped, done, reading)
        done += count
        block.finish()
        yield found
