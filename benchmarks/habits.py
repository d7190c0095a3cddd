"""Whether `discover` tells accounts that act in step from accounts that merely keep habits.

python benchmarks/habits.py nulls RINGS.py              the script's logs without coordination
python benchmarks/habits.py innocent                    other causes of closeness
python benchmarks/habits.py planted                     schedules and groups among accounts with habits
python benchmarks/habits.py windowless                  communities whose members each keep their own habit
python benchmarks/habits.py rings RINGS.py LOG...       the script's rings, which no habit may explain

All but the last are synthetic. Each has five seeds. "Without" is with the test of habits left out.
"""

import argparse
import functools
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import pyarrow as pa
from measuring import asked_part, heading, row

import biperc
from biperc._discovery.habits import Habits, explained_by_habit
from biperc._model.lookup import find_vertex

SEEDS = range(1, 6)
MINUTE, HOUR, DAY, WEEK = 60, 3600, 86_400, 604_800
START, ACCOUNTS, ITEMS, EVENTS, DAYS = 1_704_067_200, 800, 400, 20_000, 120


class Log(NamedTuple):
    """Who acts on what is random. Each kind of log says when, from the time at which the item was new."""

    random: np.random.Generator
    who: Any
    what: Any
    born: Any

    @classmethod
    def of(cls, seed: int) -> "Log":
        random = np.random.default_rng(seed)
        activity, popularity = random.gamma(1.2, 1, ACCOUNTS), random.lognormal(0, 0.9, ITEMS)
        who, what = (random.choice(len(odds), EVENTS, p=odds / odds.sum()) for odds in (activity, popularity))
        return cls(random, who, what, random.uniform(0, DAYS * DAY, ITEMS)[what])

    def own(self, low: float, high: float) -> Any:
        """For each event, a number that its account keeps."""
        return self.random.uniform(low, high, self.who.max() + 1)[self.who]

    def next_visit(self, period: float, phases: Any, jitter: float) -> Any:
        return self.born + (phases + self.random.normal(0, jitter, len(self.who)) - self.born) % period

    def at_leisure(self) -> Any:
        return self.born + self.random.exponential(8 * HOUR, len(self.who))

    def graph(self, when: Any) -> biperc.BipartiteGraph:
        table = pa.table({"who": self.who, "what": self.what, "time": START + when.astype(np.int64)})
        return biperc.read_graph(table, time_column="time")


def polling(log: Log, period: float, jitter: float) -> Any:
    return log.next_visit(period, log.own(0, period), jitter)


def working_hours(log: Log) -> Any:
    """Three time zones of unequal size, each of which acts at any time of its eight hours."""
    opening = np.select([log.who % 10 < 6, log.who % 10 < 9], [8 * HOUR, 14 * HOUR], 0)
    return log.next_visit(DAY, opening + log.random.uniform(0, 8 * HOUR, len(log.who)), 0)


def summer_time(log: Log) -> Any:
    """Two thirds of the accounts move their daily visit by an hour, in the middle of the log."""
    moved = (log.born > DAYS * DAY / 2) & (log.who % 3 > 0)
    return log.next_visit(DAY, log.own(0, DAY) - HOUR * moved, 2 * MINUTE)


def evenings(log: Log) -> Any:
    """Each account has its own time of day, and most have it in the evening."""
    return log.next_visit(DAY, log.random.normal(20 * HOUR, 3 * HOUR, ACCOUNTS)[log.who], 20 * MINUTE)


def twice_a_day(log: Log) -> Any:
    return np.minimum(polling(log, DAY, 10 * MINUTE), polling(log, DAY, 10 * MINUTE))


def missed_visits(log: Log) -> Any:
    return polling(log, DAY, 10 * MINUTE) + DAY * (log.random.geometric(0.6, len(log.who)) - 1)


def pollers_among_people(log: Log) -> Any:
    return np.where(log.who % 3 == 0, polling(log, HOUR, 3), log.at_leisure())


def batches(log: Log) -> Any:
    """Every row has the time of the export that took it in, about every six hours."""
    exports = np.cumsum(log.random.uniform(4 * HOUR, 8 * HOUR, 8 * DAYS))
    return exports[np.searchsorted(exports, log.at_leisure())]


def rounded_for_some(log: Log, step: int) -> Any:
    when = log.at_leisure()
    return np.where(log.who % 4 == 0, when // step * step, when)


def notification(log: Log) -> Any:
    """A twentieth of the accounts are told of each item, and answer within minutes."""
    return np.where(log.who % 20 == 0, log.born + log.random.exponential(120, len(log.who)), log.at_leisure())


INNOCENT: dict[str, Callable[[Log], Any]] = {
    "A job every 15 minutes, each at its own second": lambda log: polling(log, 15 * MINUTE, 1),
    "A job every 15 minutes, all on the quarter": lambda log: log.next_visit(15 * MINUTE, 5, 1),
    "A job every 6 hours": lambda log: polling(log, 6 * HOUR, 20),
    "A daily job, each at its own minute": lambda log: polling(log, DAY, 30),
    "A third poll hourly, among people": pollers_among_people,
    "Working hours in three zones": working_hours,
    "Daily visits, most in the evening": evenings,
    "Daily jobs, each on a whole hour": lambda log: log.next_visit(DAY, log.own(0, 24) // 1 * HOUR + 20, 5),
    "Daily visits, and summer time": summer_time,
    "Daily visits, some of them missed": missed_visits,
    "Two visits a day": twice_a_day,
    "Weekly visits": lambda log: polling(log, WEEK, 3 * HOUR),
    "A quarter have bare dates": lambda log: rounded_for_some(log, DAY),
    "A quarter have whole hours": lambda log: rounded_for_some(log, HOUR),
    "All rows stamped by their export": batches,
    "A quarter stamped by their export": lambda log: np.where(log.who % 4, log.at_leisure(), batches(log)),
    "A notification to 40 subscribers": notification,
}
HABITS = {"Hourly": (HOUR, 2), "Daily": (DAY, 20 * MINUTE), "Weekly": (WEEK, HOUR)}


def _with_a_window(graph: biperc.BipartiteGraph) -> list[Any]:
    return [finding for finding in biperc.discover(graph, top=1000) if finding.window]


def _counts(graphs: list[biperc.BipartiteGraph]) -> tuple[str, str]:
    """The findings with a window in each, with the test of habits and without."""

    def listed() -> str:
        return ", ".join(str(len(_with_a_window(graph))) for graph in graphs)

    with mock.patch.object(Habits, "explain_the_timing", return_value=False):
        without = listed()
    return listed(), without


def _script(path: Path) -> dict[str, Any]:
    sys.path.insert(0, str(path.parent))
    return runpy.run_path(str(path))


def _graph_of(events: list[tuple[Any, ...]]) -> biperc.BipartiteGraph:
    columns = dict(zip(("who", "what", "time"), zip(*events, strict=True), strict=True))
    return biperc.read_graph(pa.table(columns), time_column="time")


def _explained(graph: biperc.BipartiteGraph, accounts: Any, items: Any) -> bool:
    block = (
        np.array(sorted(find_vertex(graph._model, side, label) for label in labels))
        for side, labels in enumerate((accounts, items))
    )
    return explained_by_habit(graph._model, *block)


def nulls(paths: list[Path]) -> None:
    null_log = _script(paths[0])["null_log"]
    heading("Log", "Findings with a window, by seed", "Without")
    for kind in ("hourly", "daily", "weekly", "dates"):
        row(kind, *_counts([_graph_of(null_log(kind, seed)) for seed in SEEDS]))


def innocent(_: list[Path]) -> None:
    heading("Cause", "Findings with a window, by seed", "Without")
    for name, times_of in INNOCENT.items():
        row(name, *_counts([log.graph(times_of(log)) for log in map(Log.of, SEEDS)]))


def one_schedule(log: Log, period: int, jitter: float) -> tuple[Any, Any]:
    """Sixty accounts keep one phase, and have no more items in common than any others."""
    group, phases = log.random.choice(ACCOUNTS, 60, replace=False), log.own(0, period)
    phases[np.isin(log.who, group)] = log.random.uniform(0, period)
    return log.graph(log.next_visit(period, phases, jitter)), group


def group_in_step(log: Log, period: int, jitter: float, spread: int) -> tuple[Any, Any]:
    """Ten accounts join eight events of the log, whatever their own habits."""
    when, group = polling(log, period, jitter), log.random.choice(ACCOUNTS, 10, replace=False)
    joined = np.repeat(log.random.choice(EVENTS, 8), 10)
    more = log._replace(who=np.append(log.who, np.tile(group, 8)), what=np.append(log.what, log.what[joined]))
    return more.graph(np.append(when, when[joined] + log.random.uniform(0, spread, 80))), group


def planted(_: list[Path]) -> None:
    """A finding is of the group if most of its accounts are."""
    plants = {
        "60 on one schedule": one_schedule,
        "10 within 40 s": functools.partial(group_in_step, spread=40),
    }
    heading("Habit", "Planted", "Best F1 among findings with a window, by seed", "Findings of others")
    for habit, (period, jitter) in HABITS.items():
        for name, plant in plants.items():
            scores, others = [], 0
            for graph, group in (plant(Log.of(seed), period, jitter) for seed in SEEDS):
                found = [np.isin(finding.left, group) for finding in _with_a_window(graph)]
                scores.append(max((2 * ours.sum() / (len(ours) + len(group)) for ours in found), default=0))
                others += sum(ours.mean() <= 0.5 for ours in found)
            row(habit, name, ", ".join(f"{score:.2f}" for score in scores), others)


def _communities(seed: int) -> tuple[Log, list[tuple[Any, Any]]]:
    """Forty, of 3 to 12 accounts, each on 15 items of its own."""
    log, blocks = Log.of(seed), []
    accounts = log.random.permutation(np.unique(log.who))
    for number in range(40):
        group, items = accounts[12 * number :][: 3 + number % 10], ITEMS + 15 * number + np.arange(15)
        log = log._replace(
            who=np.append(log.who, np.tile(group, 15)),
            what=np.append(log.what, np.repeat(items, len(group))),
            born=np.append(log.born, np.repeat(log.random.uniform(0, DAYS * DAY, 15), len(group))),
        )
        blocks.append((group.tolist(), items.tolist()))
    return log, blocks


def windowless(_: list[Path]) -> None:
    """Of 200 communities, how many a habit explains."""
    heading("Habit", "Each at its own phase", "Each community at one phase", "Within 5 s, at any time")
    for habit, (period, jitter) in {"15 minutes": (15 * MINUTE, 1), **HABITS}.items():
        counts = np.zeros(3, int)
        for log, blocks in map(_communities, SEEDS):
            phases = log.random.uniform(0, period, ACCOUNTS)
            own = log.next_visit(period, phases[log.who], jitter)
            for group, _items in blocks:
                phases[group] = phases[group[0]]
            rings = np.where(log.what < ITEMS, own, log.born + log.random.uniform(0, 5, len(own)))
            for column, when in enumerate((own, log.next_visit(period, phases[log.who], jitter), rings)):
                graph = log.graph(when)
                counts[column] += sum(_explained(graph, *block) for block in blocks)
        row(habit, *counts.tolist())


def rings(paths: list[Path]) -> None:
    script = _script(paths[0])
    heading("Log", "Of 25 rings, those that a habit explains")
    for path in paths[1:]:
        count = 0
        for seed in SEEDS:
            events, groups, *_ = script["plant"](script["read"](path), seed)
            graph = _graph_of(events)
            for number, group in enumerate(groups):
                items = {what for _, what, _ in events if what.startswith(f"g{number}i")}
                count += _explained(graph, group, items)
        row(path.name, count)


PARTS = {part.__name__: part for part in (nulls, innocent, planted, windowless, rings)}


def main(asked: argparse.Namespace) -> None:
    PARTS[asked.part](asked.paths)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    main(asked_part(__doc__, PARTS))
