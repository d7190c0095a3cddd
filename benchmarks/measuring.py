"""What the benchmarks share: timing calls and processes, and printing tables."""

import argparse
import math
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import psutil

MB = 2**20
BIPERC = [sys.executable, "-m", "biperc"]


class Usage(NamedTuple):
    seconds: float
    peak: int
    status: int


def parser(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )


def asked_part(description: str | None, parts: Iterable[str]) -> argparse.Namespace:
    """The command line of a benchmark in several parts: the `part` to run, and its `paths`."""
    options = parser(description)
    options.add_argument("part", choices=parts)
    options.add_argument("paths", nargs="*", type=Path)
    return options.parse_args()


def case(text: str) -> tuple[Path, int, int]:
    """GRAPH:A,B"""
    path, _, thresholds = text.rpartition(":")
    alpha, beta = map(int, thresholds.split(","))
    return Path(path), alpha, beta


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def fastest(calls: Sequence[Callable[[], Any]], repeats: int, budget: float = 20) -> list[float]:
    """Each call's best time. They take turns, so that noise falls on all alike."""
    best, start = [math.inf] * len(calls), time.perf_counter()
    for _ in range(repeats):
        best = [min(known, timed(call)[0]) for known, call in zip(best, calls, strict=True)]
        if time.perf_counter() - start > budget:
            break
    return best


def high_water_mark(pid: int) -> int:
    """A running process's peak memory. Its rusage would include what its parent held when it started."""
    try:
        status = Path(f"/proc/{pid}/status")
        if status.exists():
            return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
        return psutil.Process(pid).memory_info().rss
    except (OSError, IndexError, psutil.Error):
        return 0


class Process:
    """A child whose peak memory is followed, and which is killed past a cap."""

    def __init__(
        self, words: Sequence[Any], time_cap: float = math.inf, memory_cap: float = math.inf, **pipes: Any
    ) -> None:
        self._start, self._peak = time.perf_counter(), 0
        self.time_cap = time_cap
        self.child = subprocess.Popen(
            list(map(str, words)),
            text=True,
            **{"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **pipes},
        )
        threading.Thread(target=self._follow, args=(memory_cap,), daemon=True).start()

    def _follow(self, memory_cap: float) -> None:
        while self.child.returncode is None:
            usage = self.so_far()
            if usage.seconds > self.time_cap or usage.peak > memory_cap:
                self.child.kill()
            time.sleep(0.01)

    def so_far(self) -> Usage:
        self._peak = max(self._peak, high_water_mark(self.child.pid))
        return Usage(time.perf_counter() - self._start, self._peak, 0)

    def wait(self) -> Usage:
        status = self.child.wait()
        return Usage(time.perf_counter() - self._start, self._peak, status)


def run_biperc(*words: Any) -> Usage:
    process = Process([*BIPERC, *words], stderr=subprocess.PIPE)
    messages, usage = process.child.stderr.read(), process.wait()
    if usage.status:
        sys.exit(messages)
    return usage


def warm_up() -> None:
    """Compile the engines, or load them."""
    import numpy as np

    import biperc

    for algorithm in ("link", "sink"):
        biperc.find_communities(np.random.default_rng(0).random((60, 60)) < 0.4, 4, 4, algorithm=algorithm)


def whole_answer(*arguments: Any, **options: Any) -> Any:
    """`find_communities`, with the sorting that a large answer leaves for its first use."""
    import biperc

    found = biperc.find_communities(*arguments, **options)
    found[-1:]
    return found


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table_row(cells: Iterable[Any]) -> str:
    return (
        "| " + " | ".join(figure(value) if isinstance(value, float) else str(value) for value in cells) + " |"
    )


def row(*cells: Any) -> None:
    print(table_row(cells), flush=True)


def heading(*columns: str) -> None:
    print(f"\n{table_row(columns)}\n{'|---' * len(columns)}|", flush=True)
