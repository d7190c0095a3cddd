"""A log's events, and the occasions of a result among them. Times are milliseconds from 1970, in UTC."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._model.precision import BARE_DATES, Grid, coarse_grids, resolution_of
from biperc._model.precision import DAY as DAY
from biperc._model.precision import HOUR as HOUR
from biperc._model.precision import MINUTE as MINUTE
from biperc._model.precision import SECOND as SECOND

YEAR_1, YEAR_10000 = -62_135_596_800_000, 253_402_300_800_000
FORMS = ("seconds", "milliseconds", "zoned", "local")  # How a file gave them. Local times count as UTC.


class _EventFields(NamedTuple):
    start: Array  # Where each right vertex's begin.
    accounts: Array  # Left vertices.
    times: Array
    resolution: int  # The step that all times keep. No window is finer.
    form: str
    coarse: tuple[Grid, ...]  # Times on these were written less sharply than the rest. The coarsest is first.


class Events(_EventFields):
    """By item, then by time, then by account, so that the order of the rows leaves no trace."""

    __slots__ = ()

    def __new__(
        cls,
        start: Array,
        accounts: Array,
        times: Array,
        resolution: int,
        form: str,
        coarse: tuple[Grid, ...] | None = None,
    ) -> "Events":
        """Without `coarse`, as from a released pickle, the times themselves tell how sharp they are."""
        if coarse is None:
            resolution = resolution_of(times)
            coarse = coarse_grids(Lists(start, accounts), times, resolution)
        return super().__new__(cls, start, accounts, times, resolution, form, coarse)

    def steps(self, places: Array | slice) -> Array:
        """For each of some events, the milliseconds within which its written time is uncertain."""
        times = self.times[places]
        steps = np.full(np.shape(times), self.resolution, np.int64)
        for grid in reversed(self.coarse):
            steps[grid.holds(times)] = grid.step
        return steps

    def with_bare_dates(self) -> "Events":
        """For a reader that has seen dates without a clock, which may be too few to stand out."""
        items = Lists(self.start, self.accounts)
        return self._replace(coarse=coarse_grids(items, self.times, self.resolution, has_bare_dates=True))

    def arrays(self) -> tuple[Array, Array, Array]:
        return self.start, self.accounts, self.times

    def on_edges(self, accounts: Array, items: Array) -> "Events":
        """Those of some edges, given by their ends."""
        wanted = np.unique(items)
        start, places = Lists(self.start, self.accounts).places(wanted)
        their_items = np.repeat(wanted, np.diff(start))
        keys = their_items.astype(np.int64) << 32 | self.accounts[places]
        kept = np.isin(keys, items.astype(np.int64) << 32 | accounts)
        start, places = starts_of(np.bincount(their_items[kept], minlength=len(self.start) - 1)), places[kept]
        return self._replace(start=start, accounts=self.accounts[places], times=self.times[places])

    def among(self, accounts: Array, items: Array) -> "Events":
        """Renumbered for a graph of just these vertices, which must include all that have an event."""
        return self._replace(
            start=np.append(self.start[items], len(self.times)),
            accounts=np.searchsorted(accounts, self.accounts).astype(np.int32),
        )

    def items_at(self, places: Array) -> Array:
        return (np.searchsorted(self.start, places, "right") - 1).astype(np.int32)

    def items(self) -> Array:
        return Lists(self.start, self.accounts).owners()

    def moments(self, places: Array) -> list[datetime.datetime]:
        first = datetime.datetime(1970, 1, 1, tzinfo=None if self.form == "local" else datetime.UTC)
        return [first + datetime.timedelta(milliseconds=time) for time in self.times[places].tolist()]

    def iso(self, times: Any) -> list[str]:
        """As precise as the log, so a bare date stays one."""
        first = int(self.times[0]) if len(self.times) else 0
        step = np.gcd(self.resolution, first)
        unit: Any = "D" if step % DAY == 0 and self.form == "local" else "s" if step % SECOND == 0 else "ms"
        zone: Any = "naive" if self.form == "local" else "UTC"
        times = np.asarray(times, np.int64)
        texts = np.datetime_as_string(times.view("M8[ms]"), unit, zone)
        if BARE_DATES in self.coarse:
            bare = BARE_DATES.holds(times)
            texts[bare] = np.datetime_as_string(times[bare].view("M8[ms]"), "D")
        return texts.tolist()


def _in_order(accounts: Array, items: Array, times: Array, item_count: int) -> tuple[Array, Array, Array]:
    """Sorting one key is several times as quick as sorting by three, which then only breaks its ties."""
    keys = times - times.min(initial=2**62)
    if (bits := int(keys.max(initial=0)).bit_length()) + item_count.bit_length() > 63:
        keys, bits = np.unique(times, return_inverse=True)[1], 32
    keys |= items.astype(np.int64) << bits
    order = np.argsort(keys)
    same = np.diff(keys := keys[order]) == 0
    tied = np.flatnonzero(np.append(same, False)[: len(keys)] | np.append(False, same)[: len(keys)])
    order[tied] = order[tied][np.lexsort((accounts[order[tied]], keys[tied]))]
    start = starts_of(np.bincount(items, minlength=item_count))
    return start, accounts[order].astype(np.int32, copy=False), times[order]


def events_of(accounts: Array, items: Array, times: Array, item_count: int, form: str) -> Events:
    return Events(*_in_order(accounts, items, times, item_count), resolution=0, form=form)


def shuffled_events(events: Events, seed: int) -> Events:
    """Each item's times are dealt out again among those who acted on it."""
    items = events.items()
    dealt = np.argsort(items.astype(np.int64) << 32 | np.random.default_rng(seed).permutation(len(items)))
    _, accounts, _ = _in_order(events.accounts[dealt], items, events.times, len(events.start) - 1)
    return events._replace(accounts=accounts)


class Timing(NamedTuple):
    """Each group's window, or 0, and its occasions as runs of the events."""

    windows: Array
    starts: Lists
    stops: Lists

    @classmethod
    def of_none(cls, count: int) -> "Timing":
        empty = Lists(np.zeros(count + 1, np.int64), np.empty(0, np.int32))
        return cls(np.zeros(count, np.int64), empty, empty)

    def select(self, chosen: Array) -> "Timing":
        return Timing(self.windows[chosen], self.starts.select(chosen), self.stops.select(chosen))

    def seconds(self) -> Array:
        """The windows, masked where there is none."""
        whole = not (self.windows % SECOND).any()
        return np.ma.masked_equal(self.windows // SECOND if whole else self.windows / SECOND, 0)
