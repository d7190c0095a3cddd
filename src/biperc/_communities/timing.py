"""How long a unit of an engine's counted work takes, for this graph on this machine."""

import time
from collections.abc import Callable, Sequence
from typing import Any

TRIALS = 8
FORECAST_WORK = 1e8  # What an estimate spends on timing.


def time_a_unit(new_worker: Callable[[], Any], tasks: Sequence[Any], work: float) -> float:
    """Begin each task for real, until together they have done about this much."""
    seconds, done = 0.0, 1
    for task in tasks:
        worker, began = new_worker(), time.perf_counter()
        done += int(worker(task, work / len(tasks)).totals[1])
        seconds += time.perf_counter() - began
    return seconds / done
