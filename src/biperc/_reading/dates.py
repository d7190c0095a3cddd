"""The one parser of dates: ISO 8601, people's spellings, and Unix times.

It reads a cell at a time. `times.py` cuts whole columns by the same patterns, and brings the parts here.
"""

import datetime
import math
import re
from typing import Any, NamedTuple

import numpy as np

from biperc._model.events import DAY, HOUR, MINUTE, SECOND

ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}  # Where the year, the month and the day are.
HALVES = ("", "am", "pm")
_MONTHS = "january february march april may june july august september october november december"
_MONTH_OF = {name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, 9)}
_FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|at|of|t|st|nd|rd|th")
# Only those that mean one thing. Any other passes if the whole column has it, as then it shifts all alike.
_ZONES: dict[str, float] = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "msk": 3,
    "jst": 9,
    "aest": 10,
}
_ZONES |= {"aedt": 11, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_ZONES |= {"wet": 0, "west": 1, "mez": 1, "mesz": 2, "idt": 3, "awst": 8, "acst": 9.5, "acdt": 10.5}
_ZONES |= {"nzst": 12, "nzdt": 13, "ndt": -2.5, "adt": -3, "akst": -9, "akdt": -8, "hst": -10}
# A name that means several things means one beside another offset, such as that of its other season.
_BESIDE: dict[tuple[str, float], float] = {
    ("cst", -5): -6,
    ("cst", -4): -6,
    ("cst", -7): -6,
    ("cst", -8): -6,
    ("bst", 0): 1,
    ("ist", 0): 1,
}
_BESIDE |= {("ist", 3): 2, ("ast", -3): -4, ("nst", -2.5): -3.5}
_OFFSET = re.compile(r"\s*(?:utc|gmt)?\s*([+-])(\d\d?)(?::?([0-5]\d))?(?!\d)")
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_LAST_CENTURY = 69  # From this on, a year of two digits is 19xx, as in POSIX.
_LONGEST = 120  # Characters. JavaScript's spelling has about 70, and longer prose is not worth taking apart.

CLOCK = r"^(?P<before>.*?)(?P<clock>\d\d?:\d\d(?::\d\d)?)(?:[.,](?P<fraction>\d+))?(?P<after>.*)$"
APACHE = r"^\[?(\d\d/\w{3}/\d{4}):(.*?)\]?$"  # Its logs join the day to the clock with a colon.
LONG_DIGITS = r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d)([0-5]\d)([0-5]\d)(\d{3}|\d{6})$"
# ISO 8601 without its hyphens or colons, or by weeks.
_COMPACT = re.compile(r"\d{4}(\d{4}|-?W\d\d|[-/]\d\d[-/]\d\d[T ](\d\d){1,3}(?![:\d]))")
_MONTH = rf"({'|'.join(name[:3] for name in _MONTHS.split())})[a-z]{{0,6}}\.?"
_DAY = r"\d\d?(st|nd|rd|th)?"
_SHAPE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9},?[-/. ]\d{2,4}\b|\w{3,9}\.? \d\d?, \d{4}"
    rf"|(?i:(\w{{3,9}},? )?({_DAY}( of)? {_MONTH}|{_MONTH} {_DAY}),? \d{{4}})"
    r"|\d{8}T\d\d|.*\b\d\d?:\d\d\b"
)

UNIX_UNITS = {"seconds": SECOND, "milliseconds": 1, "microseconds": 1e-3, "nanoseconds": 1e-6}
_YEAR_1997 = 852_076_800_000
_YEAR_1973, YEAR_5138 = 1e11, 1e14  # In milliseconds. Between them only one unit fits a number.
_YEAR_1979, _YEAR_2065 = 3e11, 3e12  # Outside them, a number that nobody called a time is likelier an id.


class Spelling(NamedTuple):
    numbers: list[str]
    month: int | None  # If it is given by name.
    half: str  # One of `HALVES`.
    offset: int | None  # From UTC, in milliseconds.
    zone: str  # A name that is not known.

    @property
    def is_ambiguous(self) -> bool:
        return self.month is None and len(self.numbers) == 3 and len(self.numbers[0]) <= 2

    def day(self, order: str) -> int | None:
        """Its midnight in UTC, in milliseconds."""
        numbers = self.numbers
        if self.month is not None and len(numbers) == 2:
            year, day = numbers if len(numbers[0]) == 4 or order == "ymd" else numbers[::-1]
            month = str(self.month)
        elif self.month is None and len(numbers) == 3:
            year, month, day = (numbers[place] for place in ORDERS[order if self.is_ambiguous else "ymd"])
        else:
            return None
        if len(year) not in (2, 4):
            return None
        century = 0 if len(year) == 4 else 1900 if int(year) >= _LAST_CENTURY else 2000
        try:
            date = datetime.date(century + int(year), int(month), int(day))
        except (ValueError, OverflowError):
            return None
        return (date.toordinal() - _EPOCH) * DAY - (self.offset or 0)


def spelling(before: str, after: str) -> Spelling:
    """From the text before a clock and that after it."""
    after, offset, month, strange = after.lower(), None, None, list[str]()
    if half := re.match(r"\s*([ap])\.?m\b\.?", after):
        after = after[half.end() :]
    if year := re.match(
        r"\s*\d{4}(?=\s+(utc|gmt)?[+-])", after
    ):  # Git puts it between the clock and the offset.
        before, after = f"{before} {year[0]}", after[year.end() :]
    if shift := _OFFSET.match(after):
        offset = int(f"{shift[1]}1") * (int(shift[2]) * HOUR + int(shift[3] or 0) * MINUTE)
        after = re.sub(r"\(.*\)|\[.*\]", "", after[shift.end() :])  # JavaScript and Java add the zone's name.
    text = f"{before.lower()} {after}"
    for word in re.findall(r"[^\W\d]+", text):
        if word in _MONTH_OF and month is None:
            month = _MONTH_OF[word]
        elif word in _ZONES:
            offset = int(_ZONES[word] * HOUR) if offset is None else offset
        elif not _FILLER.fullmatch(word):
            strange.append(word)
    numbers = re.findall(r"[0-9]+", text)
    if len(strange) > 1 or any(word not in after or not 3 <= len(word) <= 4 for word in strange):
        numbers = []
    return Spelling(numbers, month, f"{half[1]}m" if half else "", offset, "".join(strange))


def with_zones(spellings: list[Spelling]) -> list[Spelling]:
    """The days of one column, with the zones that its other cells make clear."""
    offsets = {spelled.offset for spelled in spellings}
    known = {name: int(hours * HOUR) for (name, other), hours in _BESIDE.items() if other * HOUR in offsets}
    return [
        spelled._replace(offset=known[spelled.zone], zone="") if spelled.zone in known else spelled
        for spelled in spellings
    ]


def clock_time(clock: str | None) -> float:
    """Milliseconds from midnight, or NaN if no clock shows that."""
    if not clock:
        return 0
    hours, minutes, seconds = [*map(int, clock.split(":")), 0][:3]
    valid = (hours < 24 and minutes < 60 and seconds <= 60) or (hours, minutes, seconds) == (24, 0, 0)
    return hours * HOUR + minutes * MINUTE + seconds * SECOND if valid else math.nan


def in_half(clock: Any, half: Any) -> Any:
    """From midnight, for a clock or an array of them. `half` is a place in `HALVES`."""
    of_twelve = np.where(clock < 13 * HOUR, clock % (12 * HOUR), np.nan) + 12 * HOUR * (half - 1)
    return np.where(half > 0, of_twelve, clock)


def _iso(cell: str) -> datetime.datetime | None:
    try:
        return datetime.datetime.fromisoformat(cell.replace("/", "-", 2))
    except ValueError:
        return None


def extended(cell: str) -> str:
    """A compact form of ISO 8601, such as 20240331T1405, in the usual one. Any other cell as it is."""
    if not _COMPACT.match(cell) or (moment := _iso(cell)) is None:
        return cell
    return moment.isoformat() if len(cell) > len("2024-W13-7") else moment.date().isoformat()


def has_clock(cell: str) -> bool:
    return re.match(CLOCK, extended(cell)) is not None


def _parts(cell: str) -> tuple[Spelling, float]:
    """A cell's day, and its milliseconds from that day's midnight."""
    cell = re.sub(APACHE, r"\1 \2", extended(cell))
    if (parts := re.match(CLOCK, cell)) is None:
        return spelling(cell, ""), 0
    spelled = spelling(parts["before"], parts["after"])
    clock = float(in_half(clock_time(parts["clock"]), HALVES.index(spelled.half)))
    return spelled, clock + int((parts["fraction"] or "").ljust(3, "0")[:3])


def moment_of(cell: str) -> datetime.datetime | None:
    """The moment that a cell names by itself, which 01/03/2024 does not. With no zone it counts as UTC."""
    if moment := _iso(cell):
        return moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC)
    if len(cell) > _LONGEST or not looks_like_a_time(cell):
        return None
    spelled, clock = _parts(cell)
    orders = (
        ("dmy",) if not spelled.is_ambiguous else ORDERS if len(spelled.numbers[2]) == 2 else ("dmy", "mdy")
    )
    days = {day for order in orders if (day := spelled._replace(offset=None).day(order)) is not None}
    if len(days) != 1 or math.isnan(clock) or spelled.zone:
        return None
    [day] = days
    try:
        zone = datetime.timezone(datetime.timedelta(milliseconds=spelled.offset or 0))
        return datetime.datetime(1970, 1, 1, tzinfo=zone) + datetime.timedelta(milliseconds=day + clock)
    except (ValueError, OverflowError):  # An offset of a day or more, or the end of the year 9999.
        return None


def is_date(cell: str) -> bool:
    """Whether a column of such cells can be read, in one order of day and month or another."""
    if len(cell) > _LONGEST or not looks_like_a_time(cell):
        return False
    spelled, clock = _parts(cell)
    return not math.isnan(clock) and any(spelled.day(order) is not None for order in ORDERS)


def looks_like_a_time(cell: str) -> bool:
    """Whether it has the shape of a date or holds a clock, even if it cannot be read."""
    return _SHAPE.match(cell) is not None


def unix_unit(number: float) -> str | None:
    """The one unit in which a number is a time of these centuries."""
    return next((unit for unit, size in UNIX_UNITS.items() if _YEAR_1973 <= number * size < YEAR_5138), None)


def is_likely(time: float) -> bool:
    """Whether a log would have it. Earlier Unix times are more often counts from another start."""
    return _YEAR_1997 <= time < (datetime.datetime.now(datetime.UTC).timestamp() * SECOND + 366 * DAY)


def is_recent_unix_time(number: float) -> bool:
    unit = unix_unit(number)
    return unit is not None and _YEAR_1979 <= number * UNIX_UNITS[unit] < _YEAR_2065
