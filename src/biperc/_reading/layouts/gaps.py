"""What leaving out the incomplete rows would cost, where that is more than a few stray rows."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from biperc._errors import quoted
from biperc._reading.cells.table import LIST, Row
from biperc._reading.dates import looks_like_a_time
from biperc._reading.layouts.column_ranking import MOST_JUDGED, cells_of
from biperc._reading.layouts.edge_columns import column_word, shown_column
from biperc._reading.layouts.headings import words_of
from biperc._system.flags import flag

_PERIODS = {
    "year",
    "season",
    "month",
    "term",
    "semester",
    "quarter",
    "congress",
    "session",
    "wave",
    "period",
    "edition",
}
_FEWEST_ROWS = 8  # Of a sample, to speak for most rows or for a period.


class Loss(NamedTuple):
    problem: str  # Such as "'jury' is empty in most rows".
    condition: str  # The option that keeps just the other rows.


def _periods(name: Any, cells: list[str]) -> list[str] | None:
    """Each row's season, or the year of its date."""
    if not _PERIODS.isdisjoint(words_of(str(name))):
        return cells
    if not all(map(looks_like_a_time, filter(None, cells[:20]))):
        return None
    return ["".join(re.findall(r"\b(?:19|20)\d\d\b", cell)[:1]) for cell in cells]


def _empty_period(names: Sequence[Any], body: Sequence[Row], empty: list[bool]) -> str | None:
    for place, name in enumerate(names[:MOST_JUDGED]):
        if (periods := _periods(name, cells_of(body, place))) is None:
            continue
        filled = {period for period, is_empty in zip(periods, empty, strict=True) if not is_empty}
        lost = Counter(period for period in periods if period and period not in filled)
        if lost and lost.most_common(1)[0][1] >= _FEWEST_ROWS:
            more = f" and {len(lost) - 1} more" * (len(lost) > 1)
            return f"the rows with {quoted(min(lost))}{more} in {quoted(name)}"
    return None


def loss_in(
    names: Sequence[Any] | None, places: Sequence[int], body: Sequence[Row], marks: Sequence[str] = ()
) -> Loss | None:
    """Of the first of some columns in which it is heavy. `marks` stand for an empty cell too."""
    for place in places:
        cells = cells_of(body, place)
        empty = [not cell or cell in marks for cell in cells]
        if LIST in cells or sum(empty) < _FEWEST_ROWS or all(empty):
            continue
        rows = "most rows" if 2 * sum(empty) > len(empty) else _empty_period(names or [], body, empty)
        if rows:
            condition = flag("--where", f"{column_word(names, place)}!=")
            return Loss(f"{shown_column(names, place)} is empty in {rows}", condition)
    return None
