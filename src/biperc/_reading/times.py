"""A column of times, as milliseconds from 1970. Time types, numbers, ISO 8601 and then any other spelling."""

import datetime
import re
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, quoted
from biperc._model.events import DAY, HOUR, MINUTE, SECOND, YEAR_1, YEAR_10000, Events
from biperc._model.precision import BARE_DATES, EVERY_TIME
from biperc._model.windows import in_words
from biperc._reading import dates
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import as_labels, cell_text
from biperc._reading.date_order import order_of
from biperc._reading.epochs import EPOCHS, likeliest_epoch
from biperc._reading.labels import dictionary_of
from biperc._reading.numerals import is_number, numbers_of
from biperc._reading.reading import Reading, ReadOptions
from biperc._system.flags import flag
from biperc._system.late import pa, pc

_FOURTH_DECIMAL = DAY // 10_000  # Of a spreadsheet's day.
_LOST_DIGITS = (10**6, 10**7, 10**8, 10**9)  # The steps of a Unix time that is cut to its first digits.
# What programs write where they know no time: the starts of their own counts, and the last day of all.
_PLACEHOLDERS = (
    "0001-01-01",
    "1601-01-01",
    "1753-01-01",
    "1899-12-30",
    "1900-01-01",
    "1970-01-01",
    "9999-12-31",
)
_FAR = 3650 * DAY


class Times(NamedTuple):
    values: Array  # Floats, which hold any millisecond exactly. NaN where there is no time.
    form: str  # See `_events.FORMS`.
    told: str
    has_bare_dates: bool = False  # Whether some cells were seen to have no clock.
    time_format: str | None = None  # The unit or the order that the cells have settled.
    unknown: Collection[int] = ()  # The rows whose time is a placeholder.


class Writing(NamedTuple):
    """What is known of how a column is written, and what is wanted of it."""

    time_format: str | None
    can_wait: bool = False  # Whether to raise `Unsettled`, as later rows may show if the day comes first.
    for_comparing: bool = False  # Then a number that is no known kind of time is none.
    own_clock: bool = False  # Whether to leave out zones, so that each time is on its own calendar's day.


def check_format(options: ReadOptions) -> None:
    form = options.time_format
    if options.time_column is None and not options.where:
        raise InputError(f"{flag('--time-format')} needs a column of times. Add {flag('--time-column')}.")
    if not (isinstance(form, str) and (form in EPOCHS or form in dates.ORDERS or "%" in form)):
        raise InputError(
            f"{flag('--time-format')} takes a pattern such as '%d.%m.%Y %H:%M', or one of "
            f"{', '.join([*dates.ORDERS, *EPOCHS])}; not {quoted(form)}."
        )


def _of_stamps(column: Any, told: str) -> Times:
    zone = getattr(column.type, "tz", None)
    stamps = column.cast(pa.timestamp("ms", zone), safe=False).cast(pa.int64()).cast(pa.float64(), safe=False)
    return Times(np.asarray(stamps.to_numpy(zero_copy_only=False)), "zoned" if zone else "local", told)


def _of_digits(numbers: Array) -> Times | None:
    """20240331, with any of the hour, the minute and the second after it, if nearly all are such."""
    known = numbers[numbers > 0]
    middle = np.median(known) if len(known) else 0
    scale = next((scale for scale in (1, 1e2, 1e4, 1e6) if 19000101 <= middle / scale <= 21001232), None)
    if scale is None:
        return None
    days, clocks = np.divmod(np.nan_to_num(numbers), scale)
    distinct, codes = np.unique(days, return_inverse=True)
    texts = (f"{day:08.0f}" for day in distinct)
    spellings = (dates.Spelling([day[:4], day[4:6], day[6:]], None, "", None, "") for day in texts)
    values, clocks = np.array([spelled.day("ymd") for spelled in spellings], float), clocks * (1e6 / scale)
    hours, minutes, seconds = clocks // 1e4, clocks // 100 % 100, clocks % 100
    values = values[codes] + hours * HOUR + minutes * MINUTE + seconds * SECOND
    values[(hours > 23) | (minutes > 59) | (seconds > 60) | (numbers % 1 > 0)] = np.nan
    return Times(values, "local", "digits of dates") if np.isfinite(values).sum() > 0.9 * len(known) else None


def _doubt_epoch(usual: float, unit: str, name: str, reading: Reading) -> None:
    """Of numbers that fit a Unix unit."""
    if dates.is_likely(time := usual * EPOCHS[unit].step):
        return
    other, year = likeliest_epoch(usual), np.datetime64(int(time), "ms").astype("M8[Y]")
    remedy = (
        f"If they are {EPOCHS[other].told}, use {flag('--time-format', other)}; or" if other else "If so,"
    )
    reading.doubt(
        f"the numbers in {name} are read as Unix {unit}, which puts them in {year}. "
        f"{remedy} confirm it with {flag('--time-format', unit)}."
    )


def _doubt_unit(numbers: Array, name: str, reading: Reading) -> None:
    other = "spreadsheet" if 20_000 < np.nanmin(numbers) <= np.nanmax(numbers) < 80_000 else "days"
    reading.doubt(
        f"the numbers in {name} are no Unix times of recent years, and are read as seconds. Name "
        f"their unit, as in {flag('--time-format', other)}, or confirm it with seconds."
    )


def _counted(numbers: Array, unit: str, reading: Reading) -> Times:
    if unit == "spreadsheet" and reading.first_years == {1904}:
        unit = "spreadsheet1904"
    elif unit == "spreadsheet" and len(reading.first_years) > 1:
        reading.fail("some of its workbooks count days from 1900, and some from 1904. Save them alike.")
    epoch = EPOCHS[unit]
    values = np.round(numbers * epoch.step + epoch.start)
    if not unit.startswith("spreadsheet"):
        return Times(values, unit if unit in ("seconds", "milliseconds") else "zoned", epoch.told)
    # Its days have too few digits for milliseconds. With fewer still, rounding would hide their step.
    return Times(np.round(values, -3) if np.nansum(values % _FOURTH_DECIMAL) else values, "local", epoch.told)


def _of_numbers(numbers: Array, writing: Writing, name: str, reading: Reading) -> Times:
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    if np.isnan(numbers).all():
        return Times(numbers, "seconds", "")
    if writing.time_format in EPOCHS:
        return _counted(numbers, writing.time_format, reading)
    if digits := _of_digits(numbers):
        return digits
    placeholders = (numbers == 0) | (numbers == -1)
    usual = abs(np.nanmedian(numbers[~placeholders])) if (np.isfinite(numbers) & ~placeholders).any() else 0
    if (unit := dates.unix_unit(usual)) is None:
        if writing.for_comparing:
            return Times(np.full(len(numbers), np.nan), "seconds", "")
        _doubt_unit(numbers, name, reading)
        return _counted(numbers, "seconds", reading)
    _doubt_epoch(usual, unit, name, reading)
    times = _counted(numbers, unit, reading)
    # One in another unit is an error, not a time in 1970 or 50000.
    too_small = (times.values > 0) & (times.values < usual * EPOCHS[unit].step / 500)
    times.values[too_small | (np.abs(times.values) >= dates.YEAR_5138)] = np.nan
    return times._replace(told=f"Unix {unit}")


def _by_pattern(text: Any, pattern: str, own_clock: bool) -> Times:
    def moment(cell: str | None) -> float:
        try:
            found = datetime.datetime.strptime(cell or "", pattern)
        except (ValueError, re.error):
            return np.nan
        is_zoned = found.tzinfo and not own_clock
        return round(SECOND * (found if is_zoned else found.replace(tzinfo=datetime.UTC)).timestamp())

    distinct, codes = dictionary_of(text)
    values = np.array(list(map(moment, distinct.to_pylist())), float)
    return Times(values[codes], "zoned" if "%z" in pattern else "local", quoted(pattern))


def _of_spellings(text: Any, writing: Writing, name: str, reading: Reading) -> Times:
    """Without their clocks few cells differ, so Python can read each of those."""
    text = pc.replace_substring_regex(pc.fill_null(text, ""), dates.APACHE, r"\1 \2")
    parts = pc.extract_regex(text, dates.CLOCK)
    before, clocks, fractions, after = (pc.struct_field(parts, place).cast(pa.string()) for place in range(4))
    rest = pc.coalesce(pc.binary_join_element_wise(before, after, "\n"), text.cast(pa.string()))
    distinct, codes = dictionary_of(rest)
    spellings = dates.with_zones(
        [dates.spelling(*cell.partition("\n")[::2]) for cell in distinct.to_pylist()]
    )
    if writing.own_clock:
        spellings = [spelled._replace(offset=None, zone="") for spelled in spellings]
    settled = writing.time_format
    if settled not in dates.ORDERS:
        settled = order_of(
            spellings, lambda at: text[int(np.argmax(codes == at))].as_py(), name, writing.can_wait, reading
        )
    order = settled or "dmy"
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
    return Times(values, "zoned" if zoned else "local", told, time_format=settled)


def _of_dates(text: Any, some: list[str], writing: Writing, name: str, reading: Reading) -> Times:
    """`some` is a sample of the cells."""
    # Arrow is slow to refuse a whole column, and so it is asked of one cell first.
    for zone in (None,) if writing.own_clock else (None, "UTC"):
        try:
            text[:1].cast(pa.timestamp("us", zone))
            return _of_stamps(text.cast(pa.timestamp("us", zone)), "ISO 8601")
        except pa.ArrowException:
            pass
    if any(dates.extended(cell) != cell for cell in some):
        distinct, codes = dictionary_of(pc.fill_null(text, ""))
        text = text_column([dates.extended(cell.strip()) for cell in distinct.to_pylist()]).take(codes)
    return _of_spellings(text, writing, name, reading)


def _of_text(text: Any, writing: Writing, name: str, reading: Reading) -> Times:
    form = writing.time_format
    if form and "%" in form:
        return _by_pattern(pc.utf8_trim_whitespace(text.cast(pa.large_string())), form, writing.own_clock)
    some = [cell_text(cell) for cell in text.take(np.arange(0, len(text), 1 + len(text) // 200)).to_pylist()]
    filled = sum(map(bool, some))
    if form not in EPOCHS and 2 * sum(bool(re.match(dates.LONG_DIGITS, cell)) for cell in some) > filled:
        # A float has too few digits for these.
        text = pc.replace_substring_regex(text.cast(pa.string()), dates.LONG_DIGITS, r"\1-\2-\3 \4:\5:\6.\7")
    elif form in EPOCHS or 2 * sum(map(is_number, some)) > filled:
        return _of_numbers(numbers_of(text, reading.separator, mostly_distinct=True), writing, name, reading)
    times = _of_dates(text, some, writing, name, reading)
    midnights = pc.unique(text.take(np.flatnonzero(BARE_DATES.holds(times.values)))).to_pylist()
    return times._replace(has_bare_dates=not all(dates.has_clock(cell.strip()) for cell in midnights))


def _placeholders(values: Array) -> Array:
    """The rows that have one, in any zone, unless other times are near it."""
    marked = np.zeros(len(values), bool)
    first, last = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    for day in np.array(_PLACEHOLDERS, "M8[ms]").astype(float) if last - first > _FAR else ():
        if first - DAY <= day <= last + DAY:
            distances = np.abs(values - day)
            near = distances < _FAR
            if len(np.unique(values[near])) <= 2 and (distances[near] < DAY).all():
                marked |= near
    return np.flatnonzero(marked) if (~marked & np.isfinite(values)).any() else np.empty(0, np.int64)


def times_of(column: Any, name: str, reading: Reading, writing: Writing) -> Times:
    """`name` is the column's, as messages show it."""
    kind, form = column.type, writing.time_format or ""
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        is_moved = writing.own_clock and getattr(kind, "tz", None) not in (None, "UTC")
        times = _of_stamps(pc.local_timestamp(column) if is_moved else column, "dates")
    elif pa.types.is_nested(kind):
        reading.fail(f"{name} holds lists or records. Give {flag('--time-column')} a column of times.")
    elif not len(column) or ("%" not in form and pa.types.is_floating(kind)):
        times = _of_numbers(
            np.asarray(column.cast(pa.float64())) if len(column) else np.empty(0), writing, name, reading
        )
    else:
        times = _of_text(column if kind == pa.string() else as_labels(column), writing, name, reading)
    values = np.where((times.values >= YEAR_1) & (times.values < YEAR_10000), times.values, np.nan)
    unknown = _placeholders(values) if not form and not writing.for_comparing else np.empty(0, np.int64)
    values[unknown] = np.nan
    return times._replace(values=values, unknown=unknown)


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
