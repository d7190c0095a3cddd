"""A column of times, as milliseconds from 1970. Time types, numbers, ISO 8601 and then any other spelling."""

import datetime
import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, quoted
from biperc._model.events import DAY, HOUR, MINUTE, SECOND, YEAR_1, YEAR_10000, Events
from biperc._model.precision import BARE_DATES, EVERY_TIME
from biperc._model.windows import in_words
from biperc._reading import dates
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import as_labels, as_numbers, cell_text
from biperc._reading.labels import dictionary_of
from biperc._reading.numerals import is_number, numbers_of
from biperc._reading.reading import Reading, ReadOptions
from biperc._system.flags import flag
from biperc._system.late import pa, pc

UNITS = dates.UNIX_UNITS | {"minutes": MINUTE, "hours": HOUR, "days": DAY, "spreadsheet": DAY}
_SPREADSHEET_1970 = 25_569
_FOURTH_DECIMAL = DAY // 10_000  # Of a spreadsheet's day.
_LOST_DIGITS = (10**6, 10**7, 10**8, 10**9)  # The steps of a Unix time that is cut to its first digits.


class Times(NamedTuple):
    values: Array  # Floats, which hold any millisecond exactly. NaN where there is no time.
    form: str  # See `_events.FORMS`.
    told: str
    has_bare_dates: bool = False  # Whether some cells were seen to have no clock.


def check_format(options: ReadOptions) -> None:
    form = options.time_format
    if options.time_column is None:
        raise InputError(f"{flag('--time-format')} needs a column of times. Add {flag('--time-column')}.")
    if not (isinstance(form, str) and (form in UNITS or form in dates.ORDERS or "%" in form)):
        raise InputError(
            f"{flag('--time-format')} takes a pattern such as '%d.%m.%Y %H:%M', or one of "
            f"{', '.join([*dates.ORDERS, *UNITS])}; not {quoted(form)}."
        )


def _of_stamps(column: Any, told: str) -> Times:
    zone = getattr(column.type, "tz", None)
    stamps = column.cast(pa.timestamp("ms", zone), safe=False).cast(pa.int64()).cast(pa.float64(), safe=False)
    return Times(np.asarray(stamps.to_numpy(zero_copy_only=False)), "zoned" if zone else "local", told)


def _of_digits(numbers: Array) -> Times | None:
    """20240331, or 20240331235959, if nearly all are such."""
    known = numbers[~np.isnan(numbers)]
    scale = 1e6 if np.median(known) > 1e13 else 1
    days, clocks = np.divmod(np.nan_to_num(numbers), scale)
    if not 19000101 <= np.median(known) / scale <= 21001231:
        return None
    distinct, codes = np.unique(days, return_inverse=True)
    texts = (f"{day:08.0f}" for day in distinct)
    spellings = (dates.Spelling([day[:4], day[4:6], day[6:]], None, "", None, "") for day in texts)
    values = np.array([spelled.day("ymd") for spelled in spellings], float)
    hours, minutes, seconds = clocks // 1e4, clocks // 100 % 100, clocks % 100
    values = values[codes] + hours * HOUR + minutes * MINUTE + seconds * SECOND
    values[(hours > 23) | (minutes > 59) | (seconds > 60) | (numbers % 1 > 0)] = np.nan
    return Times(values, "local", "digits of dates") if np.isfinite(values).sum() > 0.9 * len(known) else None


def _of_numbers(numbers: Array, unit: str | None, name: str, reading: Reading) -> Times:
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    if np.isnan(numbers).all():
        return Times(numbers, "seconds", "")
    if unit not in UNITS and (digits := _of_digits(numbers)):
        return digits
    fitting = None
    if unit not in UNITS:
        usual = abs(np.nanmedian(numbers))
        fitting = dates.unix_unit(usual)
        if fitting is None:
            other = "spreadsheet" if 20_000 < np.nanmin(numbers) <= np.nanmax(numbers) < 80_000 else "days"
            reading.doubt(
                f"the numbers in {name} are no Unix times of recent years, and are read as seconds. Name "
                f"their unit, as in {flag('--time-format', other)}, or confirm it with seconds."
            )
        unit = fitting or "seconds"
    values = np.round((numbers - _SPREADSHEET_1970 * (unit == "spreadsheet")) * UNITS[unit])
    if fitting:  # One in another unit is an error, not a time in 1970 or 50000.
        too_small = (values > 0) & (values < usual * UNITS[unit] / 500)
        values[too_small | (np.abs(values) >= dates.YEAR_5138)] = np.nan
    if unit == "spreadsheet":
        # Its days have too few digits for milliseconds. With fewer still, rounding would hide their step.
        if np.nansum(values % _FOURTH_DECIMAL):
            values = np.round(values, -3)
        return Times(values, "local", "a spreadsheet's days")
    form = unit if unit in ("seconds", "milliseconds") else "zoned"
    return Times(values, form, f"Unix {unit}" if fitting else unit)


def _by_pattern(text: Any, pattern: str) -> Times:
    def moment(cell: str | None) -> float:
        try:
            found = datetime.datetime.strptime(cell or "", pattern)
        except (ValueError, re.error):
            return np.nan
        return round(SECOND * (found if found.tzinfo else found.replace(tzinfo=datetime.UTC)).timestamp())

    distinct, codes = dictionary_of(text)
    values = np.array(list(map(moment, distinct.to_pylist())), float)
    return Times(values[codes], "zoned" if "%z" in pattern else "local", quoted(pattern))


def _order(spellings: list[dates.Spelling], cell_of: Any, name: str, reading: Reading) -> str:
    """Of day and month. One date that only one order can read settles it for all."""
    unsure = [place for place, spelled in enumerate(spellings) if spelled.is_ambiguous]
    days = {order: [spellings[place].day(order) for place in unsure] for order in ("dmy", "mdy")}
    only = {  # The dates that just this order can read.
        order: [
            at
            for at, ours, theirs in zip(unsure, days[order], days[other], strict=True)
            if theirs is None and ours is not None
        ]
        for order, other in (("dmy", "mdy"), ("mdy", "dmy"))
    }
    best, other = sorted(only, key=lambda order: (-len(only[order]), only[order]))
    if not only[best] and days[best] != days[other]:
        place = next(at for at, one, two in zip(unsure, *days.values(), strict=True) if one != two)
        reading.fail(
            f"in {name}, {quoted(cell_of(place))} could have the day or the month first, and no other date "
            f"settles it. Say which with {flag('--time-format', 'dmy')} or {flag('--time-format', 'mdy')}."
        )
    if only[other]:
        reading.doubt(
            f"{name} has the day first in {quoted(cell_of(only['dmy'][0]))}, and the month in "
            f"{quoted(cell_of(only['mdy'][0]))}, so other dates may be misread. Write them alike."
        )
    return best


def _of_spellings(text: Any, order: str | None, name: str, reading: Reading) -> Times:
    """Without their clocks few cells differ, so Python can read each of those."""
    text = pc.replace_substring_regex(pc.fill_null(text, ""), dates.APACHE, r"\1 \2")
    parts = pc.extract_regex(text, dates.CLOCK)
    before, clocks, fractions, after = (pc.struct_field(parts, place).cast(pa.string()) for place in range(4))
    rest = pc.coalesce(pc.binary_join_element_wise(before, after, "\n"), text.cast(pa.string()))
    distinct, codes = dictionary_of(rest)
    spellings = [dates.spelling(*cell.partition("\n")[::2]) for cell in distinct.to_pylist()]
    order = order or _order(
        spellings, lambda place: text[int(np.argmax(codes == place))].as_py(), name, reading
    )
    zone = Counter(spelled.zone for spelled in spellings if spelled.numbers).most_common(1)
    days = np.array(
        [spelled.day(order) if [spelled.zone] == [*dict(zone)] else None for spelled in spellings], float
    )
    distinct, places = dictionary_of(pc.fill_null(clocks, ""))
    moments = np.array(list(map(dates.clock_time, distinct.to_pylist())), float)[places]
    halves = np.array([dates.HALVES.index(spelled.half) for spelled in spellings])[codes]
    milliseconds = pc.utf8_slice_codeunits(pc.utf8_rpad(pc.fill_null(fractions, ""), 3, "0"), 0, 3)
    values = days[codes] + dates.in_half(moments, halves) + np.asarray(milliseconds.cast(pa.int64()))
    has_zone = np.array([spelled.offset is not None for spelled in spellings])[codes]
    has_clock, is_read = np.asarray(pc.is_valid(parts)), np.isfinite(days)[codes]
    zoned = (has_zone & is_read).any()
    if zoned and (has_clock & ~has_zone & is_read).any():
        reading.doubt(
            f"only some times in {name} have a zone, and the others count as UTC. Write them alike."
        )
    first = {"d": "the day", "m": "the month", "y": "the year"}[order[0]]
    told = f"dates with {first} first" if any(spelled.is_ambiguous for spelled in spellings) else "dates"
    return Times(values, "zoned" if zoned else "local", told)


def _of_dates(text: Any, some: list[str], order: str | None, name: str, reading: Reading) -> Times:
    """`some` is a sample of the cells."""
    # Arrow is slow to refuse a whole column, and so it is asked of one cell first.
    for zone in (None, "UTC"):
        try:
            text[:1].cast(pa.timestamp("us", zone))
            return _of_stamps(text.cast(pa.timestamp("us", zone)), "ISO 8601")
        except pa.ArrowException:
            pass
    if any(dates.extended(cell) != cell for cell in some):
        distinct, codes = dictionary_of(pc.fill_null(text, ""))
        text = text_column([dates.extended(cell.strip()) for cell in distinct.to_pylist()]).take(codes)
    return _of_spellings(text, order, name, reading)


def _of_text(text: Any, form: str | None, name: str, reading: Reading) -> Times:
    if form and "%" in form:
        return _by_pattern(pc.utf8_trim_whitespace(text), form)
    some = [cell_text(cell) for cell in text.take(np.arange(0, len(text), 1 + len(text) // 200)).to_pylist()]
    if form in UNITS or 2 * sum(map(is_number, some)) > sum(map(bool, some)):
        numbers = numbers_of(text, reading.separator, mostly_distinct=True)
        return _of_numbers(numbers, form, name, reading)
    times = _of_dates(text, some, form, name, reading)
    midnights = pc.unique(text.take(np.flatnonzero(BARE_DATES.holds(times.values)))).to_pylist()
    return times._replace(has_bare_dates=not all(dates.has_clock(cell.strip()) for cell in midnights))


def times_of(column: Any, name: str, reading: Reading) -> Times:
    """`name` is the column's, as messages show it."""
    form, numbers = reading.options.time_format, None if len(column) else np.empty(0)
    if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
        times = _of_stamps(column, "dates")
    elif pa.types.is_nested(column.type):
        reading.fail(f"{name} holds lists or records. Give {flag('--time-column')} a column of times.")
    elif numbers is not None or ("%" not in (form or "") and (numbers := as_numbers(column)) is not None):
        times = _of_numbers(numbers, form, name, reading)
    else:
        times = _of_text(column if column.type == pa.string() else as_labels(column), form, name, reading)
    return times._replace(
        values=np.where((times.values >= YEAR_1) & (times.values < YEAR_10000), times.values, np.nan)
    )


def doubt_precision(events: Events, reading: Reading) -> None:
    """Says which of the times are less sharp than they look."""
    if events.resolution in _LOST_DIGITS:
        reading.doubt(
            f"the times come in steps of {in_words(events.resolution)}, as when a spreadsheet has cut them "
            "to 1.74079E+12, so nothing closer can be seen. Export them again with all their digits."
        )
    for grid in events.coarse:
        if grid.offset == EVERY_TIME:
            reading.doubt(
                f"the times come in batches about {in_words(grid.step)} apart, as when rows bear the time of "
                "their export, so nothing closer can be seen. If another column says when each thing "
                f"happened, name it with {flag('--time-column')}."
            )
            return
    for step in sorted({grid.step for grid in events.coarse}, reverse=True):
        if step == DAY:
            kind = "give only a day, with no clock or always the same one"
        else:
            kind = f"come in steps of {in_words(step)}"
        count = np.count_nonzero(events.steps(slice(None)) == step)
        reading.doubt(
            f"the times are of mixed precision: {count:,} of {len(events.times):,} {kind}. "
            f"Those count in no window under {in_words(step)}, and make no one first. If they were rounded, "
            "export them in full."
        )
