"""How well `discover --time-column` finds groups that act in step, and what it costs.

python benchmarks/timing.py planted LOCKSTEP.py LOG...     beside the peers' method
python benchmarks/timing.py shuffles LOCKSTEP.py LOG...
python benchmarks/timing.py speed LOCKSTEP.py LOG...
python benchmarks/timing.py growth BCPC YOUTUBE            BCPC is the authors' program

A log's first three columns are who, what and Unix seconds. The script plants groups, shuffles and scores.
"""

import argparse
import csv
import json
import runpy
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from authors import run_authors
from measuring import MB, Usage, asked_part, heading, row, run_biperc

SEEDS = (1, 2, 3)
PAIR_WINDOWS, PAIR_REPEATS = (10, 60, 300, 900, 3600, 3 * 3600), (2, 3, 4, 5)
Event = tuple[str, str, int]


def _run(log: Path, *words: Any) -> Usage:
    return run_biperc("discover", log, "--input-format", "edges", "--threads", 2, *words)


def _written(events: list[Event], path: Path) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([("who", "what", "time"), *events])
    return path


def _findings(log: Path, *words: Any) -> list[dict[str, Any]]:
    _run(log, "--top", 300, "-o", found := log.with_suffix(".jsonl"), *words)
    return list(map(json.loads, found.read_text().splitlines()))


def _shared_items(events: list[Event], window: int) -> Counter[tuple[str, str]]:
    timelines, shared = defaultdict(list), Counter[tuple[str, str]]()
    for who, what, when in sorted(events, key=lambda event: event[2]):
        timelines[what].append((when, who))
    for timeline in timelines.values():
        pairs, first = set(), 0
        for last, (when, who) in enumerate(timeline):
            while timeline[first][0] < when - window:
                first += 1
            pairs.update(
                (min(who, other), max(who, other)) for _, other in timeline[first:last] if other != who
            )
        shared.update(pairs)
    return shared


def by_pairs(
    events: list[Event], windows: Sequence[int] = PAIR_WINDOWS
) -> dict[tuple[int, int], list[dict[str, Any]]]:
    """The peers' method: link accounts that were within a window on several items, and take the parts."""
    import networkx

    found = {}
    for window in windows:
        shared = _shared_items(events, window)
        for least in PAIR_REPEATS:
            links = networkx.Graph([pair for pair, count in shared.items() if count >= least])
            found[window, least] = [{"left": part} for part in networkx.connected_components(links)]
    return found


def planted(paths: list[Path], scratch: Path) -> None:
    script = runpy.run_path(str(paths[0]))
    heading("Log", "F1", "By seed", "Without time", "Pairs, best in hindsight", "At seconds, repeats")
    for path in paths[1:]:
        events, timed, plain, peers = script["read"](path), [], [], defaultdict(list)
        for seed in SEEDS:
            log, groups = script["plant"](events, seed)
            timed.append(script["score"](groups, _findings(_written(log, scratch), "--time-column", "time")))
            plain.append(script["score"](groups, _findings(scratch)))
            for setting, found in by_pairs(log).items():
                peers[setting].append(script["score"](groups, found))
        best = max(peers, key=lambda setting: mean(peers[setting]))
        by_seed = ", ".join(f"{score:.2f}" for score in timed)
        row(path.name, mean(timed), by_seed, mean(plain), mean(peers[best]), best)


def shuffles(paths: list[Path], scratch: Path) -> None:
    script = runpy.run_path(str(paths[0]))
    heading("Log", "Shuffle", "Of 20, those with a finding that has a window")
    for path in paths[1:]:
        events = script["read"](path)
        for kind in ("within_items", "shifted_accounts"):
            logs = (_written(script[kind](events, seed), scratch) for seed in range(1, 21))
            results = (_findings(log, "--time-column", "time") for log in logs)
            row(path.name, kind, sum(any(finding["window"] for finding in found) for found in results))


def speed(paths: list[Path], scratch: Path) -> None:
    """With the summary and its regions, and then for the findings alone."""
    script = runpy.run_path(str(paths[0]))
    heading("Log", "Output", "Seconds with time", "Without", "Ratio")
    for path in paths[1:]:
        log = _written(script["read"](path), scratch)
        for name, output in (("summary", ()), ("jsonl", ("-o", scratch.with_suffix(".jsonl")))):
            runs = [
                [_run(log, *output, *words) for words in (("--time-column", "time"), ())] for _ in range(2)
            ]
            timed, plain = (min(usages).seconds for usages in zip(*runs, strict=True))
            row(path.name, name, timed, plain, timed / plain)


def synthetic_log(size: int, path: Path) -> list[set[int]]:
    """A year in which one item has a tenth of the events, and ten groups act within 40 seconds."""
    import pyarrow.csv

    random, accounts, items = np.random.default_rng(0), size // 8, size // 50
    who = (accounts * random.random(size) ** 2).astype(np.int64)
    what = 1 + (items * random.random(size) ** 3).astype(np.int64)
    what[: size // 10] = 0
    posted = 1_700_000_000 + random.integers(0, 365 * 86_400, items + 1)
    when = posted[what] + random.exponential(2 * 86_400, size).astype(np.int64)
    groups = [random.choice(accounts, 10, replace=False) for _ in range(10)]
    for number, group in enumerate(groups):
        rows, joined = slice(size - 60 * (number + 1), size - 60 * number), random.integers(0, size, 6)
        who[rows], what[rows] = np.tile(group, 6), np.repeat(what[joined], 10)
        when[rows] = np.repeat(when[joined], 10) + random.integers(0, 40, 60)
    order = np.argsort(when, kind="stable")
    pyarrow.csv.write_csv(pyarrow.table({"who": who[order], "what": what[order], "time": when[order]}), path)
    return [set(group.tolist()) for group in groups]


def growth(paths: list[Path], scratch: Path) -> None:
    """The whole process, with its summary and regions."""
    unit = run_authors(*paths, (4, 4), "biclique-p", 1000).seconds
    print(f"T = {unit:.0f} s")
    heading("Synthetic events", "Seconds", "MB", "Over T", "Groups found whole, of 10")
    for size in (10**5, 10**6, 10**7):
        groups = synthetic_log(size, scratch)
        usage = _run(scratch, "--time-column", "time")
        found = [set(row["left"]) for row in _findings(scratch, "--time-column", "time") if row["window"]]
        row(f"{size:,}", usage.seconds, usage.peak / MB, usage.seconds / unit, sum(map(found.count, groups)))


def main(asked: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        PARTS[asked.part](asked.paths, Path(folder) / "log.csv")


PARTS = {part.__name__: part for part in (planted, shuffles, speed, growth)}

if __name__ == "__main__":
    sys.dont_write_bytecode = True
    main(asked_part(__doc__, PARTS))
