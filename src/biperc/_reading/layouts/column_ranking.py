"""Ranks the pairs of a table's columns as its two sides, from a sample of their values and their headings.

A side repeats, is no constant, row id, date, measure or free text, and does not follow from the other side.
The factors were chosen on public exports of votes, courses, reviews, posts, papers, microbes and mutations.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from biperc._reading.cells.table import LIST, RECORD, Row
from biperc._reading.dates import looks_like_a_time
from biperc._reading.layouts.headings import KIND, PICTURE, TEXT, WHAT, WHO, Heading, heading_of
from biperc._reading.numerals import is_number
from biperc._reading.several import WRAPPED, list_separator
from biperc._reading.source.text import MISSING

MOST_JUDGED = 300  # Later columns are a side only if they are asked for.
_BEST_COLUMNS = 10
_MANY_VALUES = 200  # More make a column no likelier to be a side.
_FEWEST_TO_TELL, _NEARLY_ALL = 8, 0.98
_BY_ROLE = {WHO: 1.6, WHAT: 1.5, KIND: 0.4, TEXT: 0.2, PICTURE: 0}
_WHO_DID_WHAT, _TWO_LISTS, _NO_NEWS = 1.3, 0.75, 0.2
_MARKUP = re.compile(r"</\w+>|&\w+;")
_WHOLE = re.compile(r"\d+(\.0)?")  # pandas writes ids so if one of them is missing.
_RANGE = re.compile(r"\d+ ?[-–]+ ?\d+")  # Such as of pages.
_TRUTHS = {"true", "false", "yes", "no", "t", "f", "y", "n", "0", "1"}


class Profile(NamedTuple):
    cells: list[str]  # Empty where nothing is known.
    merit: float  # 0 for a column that is no side.
    role: str | None = None
    separator: str | None = None  # Of the lists in its cells; "" if the table has lists as such.


class RankedPair(NamedTuple):
    merit: float
    left: int
    right: int


def cells_of(body: Sequence[Row], place: int) -> list[str]:
    return [row.cells[place] if place < len(row.cells) else "" for row in body]


def _share(test: Callable[[str], Any], values: Sequence[str]) -> float:
    return sum(map(bool, map(test, values))) / max(len(values), 1)


def _separator(some: list[str], cells: Collection[str], heading: Heading) -> str | None:
    """Under a heading such as "Authors" commas are enough, unless they set off initials.

    `some` are a few of the different `cells`.
    """
    if LIST in some or _share(WRAPPED.fullmatch, some) > 0.9:
        return "" if LIST in some else ","
    if heading.a_title or _share(looks_like_a_time, some) > 0.8:
        return None
    commas = heading.plural and _share(re.compile(r"(?!.*, (\w\.? ?){1,2}(,|$)).*,").match, some) > 0.1
    return list_separator(some, True, lambda parts: [part for part in parts if part in cells]) or (
        "," if commas else None
    )


def _is_no_side(some: list[str], heading: Heading) -> bool:
    if _share(is_number, some) > (0.5 if heading.a_quantity else 0.9):
        rounded = _share(lambda cell: "e+" in cell.lower(), some) > 0.5  # Ids that a spreadsheet has ruined.
        return rounded or heading.a_quantity or (not heading.an_id and _share(_WHOLE.fullmatch, some) < 0.95)
    return (
        _share(
            lambda cell: (
                cell.count(" ") > (3 if heading.role == TEXT else 14) or cell.lstrip("[").startswith('{"')
            ),
            some,
        )
        > 0.5
        or _share(looks_like_a_time, some) > 0.8
        or _share(_MARKUP.search, some) > 0.8
        or (not heading.an_id and _share(_RANGE.fullmatch, some) > 0.6)
    )


def profile_of(name: str, cells: list[str]) -> Profile:
    gaps = {cell for cell in set(cells) if cell.lower() in MISSING or cell in ("-", ".", "[]", RECORD)}
    cells = ["" if cell in gaps else cell for cell in cells] if gaps else cells
    counts, heading = Counter(filter(None, cells)), heading_of(name)
    filled, some = counts.total() / max(len(cells), 1), list(counts)[:_MANY_VALUES]
    separator = _separator(some, counts, heading)
    if separator:
        counts = Counter(
            item.strip(" '\"[]") for cell in filter(None, cells) for item in cell.split(separator)
        )
        some = list(counts)[:_MANY_VALUES]
    row_numbers = name in ("", "Unnamed: 0") and len(counts) == len(cells) and _share(is_number, some) > 0.9
    if filled < 0.1 or row_numbers or _is_no_side(some, heading) or set(map(str.lower, some)) <= _TRUTHS:
        return Profile(cells, 0)
    plain = 1.2 if heading.an_id else (0.5 if name else 0.7) if _share(is_number, some) > 0.9 else 1
    weight = plain if heading.vague else _BY_ROLE.get(heading.role or "", plain)
    values = _MANY_VALUES if separator == "" else min(len(counts), _MANY_VALUES)
    if heading.role in (WHO, WHAT) and not heading.vague and values > 1:  # An excerpt may have few of them.
        values = max(values, _MANY_VALUES // 10)
    merit = math.log(3 * values - 2) * weight * math.sqrt(filled)
    lone_items = separator and len(counts) == counts.total() >= 2 * _FEWEST_TO_TELL
    return Profile(cells, merit * (_NO_NEWS if lone_items else 1), heading.role, separator)


def _pairs(one: Profile, other: Profile) -> list[tuple[str, str]]:
    return list(filter(all, zip(one.cells, other.cells, strict=True)))


def _determines(one: Profile, other: Profile) -> bool:
    """Whether a value of one column that comes again has the same value beside it."""
    pairs = _pairs(one, other)
    values = len({value for value, _ in pairs})
    return len(pairs) - values >= _FEWEST_TO_TELL and len(set(pairs)) - values <= 0.02 * (len(pairs) - values)


def renames(one: Profile, other: Profile) -> bool:
    """Whether two columns name the same things, as an id and a title do. Lists seldom recur either."""
    pairs = set(_pairs(one, other))
    return (
        one.separator is other.separator is None
        and len(pairs) >= _FEWEST_TO_TELL
        and all(len(set(side)) >= 0.95 * len(pairs) for side in zip(*pairs, strict=True))
    )


def _merit(left: Profile, right: Profile) -> float:
    merit = math.sqrt(left.merit * right.merit) * (
        _WHO_DID_WHAT if {left.role, right.role} == {WHO, WHAT} else 1
    )
    if None not in (left.separator, right.separator):
        return merit * _TWO_LISTS * (left.separator == right.separator)
    if left.separator is not None or right.separator is not None:  # A record's id is then a side.
        owner = right if left.separator is not None else left
        return merit * (_TWO_LISTS if owner.role == WHO and len(set(owner.cells)) == len(owner.cells) else 1)
    pairs = _pairs(left, right)
    if not pairs or _determines(left, right) or _determines(right, left):
        return _NO_NEWS * merit * bool(pairs)
    for side, values in zip((left, right), zip(*pairs, strict=True), strict=True):
        if len(set(values)) >= max(_NEARLY_ALL * len(pairs), 2 * _FEWEST_TO_TELL):
            # People can come once in a sample.
            merit *= 0.6 if side.role == WHO else _NO_NEWS
    return merit * min(1, 0.7 + len(set(pairs)) / len(pairs))


class Ranking:
    def __init__(self, names: Sequence[Any] | None, body: Sequence[Row], width: int) -> None:
        self.profiles = [
            profile_of(str(names[place]) if names else "", cells_of(body, place))
            for place in range(min(width, MOST_JUDGED))
        ]

    def merit(self, left: int, right: int) -> float:
        judged = max(left, right) < len(self.profiles)
        return _merit(self.profiles[left], self.profiles[right]) if judged else 0

    def follows(self, one: int, other: int) -> bool:
        return max(one, other) < len(self.profiles) and _determines(self.profiles[other], self.profiles[one])

    def best(self, taken: Sequence[int]) -> list[RankedPair]:
        """Of columns that only rename each other, the likeliest side or one `taken` speaks for all."""
        profiles, columns = self.profiles, list[int]()
        usable = [place for place, profile in enumerate(profiles) if profile.merit]
        for place in sorted(usable, key=lambda place: -round(profiles[place].merit + (place in taken) / 2)):
            if len(columns) < _BEST_COLUMNS and not any(
                renames(profiles[place], profiles[other]) for other in columns
            ):
                columns.append(place)
        columns.sort(key=lambda place: (profiles[place].separator is not None, place))
        ranked = [RankedPair(self.merit(*pair), *pair) for pair in itertools.combinations(columns, 2)]
        return sorted((pair for pair in ranked if pair.merit), key=lambda pair: -round(pair.merit, 1))
