"""Whether a group is only as close as its members' own habits make it. Nothing here loads Numba.

An account with a habit acts at its own point of an hour, a day or a week: its *phase*. Accounts whose phases
agree meet on every new item, and among many accounts some will agree. So a habit explains a group's timing if

1. the members came to its items at the phases that they keep otherwise,
2. they met about as often as those phases alone would have them meet, and
3. no more accounts keep that schedule than chance would put on it.

Evidence is in nats, and pays for all the groups that could have been picked instead.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from biperc._arrays import Array
from biperc._discovery.meetings import Meetings
from biperc._model.events import DAY, HOUR, MINUTE
from biperc._model.graph import Graph

# A week, a day and an hour, and the parts of those at which jobs are usually run.
_PERIODS = (
    7 * DAY,
    *(hours * HOUR for hours in (24, 12, 8, 6, 4, 3, 2, 1)),
    *(minutes * MINUTE for minutes in (30, 20, 15, 10, 5)),
)
_ROUND_STEPS = (5 * MINUTE, HOUR, DAY)  # Between the times at which people set a job.
_BAR = math.log(20)  # Chance passes it once in twenty.
# "Far more" is this many times. Less would take the errors of a simple model of habits for evidence, and the
# mild daily rhythm of any real account for a habit.
_FAR_MORE = 2
_LOOSE = 1 / 8  # Of the period, on either side: the reach of a habit as loose as working hours.
# A schedule is a habit that is sharper than working hours, which a whole time zone shares. About half of its
# account's events lie within this part of the period from each other: an hour and a half of a day.
_SHARP, _SHARP_SHARE = 1 / 16, 0.45
# With these shares of a member's ties, an account or an item could have been picked in its place. An account
# needs less, as the items were picked to suit the members.
_AS_TIED = (0.5, 1.0)
_PARTS = (0.5, 0.8, 1.0)  # Of the members, whose phases may agree while the others' stray.
# A crowded schedule counts for a group if this share of the members keep it. An occasion also takes in the
# accounts whose phases lie just beside it, so more would lose schedules, and less would list mostly those.
_OF_THE_CROWD = 1 / 3
_NEARLY_AS_WELL = 0.75  # A habit that is kept at a period is kept half as well at twice that period.
_MOST_ACCOUNTS = 0.5  # A schedule that more of a log's accounts keep is what is usual there.
_ARCS = 16  # The widths that are tried for a crowd, from the times' step to that of a schedule.
_LEAST_EVENTS = 3  # Fewer give an account no phase.
_EVENTS_AT_ONCE = 1 << 20

_log_phases: WeakKeyDictionary[Graph, dict[int, Array]] = WeakKeyDictionary()


def log_binomial(others: int, chosen: int) -> float:
    return math.lgamma(others + chosen + 1) - math.lgamma(chosen + 1) - math.lgamma(others + 1)


def _divergence(seen: float, expected: float) -> float:
    """The evidence of each trial, where a share of them succeeds that is above the expected one."""
    if seen <= expected:
        return 0.0
    misses = (1 - seen) * math.log((1 - seen) / (1 - expected)) if seen < 1 else 0.0
    return seen * math.log(seen / expected) + misses


def _apart(lags: Array, period: int) -> Array:
    """How far each is from a whole number of periods."""
    return abs((lags + period // 2) % period - period // 2)


def _phases(owners: Array, size: int, times: Array, period: int, least: int = 1) -> Array:
    """The circular mean of each owner's times, or NaN if it has fewer than `least`."""
    sums, counts = np.zeros(size, complex), np.zeros(size, np.int64)
    for first in range(0, len(times), _EVENTS_AT_ONCE):
        part = slice(first, first + _EVENTS_AT_ONCE)
        np.add.at(sums, owners[part], np.exp(times[part] % period * (2j * math.pi / period)))
        np.add.at(counts, owners[part], 1)
    return np.where(counts >= least, np.round(np.angle(sums) * period / (2 * math.pi)) % period, np.nan)


def _known(phases: Array) -> Array:
    return np.sort(phases[~np.isnan(phases)])


def _phases_in_log(graph: Graph, period: int) -> Array:
    """They take a pass over the whole log, and so are kept for its other groups."""
    assert graph.events is not None
    known = _log_phases.setdefault(graph, {})
    if period not in known:
        known[period] = _phases(
            graph.events.accounts, graph.shape[0], graph.events.times, period, _LEAST_EVENTS
        )
    return known[period]


def _shortest_arc(phases: Array, count: int, period: int) -> tuple[float, float]:
    """The median and the length of that which holds so many of some phases in ascending order."""
    twice = np.append(phases, phases + period)
    lengths = twice[count - 1 : count - 1 + len(phases)] - phases
    first = lengths.argmin()
    return twice[first + count // 2], lengths[first]


def _share_in(phases: Array, middle: float, arc: float, period: int) -> float:
    """Of some phases in ascending order."""
    turns, ends = np.divmod((middle - arc / 2, middle + arc / 2), period)
    first, stop = np.searchsorted(phases, ends) + turns * len(phases)
    return (stop - first) / max(len(phases), 1)


def _usual_share(phases: Array, middle: float, arc: float, period: int) -> float:
    """That which an arc like this one holds. Some hours are more popular, and so are round times."""

    def at(shift: float) -> float:
        return _share_in(phases, middle + shift, arc, period)

    beside = [(at(side * arc) + at(2 * side * arc)) / 2 for side in (-1, 1) if 5 * arc < period]
    as_round = [min(at(-step), at(step)) for step in _ROUND_STEPS if arc < step < period]
    return max([arc / period, *beside, *as_round])


def _crowded_arc(phases: Array, middle: float, step: int, period: int) -> float:
    """The length of that around a phase which most clearly holds far more than is usual, or 0."""
    clearest, most = 0.0, _BAR + math.log(_ARCS * len(phases))
    for arc in np.geomspace(step, 2 * _SHARP * period, _ARCS).tolist():
        share, usual = _share_in(phases, middle, arc, period), _usual_share(phases, middle, arc, period)
        if share >= _FAR_MORE * usual:
            evidence = len(phases) * _divergence(share, usual) + math.log(usual)
            if evidence > most:
                clearest, most = arc, evidence
    return clearest


class Habits:
    """Those of a group, on runs of a log's events: its occasions, or its items' whole timelines."""

    def __init__(self, graph: Graph, accounts: Array, starts: Array, stops: Array) -> None:
        assert graph.events is not None
        self._graph, self._step = graph, graph.events.resolution
        self._meetings = meetings = Meetings(graph, accounts, starts, stops)
        self._items, self._periods = np.unique(graph.events.items_at(starts)), []
        if len(meetings.items):
            self._spread = int(np.median(meetings.spreads))
            self._periods = [period for period in _PERIODS if period > max(self._spread, 4 * self._step)]
            self._visits, self._histories = meetings.visits(), meetings.histories()

    def _by_chance(self, reach: float, period: int) -> float:
        """The share of all written times that lie within reach of a phase."""
        return min((2 * (reach // self._step) + 1) * self._step / period, 1)

    def _usual_at(self, times: Array, reaches: tuple[float, ...], period: int) -> list[Array]:
        """For each visit, the share of its member's events in other periods that are at the phase of a time.

        One event at a random phase is added, so that a member with few others has no habit.
        """
        others, exist = self._histories.around(self._visits, period)
        apart, counts = _apart(others - times[:, None], period), exist.sum(1) + 1
        return [
            ((exist & (apart <= reach)).sum(1) + self._by_chance(reach, period)) / counts for reach in reaches
        ]

    def _came_as_usual(self, period: int) -> bool:
        reaches = min(self._spread, _LOOSE * period), _LOOSE * period
        for reach, usual in zip(reaches, self._usual_at(self._visits.times, reaches, period), strict=True):
            share, chance = float(usual.mean()), self._by_chance(reach, period)
            if share >= _FAR_MORE * chance:
                repeats = self._histories.usual_periods(period) - 1
                if repeats * _divergence(share, chance) > _BAR:
                    return True
        return False

    @cached_property
    def _rivals(self) -> tuple[int, int]:
        """How many other accounts, and other items, could have been picked."""
        block, counts = (self._meetings.accounts, self._items), []
        for side, members in enumerate(block):
            ties = self._graph.sides[1 - side].select(block[1 - side]).tally(self._graph.shape[side])
            as_tied = ties >= max(_AS_TIED[side] * np.median(ties[members]), 2)
            counts.append(int(as_tied.sum() - as_tied[members].sum()))
        return counts[0], counts[1]

    def _choices_of_accounts(self, count: int) -> float:
        """Of so many. A log has about as many groups to try as it has accounts."""
        others = self._rivals[0] + len(self._meetings.accounts) - count
        return math.log(self._graph.shape[0]) + log_binomial(others, count)

    def _choices_of_items(self) -> float:
        return log_binomial(self._rivals[1], len(self._items))

    def _chances_of_meeting(self, period: int) -> Array:
        """For each visit: that of the right period, times that of the right phase."""
        meetings, visits = self._meetings, self._visits
        [phase] = self._usual_at(meetings.times[visits.meetings], (self._spread,), period)
        any_try = meetings.shares_within(period)[visits.meetings]
        # Whoever looks in once a period sees an item while it is new, however long others take.
        ages = meetings.times - meetings.events.times[meetings.events.start[meetings.items]]
        first_try = np.where(ages[visits.meetings] <= period + self._spread, 1, any_try)
        return 1 - (1 - phase * first_try) * (1 - phase * any_try) ** (visits.tries - 1)

    def _met_more_often(self, period: int) -> bool:
        visits, free = self._visits, ~self._visits.sets_time
        met = abs(visits.times - self._meetings.times[visits.meetings])[free] <= self._spread
        share, expected = float(met.mean()), float(self._chances_of_meeting(period)[free].mean())
        if share < _FAR_MORE * expected:
            return False
        # The items were picked for the meetings. Either pay for that, or count those passed over as misses.
        trials, more = self._meetings.stride * len(met), 1 + self._rivals[1] / len(self._items)
        evidence = max(
            trials * _divergence(share, expected) - self._choices_of_items(),
            trials * more * _divergence(share / more, expected),
        )
        return evidence > _BAR + self._choices_of_accounts(len(self._meetings.accounts))

    def _agree_among_themselves(self, everyone: Array, period: int) -> bool:
        """Whether too many members keep one phase for the number of accounts that have their items."""
        visits = self._visits
        phases = _known(_phases(visits.members, len(self._meetings.accounts), visits.times, period))
        for part in _PARTS:
            count = max(2, math.ceil(part * len(phases)))
            middle, length = _shortest_arc(phases, count, period)
            chance = _usual_share(everyone, middle, length + self._step, period)
            evidence = -(count - 1) * math.log(chance) - math.log(count)
            if evidence > _BAR + self._choices_of_accounts(count) + self._choices_of_items():
                return True
        return False

    def _belong_to_a_crowd(self, everyone: Array, period: int) -> bool:
        """Whether too many of the log's accounts keep their phase, whatever items those have."""
        accounts = self._meetings.accounts
        phases = _known(_phases_in_log(self._graph, period)[accounts])
        count = max(2, math.ceil(_OF_THE_CROWD * len(accounts)))
        if len(phases) < count:
            return False
        theirs, _ = _shortest_arc(phases, count, period)
        if not (arc := _crowded_arc(everyone, theirs, self._step, period)):
            return False
        # The crowd may only lie near them, so it is measured again from its own middle.
        near = everyone[_apart(everyone - theirs, period) <= arc / 2]
        middle, _ = _shortest_arc(near, math.ceil(len(near) / 2), period)
        reach = _crowded_arc(everyone, middle, self._step, period)  # Twice its own, for its stragglers.
        return bool(reach and np.count_nonzero(_apart(phases - middle, period) <= reach) >= count)

    def _is_crowded(self, period: int) -> bool:
        [sharp] = self._usual_at(self._visits.times, (_SHARP * period,), period)
        if sharp.mean() < _SHARP_SHARE:
            return False
        everyone = _known(_phases_in_log(self._graph, period))
        theirs = _known(_phases(np.zeros(len(sharp), int), 1, self._visits.times, period))[0]
        if _share_in(everyone, theirs, 2 * _SHARP * period, period) > _MOST_ACCOUNTS:
            return False
        return self._agree_among_themselves(everyone, period) or self._belong_to_a_crowd(everyone, period)

    def _fitting_periods(self) -> Iterator[int]:
        for period in self._periods:
            if self._came_as_usual(period) and not self._met_more_often(period):
                yield period

    def _own_period(self, periods: list[int]) -> int:
        """An hourly habit fits half hours as well, and two hours half as well."""
        kept = {
            period: self._usual_at(self._visits.times, (self._spread,), period)[0].mean()
            for period in periods
        }
        return max(period for period in periods if kept[period] >= _NEARLY_AS_WELL * max(kept.values()))

    def are_kept(self) -> bool:
        """Whether the members came by habit. If so, the first is only the one whose phase is the earliest."""
        return any(self._fitting_periods())

    def explain_the_timing(self) -> bool:
        periods = list(self._fitting_periods())
        return bool(periods) and not self._is_crowded(self._own_period(periods))


def habits_on(graph: Graph, accounts: Array, items: Array) -> Habits:
    assert graph.events is not None
    return Habits(graph, accounts, graph.events.start[items], graph.events.start[items + 1])


def explained_by_habit(graph: Graph, accounts: Array, items: Array) -> bool:
    """Whether the closeness of some accounts on some items is just what their own habits give."""
    return habits_on(graph, accounts, items).explain_the_timing()
