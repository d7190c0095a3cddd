"""Ranks the pairs of a table's columns as its two sides, from a sample of their values and their headings.

A side repeats, is no constant, row id, date, measure or free text, and does not follow from the other side.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from biperc._reading.cells.table import Row
from biperc._reading.layouts.headers import is_header_word
from biperc._reading.source.text import MISSING, is_number

MOST_JUDGED = 300  # Later columns are a side only if they are asked for.
_BEST_COLUMNS = 8
_MANY_VALUES = 200  # More make a column no likelier to be a side.
_FEWEST_TO_TELL = 8
_QUANTITY = re.compile(
    r"\b(weight|rating|score|value|counts?|freq\w*|visits|quantity|qty|amount|abund\w*|stars|votes|n|w|age|price|"
    r"cost|total|sum|size|length|duration|clicks?|views|likes|helpful|day|week|month|year|date|time\w*|ts|pos\w*|"
    r"start|end|lat\w*|lon\w*|index|rank|num)\b"
)
_IDENTIFIER = re.compile(r"(id|ids|code|key|uuid|accession|barcode)$")
_MOMENT = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\w{1,3}[-/.]\d{2,4}\b|.*\b\d\d?:\d\d\b|\w{3,9}\.? \d\d?, \d{4}"
)
_LISTING = re.compile(r"\[…\]|\[.*,.*\]|\{.*,.*\}|c\(.*\)|.*\w ?[|;] ?\w.*")
_TRUTHS = {"true", "false", "yes", "no", "t", "f", "y", "n", "0", "1"}


class Profile(NamedTuple):
    cells: list[str]
    merit: float  # 0 for a column that is no side.
    lists: bool


class Ranked(NamedTuple):
    merit: float
    left: int
    right: int


def cells_of(body: Sequence[Row], place: int) -> list[str]:
    return [row.cells[place] if place < len(row.cells) else "" for row in body]


def _profile(name: str, cells: list[str]) -> Profile:
    counts = Counter(cell for cell in cells if cell and cell.lower() not in MISSING)
    some, filled = list(counts)[:_MANY_VALUES], counts.total()
    words = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)).lower()

    def share(test: Any) -> float:
        return sum(map(bool, map(test, some))) / max(len(some), 1)

    an_id, numeric, length = (
        bool(_IDENTIFIER.search(words)),
        share(is_number) > 0.9,
        share(lambda cell: cell.count(" ") > 9),
    )
    if share(_LISTING.fullmatch) > 0.3 and share(lambda cell: ". " in cell) < 0.2:
        return Profile(
            cells, math.log(_MANY_VALUES if "[…]" in counts else min(len(counts), _MANY_VALUES)), True
        )
    measure = (
        numeric
        and not an_id
        and (
            share(str.isdigit) < 0.95
            or _QUANTITY.search(words)
            or (name in ("", "Unnamed: 0") and len(counts) == filled)
        )
    )
    if (
        filled < 0.3 * len(cells)
        or measure
        or length > 0.5
        or share(_MOMENT.match) > 0.8
        or share(lambda cell: cell.lower() in _TRUTHS) == 1
    ):
        return Profile(cells, 0, False)
    merit = math.log(min(max(len(counts), 1), _MANY_VALUES))
    heading = 1.2 if an_id or is_header_word(name) else 0.7 if numeric else 1
    return Profile(cells, merit * heading, False)


def _determines(one: list[str], other: list[str]) -> bool:
    """Whether a value of one column that comes again has the same value beside it."""
    again = len(one) - len(set(one))
    return again >= _FEWEST_TO_TELL and len(set(zip(one, other, strict=True))) - len(set(one)) <= 0.02 * again


def _merit(left: Profile, right: Profile) -> float:
    merit, count = math.sqrt(left.merit * right.merit), len(left.cells)
    if left.lists or right.lists:  # A record's own id is then a side.
        return merit * (0.8 if left.lists and right.lists else 1)
    row_id = count >= 2 * _FEWEST_TO_TELL and any(len(set(side.cells)) == count for side in (left, right))
    if row_id or _determines(left.cells, right.cells) or _determines(right.cells, left.cells):
        return 0.2 * merit
    different = len(set(zip(left.cells, right.cells, strict=True))) / count
    return merit * min(1, 0.5 + 2 * different)


class Ranking:
    def __init__(self, names: Sequence[Any] | None, body: Sequence[Row], width: int) -> None:
        self.profiles = [
            _profile(str(names[place]) if names else "", cells_of(body, place))
            for place in range(min(width, MOST_JUDGED))
        ]

    def merit(self, left: int, right: int) -> float:
        return (
            _merit(self.profiles[left], self.profiles[right]) if max(left, right) < len(self.profiles) else 0
        )

    def follows(self, one: int, other: int) -> bool:
        return max(one, other) < len(self.profiles) and _determines(
            self.profiles[other].cells, self.profiles[one].cells
        )

    def renames(self, one: int, other: int) -> bool:
        first, second = self.profiles[one], self.profiles[other]
        pairs = len(set(zip(first.cells, second.cells, strict=True)))
        return not (first.lists or second.lists) and pairs <= 1.02 * min(
            len(set(first.cells)), len(set(second.cells))
        )

    def best(self, taken: Sequence[int]) -> list[Ranked]:
        """Of columns that only rename each other, one that is `taken` speaks for all, or else the first."""
        columns: list[int] = []
        usable = [place for place, profile in enumerate(self.profiles) if profile.merit]
        for place in sorted(
            usable, key=lambda place: (place not in taken, -round(self.profiles[place].merit, 1))
        ):
            if len(columns) < _BEST_COLUMNS and not any(self.renames(place, other) for other in columns):
                columns.append(place)
        pairs = itertools.combinations(
            sorted(columns, key=lambda place: (self.profiles[place].lists, place)), 2
        )
        ranked = [Ranked(self.merit(*pair), *pair) for pair in pairs]
        return sorted(ranked, key=lambda pair: (-round(pair.merit, 6), pair[1:]))
