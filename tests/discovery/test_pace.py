"""The description of a group's timing, beside a slow answer from its definition."""

import itertools
import math
import random
import statistics

import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import biperc
from biperc._discovery.pace import Pace, usual_spread

START, HOUR = 1_700_000_000, 3600


def as_log(events):
    rows = pandas.DataFrame(events, columns=["who", "what", "time"])
    return biperc.read_graph(rows, time_column="time")._model


def _events(seed):
    """Every account acts on every item. Some items are bursts, and some accounts come twice."""
    chance = random.Random(seed)
    accounts, events = chance.randint(2, 9), [(0, 0, START), (1, 0, START + 1)]
    for item in range(chance.randint(1, 8)):
        when, span = START + chance.randrange(6 * HOUR), chance.choice([3, 50, 5000])
        visitors = [*range(accounts), *chance.choices(range(accounts), k=chance.randrange(4))]
        events += [(who, item, when + chance.randrange(span)) for who in visitors]
    return events


def slow_halves(events, accounts):
    """For each item, the length and the start of the shortest stretch that holds half of the accounts."""
    for item in sorted({what for _, what, _ in events}):
        times = sorted(min(when for *pair, when in events if pair == [who, item]) for who in accounts)
        half = max(2, math.ceil(len(times) / 2))
        yield min((max(some[-1] - some[0], 1), some[0]) for some in itertools.combinations(times, half))


@given(st.builds(_events, st.integers(0, 10**9)), st.integers(2, 9), st.sampled_from([100, 2000, 10**6]))
def test_spread_and_repeats(events, size, usual):
    log = as_log(events)
    accounts, items = np.arange(min(size, log.shape[0])), np.arange(log.shape[1])
    halves = list(slow_halves(events, log.labels_of(0, accounts)))
    hours = []
    for start in sorted(start for length, start in halves if length <= usual / 100):
        if not hours or start - hours[-1] >= HOUR:
            hours.append(start)
    pace = Pace(log, accounts, items, usual)
    assert pace.spread == 1000 * statistics.median(length for length, _ in halves)
    assert pace.repeats == len(hours)


def test_the_usual_spread_is_the_median_gap_between_two_accounts():
    random = np.random.default_rng(0)
    times = START + random.integers(0, 10 * HOUR, 20_000)
    log = as_log(list(zip(range(20_000), random.integers(0, 500, 20_000), times, strict=True)))
    assert usual_spread(log.events) == pytest.approx((1 - 0.5**0.5) * 10 * HOUR, rel=0.03)


def test_an_account_is_never_apart_from_itself():
    assert usual_spread(as_log([(0, 0, START), (0, 0, START + 7), (1, 1, START + 8)]).events) is None


def test_one_busy_account_makes_no_closeness():
    """It posts each item every few seconds, so some post of it is always beside the other account's."""
    busy = [(0, item, START + 5 * HOUR * item + second) for item in range(5) for second in range(0, HOUR, 7)]
    other = [(1, item, START + 5 * HOUR * item + 3001) for item in range(5)]
    pace = Pace(as_log(busy + other), np.arange(2), np.arange(5), HOUR)
    assert (pace.spread, pace.repeats, pace.keeps_step) == (3_001_000, 0, False)


def test_bare_dates_are_a_day_apart():
    rows = [(who, item, f"2024-03-{1 + 3 * item:02}") for who in range(4) for item in range(6)]
    pace = Pace(as_log(rows), np.arange(4), np.arange(6), 30 * 24 * HOUR)
    assert (pace.spread, pace.keeps_step) == (24 * HOUR * 1000, False)
