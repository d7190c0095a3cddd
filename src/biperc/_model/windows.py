"""Windows of time: as users write them, in words, and the ladder that `discover` tries. In milliseconds."""

import datetime
import numbers
import re
from typing import Any

import numpy as np

from biperc._errors import InputError, counted
from biperc._model.events import DAY, HOUR, MINUTE, SECOND, Events
from biperc._system.flags import flag

Window = str | float | datetime.timedelta
_UNITS = {"day": DAY, "hour": HOUR, "minute": MINUTE, "second": SECOND}
_LADDER = (MINUTE, 15 * MINUTE, 4 * HOUR)  # And then three days, or one if those are too wide.
_BELOW_THE_LADDER = (SECOND, 5 * SECOND, 15 * SECOND)
# In a wider window, accounts that were merely active in the same weeks would pass for acting in step.
WINDOWS_A_SPAN = 100
_STRAYS = 0.001  # The share of events at each end, such as a date of 1970, that does not widen the span.
_LONGEST = 100_000 * DAY


def checked_window(value: Any) -> int | None:
    """From text such as 15m, a `timedelta`, or seconds."""
    if value is None:
        return None
    written = isinstance(value, str) and re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*([smhd]?)\s*", value)
    length = np.nan
    if written:
        length = float(written[1]) * {name[0]: size for name, size in _UNITS.items()}[written[2] or "s"]
    elif isinstance(value, datetime.timedelta | np.timedelta64):
        length = float(np.timedelta64(value) / np.timedelta64(1, "ms"))
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        length = float(value) * SECOND
    if not 1 <= length <= _LONGEST:
        raise InputError(
            f"{flag('--window')} takes a number above 0 with s, m, h or d, such as 40s or 15m, not {value!r}."
        )
    return round(length)


def in_seconds(window: int) -> float:
    return window / SECOND if window % SECOND else window // SECOND


def as_option(window: int) -> str:
    """Such as 15m."""
    name, size = next((pair for pair in _UNITS.items() if window % pair[1] == 0), ("second", SECOND))
    return f"{window // size if window % size == 0 else window / size}{name[0]}"


def in_words(length: int) -> str:
    """Rounded up, so that "within" it stays true."""
    name, size = next(
        (pair for pair in _UNITS.items() if length >= 3 * pair[1] or length % pair[1] == 0),
        ("second", SECOND),
    )
    return counted(-(-length // size), name)


def span_of(events: Events) -> int:
    if not len(events.times):
        return 0
    first, last = np.quantile(events.times, (_STRAYS, 1 - _STRAYS), method="nearest")
    return int(last - first)


def ladder(events: Events) -> list[int]:
    """Rungs that are finer than the times give way to the times' own step."""
    widest = span_of(events) // WINDOWS_A_SPAN
    top = 3 * DAY if widest >= 3 * DAY else DAY
    rungs, spare = (
        sorted(window for window in {max(rung, events.resolution) for rung in some} if window <= widest)
        for some in ((*_LADDER, top), _BELOW_THE_LADDER)
    )
    return rungs or spare[-1:]


def check_fits(window: int, events: Events | None) -> Events:
    if events is None:
        raise InputError(f"{flag('--window')} needs times. Name their column with {flag('--time-column')}.")
    if window < events.resolution:
        raise InputError(
            f"The times come in steps of {in_words(events.resolution)}, and no window is finer than they "
            f"are. Use {flag('--window', as_option(events.resolution))} or more."
        )
    return events
