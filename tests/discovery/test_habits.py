"""Closeness that habits or rounded times explain, beside closeness that they do not."""

import subprocess
import sys

import numpy as np
import pandas
import pytest

import biperc
from biperc._discovery.habits import explained_by_habit
from biperc._discovery.timeline import nouns_of

MINUTE, HOUR, DAY, WEEK = 60, 3600, 86_400, 604_800
START, ACCOUNTS, ITEMS = 1_704_067_200, 300, 150
HABITS = [(15 * MINUTE, 1), (HOUR, 2), (DAY, 20 * MINUTE), (WEEK, HOUR)]
GROUP, OWN_ITEMS = np.arange(8), ITEMS + np.arange(12)


class Log:
    """Accounts act on items at random, and the first eight also on twelve items of their own."""

    def __init__(self, own_items=True, days=70):
        self.random = np.random.default_rng(0)
        self.who, self.what = self.random.integers(0, [[ACCOUNTS], [ITEMS]], (2, 9000))
        if own_items:
            self.who = np.append(self.who, np.tile(GROUP, len(OWN_ITEMS)))
            self.what = np.append(self.what, np.repeat(OWN_ITEMS, len(GROUP)))
        self.born = self.random.uniform(0, days * DAY, ITEMS + len(OWN_ITEMS))[self.what]

    def next_visits(self, period, jitter, on_one_schedule=0):
        phases = self.random.uniform(0, period, ACCOUNTS)
        phases[:on_one_schedule] = phases[0]
        return self.born + (self.random.normal(phases[self.who], jitter) - self.born) % period

    def soon(self, seconds):
        return self.born + self.random.uniform(0, seconds, len(self.born))

    def graph(self, when):
        rows = pandas.DataFrame({"who": self.who, "what": self.what, "time": START + when.astype(int)})
        return biperc.read_graph(rows, time_column="time")

    def is_explained(self, when):
        return explained_by_habit(self.graph(when)._model, GROUP, OWN_ITEMS)


def with_a_window(graph, **options):
    return [finding for finding in biperc.discover(graph, top=300, **options) if finding.window]


@pytest.mark.parametrize(("period", "jitter"), HABITS[1:])
def test_habits_claim_no_window(period, jitter):
    log = Log(own_items=False)
    assert with_a_window(log.graph(log.next_visits(period, jitter))) == []


@pytest.mark.parametrize(("period", "jitter"), HABITS[1:])
def test_far_more_on_one_schedule_than_chance_gives_are_found(period, jitter):
    log = Log(own_items=False)
    found = with_a_window(log.graph(log.next_visits(period, jitter, on_one_schedule=40)))
    assert found
    assert all(np.mean(np.array(finding.left) < 40) > 0.4 for finding in found)
    assert np.count_nonzero(np.array(found[0].left) < 40) >= 30
    assert not any("tends to" in finding.acts_first for finding in found)


@pytest.mark.parametrize(("period", "jitter"), HABITS)
def test_a_habit_explains_a_group_only_if_its_phases_are_its_own(period, jitter):
    log = Log()
    assert log.is_explained(log.next_visits(period, jitter))
    assert not log.is_explained(log.next_visits(period, jitter, on_one_schedule=len(GROUP)))


@pytest.mark.parametrize(("period", "jitter"), HABITS)
@pytest.mark.parametrize("spread", [5, 10 * MINUTE])
def test_no_habit_explains_a_group_that_breaks_it(period, jitter, spread):
    log = Log()
    assert not log.is_explained(np.where(log.what < ITEMS, log.next_visits(period, jitter), log.soon(spread)))


def test_a_schedule_that_everyone_keeps_is_the_usual_one():
    log = Log()
    assert log.is_explained(log.next_visits(HOUR, 2, on_one_schedule=ACCOUNTS))


def test_working_hours_explain_no_seconds():
    log = Log()
    log.born = log.born // DAY * DAY + 9 * HOUR
    at_work = log.soon(8 * HOUR)
    assert log.is_explained(at_work)
    log.born += log.random.uniform(0, 8 * HOUR, log.what.max() + 1)[log.what]
    assert not log.is_explained(np.where(log.what < ITEMS, at_work, log.soon(5)))


def test_a_habit_explains_the_minute_but_not_the_day():
    """Four accounts happen to share a phase. On items that others take weeks over, they share the day too."""
    log = Log(own_items=False)
    group, items = np.arange(4), np.arange(20)
    log.who = np.append(log.who, np.tile(group, len(items)))
    log.what = np.append(log.what, np.repeat(items, len(group)))
    days = np.append(log.random.integers(0, 70, len(log.born)), np.repeat(log.random.integers(9, 70, 20), 4))
    phases = np.append(10 * MINUTE * group, log.random.uniform(0, DAY, ACCOUNTS - len(group)))
    clocks = log.random.normal(phases[log.who], 10 * MINUTE)
    assert not explained_by_habit(log.graph(days * DAY + clocks)._model, group, items)
    assert explained_by_habit(log.graph(log.what % 70 * DAY + clocks)._model, group, items)


def test_a_group_on_hundreds_of_items_is_closer_than_its_jobs_make_it():
    """Each job starts some seconds after the quarter hour, and the three keep the very same delay."""
    log = Log(own_items=False)
    group, items = ACCOUNTS + np.arange(3), ITEMS + np.arange(300)
    log.who = np.append(log.who, np.tile(group, len(items)))
    log.what = np.append(log.what, np.repeat(items, len(group)))
    runs = log.random.integers(0, 6000, len(items)) * 15 * MINUTE + log.random.integers(0, 30, len(items))
    assert not explained_by_habit(log.graph(np.append(log.born, np.repeat(runs, 3)))._model, group, items)


def test_the_earliest_phase_makes_no_leader():
    log = Log()
    own = log.what >= ITEMS

    def who_leads(when):
        graph = log.graph(when)._model.induced(GROUP, OWN_ITEMS)
        [group] = biperc.find_communities(biperc.BipartiteGraph._of(graph), 8, 12, window="15m")
        return group.acts_first

    assert who_leads(np.where(own, log.born + 7 * log.who, log.born)).startswith("0 tends to act first")
    assert "habit" in who_leads(log.born // DAY * DAY + 9 * HOUR + 7 * log.who)


def test_accounts_that_never_meet_have_nothing_to_explain():
    log = Log()
    assert not explained_by_habit(log.graph(log.next_visits(HOUR, 2))._model, GROUP[:1], OWN_ITEMS)


def test_habits_load_no_numba():
    code = "import sys, biperc._discovery.habits; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("step", "window"), [(DAY, None), (DAY, "1d"), (HOUR, None)])
def test_rounded_times_put_no_one_in_step(step, window):
    log = Log(own_items=False)
    when = log.soon(2 * DAY)
    assert with_a_window(log.graph(np.where(log.who % 5, when, when // step * step)), window=window) == []


def test_the_stamps_of_exports_are_as_coarse_as_their_gaps(tmp_path):
    log = Log(days=5)  # So that each export holds several items.
    exports = np.cumsum(log.random.uniform(5 * HOUR, 7 * HOUR, 400))
    graph = log.graph(exports[np.searchsorted(exports, log.soon(3 * HOUR))])
    assert any("in batches about" in doubt for doubt in graph.doubts)
    assert len(biperc.find_communities(graph, 3, 3, window="1m")) == 0
    biperc.find_communities(graph, 8, 12).write(tmp_path / "found.biperc")
    assert biperc.load(tmp_path / "found.biperc").graph._model.events.steps(np.arange(9)).min() > 5000 * HOUR


def test_a_group_that_posts_many_tags_at_once_is_no_export():
    log = Log()
    log.who, log.what = np.tile(GROUP, 100), np.repeat(np.arange(100), len(GROUP))
    assert log.graph(log.born[log.what // 5])._model.events.coarse == ()


def test_a_bare_date_is_in_no_finer_window_and_makes_no_one_first():
    log = Log()
    log.born = log.born // DAY * DAY
    when = np.where(log.what < ITEMS, log.soon(DAY), log.born + 10 + log.who)
    graph = log.graph(np.where(log.who % 8 < 3, log.born, when))
    [close] = biperc.find_communities(graph, 3, 12, window="1m")
    assert close.left == [3, 4, 5, 6, 7]
    [whole] = biperc.find_communities(graph, 8, 12, window="1d")
    assert (whole.left, len(whole._timeline.openers)) == (GROUP.tolist(), 0)
    [alone] = biperc.find_communities(log.graph(np.where(log.who % 8, when, log.born)), 8, 12, window="1d")
    assert len(alone._timeline.openers) == 0


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (1, "in the same second"),
        (MINUTE, "in the same minute"),
        (30 * MINUTE, "within 30 minutes"),
        (10_000, "within 167 minutes"),
        (DAY, "on the same day"),
    ],
)
def test_the_words_are_no_sharper_than_the_times(step, words):
    log = Log()
    [group] = biperc.find_communities(log.graph(log.born // step * step), 8, 12, window=step)
    assert group._timeline.in_words() == f"8 accounts, on 12 items, each time {words}"


@pytest.mark.parametrize(
    ("headings", "several"),
    [
        (("address", "hash"), ["accounts (address)", "items (hash)"]),
        (("user_id", "Straße"), ["accounts (user_id)", "items (Straße)"]),
        (("Accounts", "item_id"), ["accounts", "items"]),
        (("left", " "), ["accounts", "items"]),
        (("a\x1bb", "2"), ["accounts (a\\x1bb)", "items"]),
    ],
)
def test_a_heading_is_used_as_it_is_written(headings, several):
    assert nouns_of(headings) == [(noun.replace("s", "", 1), noun) for noun in several]
