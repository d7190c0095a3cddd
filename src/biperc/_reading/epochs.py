"""The ways in which programs count time: a step, and the moment at which the count is 0."""

import datetime
from typing import NamedTuple

from biperc._model.events import DAY, HOUR, MINUTE, SECOND
from biperc._reading.dates import UNIX_UNITS, is_likely


class Epoch(NamedTuple):
    step: float  # In milliseconds.
    start: int  # Milliseconds from 1970.
    told: str


def _day(year: int, month: int = 1, day: int = 1) -> int:
    return (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days * DAY


_UNITS = UNIX_UNITS | {"minutes": MINUTE, "hours": HOUR, "days": DAY}
_OF_PROGRAMS = {
    "chrome": Epoch(1e-3, _day(1601), "Chrome's microseconds from 1601"),
    "windows": Epoch(1e-4, _day(1601), "Windows' file times from 1601"),
    "dotnet": Epoch(1e-4, _day(1), ".NET's ticks from the year 1"),
    "apple": Epoch(SECOND, _day(2001), "Apple's seconds from 2001"),
    "apple-nanoseconds": Epoch(1e-6, _day(2001), "Apple's nanoseconds from 2001"),
    "sas": Epoch(SECOND, _day(1960), "SAS's seconds from 1960"),
    "stata": Epoch(1, _day(1960), "Stata's milliseconds from 1960"),
    "spss": Epoch(SECOND, _day(1582, 10, 14), "SPSS's seconds from 1582"),
    "ntp": Epoch(SECOND, _day(1900), "NTP's seconds from 1900"),
}
EPOCHS = {unit: Epoch(step, 0, unit) for unit, step in _UNITS.items()} | _OF_PROGRAMS
EPOCHS["spreadsheet"] = Epoch(DAY, _day(1899, 12, 30), "a spreadsheet's days")
EPOCHS["spreadsheet1904"] = Epoch(DAY, _day(1904), "a spreadsheet's days from 1904")


def likeliest_epoch(number: float) -> str | None:
    """The first program's count in which it is a recent time, and not one just after the count began."""
    spans = {name: number * epoch.step for name, epoch in _OF_PROGRAMS.items()}
    likely = (
        name for name, span in spans.items() if span > 365 * DAY and is_likely(span + EPOCHS[name].start)
    )
    return next(likely, None)
