"""Columns that are the slots of one list, such as Symptom_1 to Symptom_17. One alone is only a part of it."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from biperc._reading.cells.table import LIST, Row
from biperc._reading.layouts.column_ranking import MOST_JUDGED, cells_of
from biperc._reading.layouts.made_columns import matching_places
from biperc._reading.numerals import is_number

_FEWEST_VALUES = 4  # With fewer, the columns are a matrix of answers.


class Siblings(NamedTuple):
    pattern: str
    places: list[int]


def _are_one_list(places: list[int], body: Sequence[Row]) -> bool:
    """Its items come in any slot, or it fills the slots from the first."""
    columns = [cells_of(body, place) for place in places]
    first, later = set(columns[0]) - {""}, {cell for cells in columns[1:] for cell in cells} - {""}
    rows = [list(filter(None, cells)) for cells in zip(*columns, strict=True)]
    repeating = sum(len(set(cells)) < len(cells) for cells in rows)
    if not later or len(first | later) < _FEWEST_VALUES or 4 * repeating > len(rows):
        return False
    filled = [sum(map(bool, cells)) for cells in columns]
    thins_out = filled == sorted(filled, reverse=True) and filled[-1] < filled[0]
    shares_values = 10 * len(first & later) >= min(len(first), len(later))
    if all(map(is_number, first | later)):
        return shares_values and thins_out
    return shares_values or (thins_out and len(places) > 2)


def siblings_in(names: Sequence[Any] | None, body: Sequence[Row]) -> dict[int, Siblings]:
    """For each column that is a slot of a list."""
    found, tried = dict[int, Siblings](), {"*"}
    for name in map(str, (names or ())[:MOST_JUDGED]):
        patterns = (
            f"{name[: number.start()]}*{name[number.end() :]}" for number in re.finditer(r"\d+", name)
        )
        for pattern in (pattern for pattern in patterns if pattern not in tried):
            tried.add(pattern)
            places = matching_places(names or (), pattern)
            if len(places) > 1 and _are_one_list(places, body):
                found = dict.fromkeys(places, Siblings(pattern, places)) | found
    return found


def as_lists(body: Sequence[Row], siblings: dict[int, Siblings]) -> Sequence[Row]:
    """For the ranking: the first slot of each list stands for all of it, and the others are empty."""
    marks = {place: LIST if place == family.places[0] else "" for place, family in siblings.items()}
    if not marks:
        return body
    return [Row(line, [marks.get(place, cell) for place, cell in enumerate(cells)]) for line, cells in body]
