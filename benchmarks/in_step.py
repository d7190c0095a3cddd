"""How good a reviewer's queue `discover --in-step` gives.

python benchmarks/in_step.py rings RINGS.py LOG...       beside the peers' rule on pairs
python benchmarks/in_step.py nulls RINGS.py              logs in which nobody coordinates
python benchmarks/in_step.py innocent RINGS.py           the same, with two more causes of closeness

A log's first three columns are who, what and Unix seconds. The script plants groups, and scores.
"""

import argparse
import runpy
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import pandas
from measuring import asked_part, heading, row
from timing import Event, by_pairs

import biperc

SEEDS = range(1, 6)
DAY, START = 86_400, 1_699_920_000


def _script(path: Path) -> dict[str, Any]:
    sys.path.insert(0, str(path.parent))  # It imports its neighbour.
    return runpy.run_path(str(path))


def _as_log(events: list[Any]) -> biperc.BipartiteGraph:
    return biperc.read_graph(pandas.DataFrame(events, columns=["who", "what", "time"]), time_column="time")


def _queue(log: biperc.BipartiteGraph) -> list[dict[str, Any]]:
    return [{"left": finding.left} for finding in biperc.discover(log, 300, in_step=True)]


def _above_crowds(log: biperc.BipartiteGraph, rings: list[set[str]], crowds: list[set[str]]) -> float:
    found = biperc.discover(log, 300)
    bar = max(found.vertex("left", who).score for crowd in crowds for who in crowd)
    return mean(found.vertex("left", who).score > bar for ring in rings for who in ring)


def rings(paths: list[Path]) -> None:
    script = _script(paths[0])
    score = script["score"]
    heading("Log", "Rings' F1", "Worst", "Others in it", "Above crowds", "Pairs' best F1", "At", "Others")
    for path in paths[1:]:
        events, ours, others, above = script["read"](path), [], 0, []
        peers, peers_others = defaultdict(list), defaultdict[Any, int](int)
        for seed in SEEDS:
            planted, rings, slow, crowds = script["plant"](events, seed)
            queue = _queue(log := _as_log(planted))
            ours.append(score(rings, queue))
            others += sum(score([group], queue) > 0.5 for group in slow + crowds)
            above.append(_above_crowds(log, rings, crowds))
            for setting, parts in by_pairs(planted).items():
                peers[setting].append(score(rings, parts))
                peers_others[setting] += sum(score([group], parts) > 0.5 for group in slow + crowds)
        best = max(peers, key=lambda setting: mean(peers[setting]))
        row(
            path.name, mean(ours), min(ours), others, mean(above), mean(peers[best]), best, peers_others[best]
        )


def _show_alarms(logs: dict[str, list[list[Any]]]) -> None:
    heading("Log", "Findings in the queue, by seed", "Accounts that pairs link (a minute, 3 repeats)")
    for kind, by_seed in logs.items():
        queues, linked = [], []
        for events in by_seed:
            queues.append(len(_queue(_as_log(events))))
            parts = by_pairs(_in_seconds(events), [60])[60, 3]
            linked.append(sum(len(part["left"]) for part in parts))
        row(kind, queues, linked)


def _in_seconds(events: list[Any]) -> list[Event]:
    if isinstance(events[0][2], int):
        return events
    seconds = np.array([when for *_, when in events], "M8[s]").astype(int).tolist()
    return [(who, what, when) for (who, what, _), when in zip(events, seconds, strict=True)]


def nulls(paths: list[Path]) -> None:
    null_log = _script(paths[0])["null_log"]
    kinds = ("hourly", "daily", "weekly", "dates")
    _show_alarms({kind: [null_log(kind, seed) for seed in SEEDS] for kind in kinds})


def innocent_log(cause: str, seed: int) -> list[Event]:
    """Ten communities of interest, whose 100 accounts each act on their own items in their own time.

    With "outages", the site is down for six hours every fourth day, and what was sent meanwhile is stamped
    as it comes back. With "alerts", a fifth of the items draw all of their visitors within two minutes.
    """
    random, size = np.random.default_rng(seed), 30_000
    who = random.integers(1000, size=size)
    what = np.where(random.random(size) < 0.8, who % 10, random.integers(10, size=size))
    what += 10 * random.integers(60, size=size)
    delay = random.exponential(8 * 3600, size)
    if cause == "alerts":
        delay = np.where(what // 10 % 5 == 0, random.uniform(0, 120, size), delay)
    when = random.uniform(0, 60 * DAY, 600)[what] + delay
    if cause == "outages":
        ends = when // (4 * DAY) * (4 * DAY) + 6 * 3600
        when = np.where(when < ends, ends + random.uniform(0, 20, size), when)
    return [(f"a{a}", f"i{i}", START + int(t)) for a, i, t in zip(who, what, when, strict=True)]


def innocent(_: list[Path]) -> None:
    _show_alarms({cause: [innocent_log(cause, seed) for seed in SEEDS] for cause in ("outages", "alerts")})


def main(asked: argparse.Namespace) -> None:
    PARTS[asked.part](asked.paths)


PARTS = {part.__name__: part for part in (rings, nulls, innocent)}

if __name__ == "__main__":
    sys.dont_write_bytecode = True
    main(asked_part(__doc__, PARTS))
