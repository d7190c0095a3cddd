"""How sharp a log's times are, told from the times themselves. In milliseconds.

A file seldom says so: a date comes out of a data frame as midnight, and 1.74079E+12 is just a number.
"""

import math
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists

SECOND, MINUTE, HOUR, DAY = 1000, 60_000, 3_600_000, 86_400_000

# What sources round to: the clock's parts, and the powers of ten of a number that has lost digits.
_CLOCK_STEPS = (SECOND, *(count * MINUTE for count in (1, 5, 10, 15, 30, 60)))
_USUAL_STEPS = sorted((*_CLOCK_STEPS, *(10**power for power in range(4, 9))), reverse=True)
# Round times were rounded if they are as many as so many other instants hold, and so many times as common as
# the times beside them. Lower values would take chance for rounding.
_LEAST_INSTANTS, _EXCESS = 8, 5
# Scheduled posts fall on round times too, so any grid but midnight in UTC must hold this share of the log.
_LEAST_SHARE = 0.05
_SAMPLE = 100_000  # Times enough to tell such a share.
_LONG_ODDS = 1000  # Against a few times having an odd step in common by chance.
# An export's stamp is shared by so many accounts and items, and the next one is so many steps away.
# Lower values would take a post with several tags, or a busy log, for one.
_IN_A_BATCH, _BATCHES_APART = 4, 10
_BATCHED_SHARE = 0.8  # Of the events. With fewer, the batches could be large groups that act in step.
EVERY_TIME = -1  # As the offset of a grid.


class Grid(NamedTuple):
    """The times that lie `offset` past a multiple of `step`, and are uncertain by that step."""

    step: int
    offset: int = 0

    def holds(self, times: Array) -> Array:
        if self.offset == EVERY_TIME:
            return np.ones(np.shape(times), bool)
        return times % self.step == self.offset


BARE_DATES = Grid(DAY)


def resolution_of(times: Array) -> int:
    """The step that all times keep. Midnights in a zone with summer time still count as days."""
    step = int(np.gcd.reduce(times - times[:1])) or DAY
    unit = next(unit for unit in (DAY, HOUR, MINUTE, SECOND, 1) if step % unit == 0)
    if step == unit != HOUR:
        return step
    distinct = np.unique(times)
    # Any two times have their difference as a step, so only the others are evidence for it.
    if (len(distinct) - 2) * math.log(step / unit) < math.log(_LONG_ODDS):
        step = unit
    daily = unit == HOUR and np.diff(distinct).min() >= DAY - HOUR
    return max(step, DAY) if daily else step


def _stands_out(times: Array, grid: Grid, resolution: int, least: float) -> bool:
    """Whether far more times are on a grid than beside it, on any finer one."""
    phases = (times - grid.offset) % grid.step
    count = np.count_nonzero(phases == 0)
    if count < max(least, _LEAST_INSTANTS):
        return False
    # Summer time moves a zone's midnight by an hour, so a day is held against two hours away.
    finer = (2 * HOUR if step == HOUR else step for step in _USUAL_STEPS if step < grid.step)
    shifts = {resolution, *(step for step in finer if grid.step % step == 0)}
    beside = max(np.count_nonzero((phases == shift) | (phases == grid.step - shift)) for shift in shifts)
    if count < _EXCESS * beside / 2:
        return False
    others = np.sort(times[phases != 0])
    return bool(count >= _LEAST_INSTANTS * len(others) / (1 + np.count_nonzero(np.diff(others))))


def _local_midnights(times: Array, least: float) -> list[Grid]:
    """The quarters of an hour at which so many times lie that they may be another zone's dates."""
    offsets, counts = np.unique(times[times % (15 * MINUTE) == 0] % DAY, return_counts=True)
    return [Grid(DAY, offset) for offset in offsets[counts >= least].tolist()]


def _rounded_grids(times: Array, resolution: int, has_bare_dates: bool) -> list[Grid]:
    """Those to which a part of the times was rounded."""
    grids = []
    if resolution < DAY and (has_bare_dates or _stands_out(times, BARE_DATES, resolution, 0)):
        grids.append(BARE_DATES)
    rest = times[:: 1 + len(times) // _SAMPLE]
    least = _LEAST_SHARE * len(rest)
    if grids:
        rest = rest[~BARE_DATES.holds(rest)]
    for grid in sorted((*_local_midnights(rest, least), *map(Grid, _USUAL_STEPS)), reverse=True):
        if grid.step > resolution and _stands_out(rest, grid, resolution, least):
            grids.append(grid)
            rest = rest[~grid.holds(rest)]
    return grids


def _distinct_pairs(numbers: Array, instants: Array) -> Array:
    """For each instant, how many different numbers it has."""
    return np.bincount(np.unique(instants.astype(np.int64) << 32 | numbers) >> 32)


def _batch_grids(items: Lists, times: Array, resolution: int) -> list[Grid]:
    """One for every time, if the rows bear the times of the exports that took them in.

    `items` has each item's accounts. Such a log has few instants, far apart, at each of which many accounts
    act on different items. Accounts that act together would have the same items.
    """
    gaps = np.diff(np.sort(times))
    gaps = gaps[gaps > 0]
    if not 2 <= len(gaps) < len(times) / _IN_A_BATCH or np.median(gaps) < _BATCHES_APART * resolution:
        return []
    _, instants, sizes = np.unique(times, return_inverse=True, return_counts=True)
    accounts, things = (_distinct_pairs(side, instants) for side in (items.members, items.owners()))
    is_batch = (np.minimum(accounts, things) >= _IN_A_BATCH) & (2 * sizes <= accounts * things)
    if sizes[is_batch].sum() < _BATCHED_SHARE * len(times):
        return []
    return [Grid(int(np.median(gaps)), EVERY_TIME)]


def coarse_grids(
    items: Lists, times: Array, resolution: int, has_bare_dates: bool = False
) -> tuple[Grid, ...]:
    """Those whose times are less sharp than the log's step, the coarsest first."""
    grids = _rounded_grids(times, resolution, has_bare_dates) + _batch_grids(items, times, resolution)
    return tuple(sorted(grids, reverse=True))
