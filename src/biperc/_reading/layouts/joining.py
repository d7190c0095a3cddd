"""Whether several files are parts of one table. Their columns are matched by name, never by position."""

import re
from collections.abc import Sequence
from typing import Any, NoReturn

from biperc._errors import counted, quoted
from biperc._reading.cells.table import CellTable, Row, text_column
from biperc._reading.cells.typed import Typed, stacked
from biperc._reading.names import folded, is_position
from biperc._reading.reading import Reading
from biperc._reading.source.packing import unpacked_name
from biperc._system.flags import flag

_MOST_SHOWN = 8


def _listed(names: Sequence[Any]) -> str:
    return ", ".join(map(quoted, names[:_MOST_SHOWN])) + ", ..." * (len(names) > _MOST_SHOWN)


def refuse_part(problem: str, reading: Reading, remedy: str = "") -> NoReturn:
    choice = (
        f"Name one file, or those of one table by a pattern such as 'sales-*', with {flag('--member')}"
        if "member" in reading.used
        else "Give just the files of one table"
    )
    reading.fail(f"{problem} {choice}{remedy and f', or {remedy}'}.")


def _sides_are_named(reading: Reading) -> bool:
    sides = reading.options.left, reading.options.right
    return all(column is not None and not is_position(column) and "*" not in str(column) for column in sides)


def matched_places(
    names: Sequence[Any], wanted: Sequence[int], first: str, own: Sequence[Any], reading: Reading
) -> dict[int, int]:
    """Where the `wanted` columns of the `first` file, which has these `names`, are among a file's `own`."""
    theirs, ours = ([folded(name) for name in some] for some in (names, own))
    if ours == theirs:
        return {place: place for place in wanted}
    lacking = [name for name in names if folded(name) not in ("", *ours)]
    extra = [name for name in own if folded(name) not in ("", *theirs)]
    unmatched = [names[at] for at in wanted if (ours.count(theirs[at]), theirs.count(theirs[at])) != (1, 1)]
    # An export gains columns over time. But one that also loses some is probably of something else.
    can_join = not unmatched and not (lacking and extra)
    if can_join and (_sides_are_named(reading) or not (lacking or extra)):
        reading.note_count(bool(lacking or extra), "file", "with more or fewer columns")
        return {place: ours.index(theirs[place]) for place in wanted}
    ways = [f"it lacks {_listed(lacking)}"] * bool(lacking) + [f"it has {_listed(extra)}"] * bool(extra)
    how = (
        ", and ".join(ways)
        or f"they are in another order, and {quoted(unmatched[0])} is no column's own name"
    )
    remedy = f"name the two sides with {flag('--left-column')} and {flag('--right-column')}"
    refuse_part(f"its columns differ from those of {quoted(first)}: {how}.", reading, remedy * can_join)


def header_among(rows: list[Row], names: Sequence[Any], first: str, reading: Reading) -> int:
    """Which of a file's first rows is its header: the first with all of the names, or else with most."""
    known = {folded(name) for name in names} - {""}
    counts = [len(known.intersection(map(folded, row.cells))) for row in rows]
    if not max(counts):
        refuse_part(
            f"it starts with {_listed(rows[0].cells)}, and {quoted(first)} has the header {_listed(names)}.",
            reading,
            "join them into one file if only the first has the header",
        )
    return counts.index(max(counts))


def _pattern(name: str) -> str:
    """A file's name without what numbers it among its kind: digits, a date, a hash, or the xaa of split."""
    return re.sub(r"[0-9a-f]*\d[0-9a-f]*|^x[a-z]{2,}$", "0", unpacked_name(name).rpartition("/")[2].lower())


def check_unnamed(width: int, first_width: int, first: str, reading: Reading) -> None:
    """With no header, only the files' own names can show that their columns mean the same."""
    if width != first_width:
        refuse_part(f"it has {counted(width, 'column')}, and {quoted(first)} has {first_width}.", reading)
    is_chosen = "member" not in reading.used or reading.options.member is not None
    if not is_chosen and _pattern(reading.part) != _pattern(first):
        refuse_part(f"neither a header nor its name shows that it goes with {quoted(first)}.", reading)


def _typed(table: CellTable) -> Typed:
    if isinstance(table, Typed):
        return table
    names, *body = (row.cells for row in table.rows()) if table.evidence() else [[]]
    return Typed(names, len(body), lambda at: text_column(["".join(cells[at : at + 1]) for cells in body]))


def one_table(parts: list[tuple[CellTable, Reading]]) -> CellTable:
    """Whole tables, one after another. If there are several, each opens with its header."""
    if len(parts) == 1:
        return parts[0][0]
    tables, first = [_typed(table) for table, _ in parts], parts[0][1].part
    if all(table.under for table in tables):
        names = list(dict.fromkeys(name for table in tables for name in table.names or ()))
        return stacked([_typed(table.under(names)) for table in tables if table.under])
    for table, (_, reading) in zip(tables, parts, strict=True):
        if sorted(map(str, table.names or ())) != sorted(map(str, tables[0].names or ())):
            reading.fail(f"its columns differ from those of {quoted(first)}. Give the parts of one table.")
    return stacked(tables)
