"""Runs independent tasks on threads. Kernels release the GIL, so they use a core each."""

import math
import operator
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, whole_number
from biperc._execution.memory import container_files
from biperc._execution.watch import Stopped, Watch, current_watch, watching

Task = TypeVar("Task")
Result = TypeVar("Result")
Other = TypeVar("Other")

_MOST_THREADS = 4096
_MEMBERS_A_RANGE = 250_000  # A pass over fewer takes no longer than starting a thread.


@cache
def container_cores(root: Path = Path("/")) -> float:
    """The cores that the control groups' quotas allow, in either version of them."""
    quotas = [text.split() for text in container_files(("cpu.max",), root)]
    for controller in ("cpu", "cpu,cpuacct"):
        quota, period = (
            container_files((f"{controller}/cpu.cfs_{setting}_us",), root) for setting in ("quota", "period")
        )
        quotas += map(list, zip(quota, period, strict=False))
    limited = (
        pair for pair in quotas if len(pair) == 2 and all(part.isdigit() and int(part) for part in pair)
    )
    return min((math.ceil(int(quota) / int(period)) for quota, period in limited), default=math.inf)


def thread_count(threads: int | None) -> int:
    """What was asked for here or of the running job, or else every core that this process may use."""
    if threads is None and (watch := current_watch()) and watch.threads:
        return watch.threads
    if threads is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return int(min(cores or 1, container_cores()))
    if whole_number("threads", threads) > _MOST_THREADS:
        raise InputError(f"threads must be at most {_MOST_THREADS}, not {threads}.")
    return int(threads)


def watching_on(threads: int | None, **limits: Any) -> tuple[Watch, int]:
    """As `watching`, and the job's threads. Its reading and its enrichment then keep to those too."""
    watch = watching(**limits)
    watch.threads = thread_count(threads)
    return watch, watch.threads


def on_threads(work: Callable[[], None], threads: int, watch: Watch) -> None:
    """Run `work` on this thread and on helpers. An error in one stops all, and is raised here."""
    errors: list[BaseException] = []

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
            watch.stop()

    helpers = [threading.Thread(target=guarded, daemon=True) for _ in range(threads - 1)]
    for helper in helpers:
        helper.start()
    guarded()
    for helper in helpers:
        helper.join()
    if errors:
        raise min(errors, key=lambda error: isinstance(error, Stopped))


def run_tasks(
    tasks: Iterable[Task],
    new_worker: Callable[[], Callable[[Task], Result]],
    deliver: Callable[[int, Result], None],
    threads: int,
    watch: Watch,
) -> None:
    """Start the tasks in order, with one worker a thread. `deliver` must be safe on any thread.

    Tasks may be dear to make, so one thread makes the next while the others work.
    """
    numbered, turn = enumerate(tasks), threading.Lock()

    def take() -> tuple[int, Task] | None:
        with turn:
            return next(numbered, None)

    def work() -> None:
        worker = None
        while entry := take():
            number, task = entry
            worker = worker or new_worker()
            result = worker(task)
            watch.check()
            deliver(number, result)

    on_threads(work, min(threads, operator.length_hint(tasks, threads)), watch)


def parallel_map(
    job: Callable[[Task], Result], tasks: Sequence[Task], threads: int, watch: Watch
) -> list[Result]:
    results: list[Any] = [None] * len(tasks)
    run_tasks(tasks, lambda: job, results.__setitem__, threads, watch)
    return results


def together(
    first: Callable[[], Result], second: Callable[[], Other], threads: int, watch: Watch
) -> tuple[Result, Other]:
    """Two jobs side by side, if there is a thread for each."""
    jobs: list[Callable[[], Any]] = [first, second]
    one, other = parallel_map(lambda job: job(), jobs, threads, watch)
    return one, other


def in_ranges(job: Callable[[int, Array], None], start: Array, threads: int) -> None:
    """Share out a short pass over the lists with these starts. A job gets its first list, and its starts."""
    count = min(threads, int(start[-1]) // _MEMBERS_A_RANGE + 1)
    cuts = [*np.searchsorted(start, np.arange(count) * start[-1] // count).tolist(), len(start) - 1]
    parallel_map(
        lambda part: job(cuts[part], start[cuts[part] : cuts[part + 1] + 1]), range(count), count, Watch()
    )


def share_out(costs: Array, threads: int) -> list[Array]:
    """Runs of numbers of about equal cost, the last (and usually hardest) first."""
    if len(costs) == 0:
        return []
    totals, count = np.cumsum(costs), 1 if threads == 1 else 64 * threads
    cuts = np.unique(np.searchsorted(totals, np.arange(1, count) * (totals[-1] / count)))
    return np.split(np.arange(len(costs)), cuts)[::-1]


class InOrder:
    """Passes numbered results on in order, one at a time, without making any thread wait for its turn."""

    def __init__(self, consume: Callable[[int, Any], None], first: int = 0) -> None:
        self._consume = consume
        self._waiting: dict[int, tuple[Any, int]] = {}
        self._next = first
        self._busy = threading.Lock()

    def __call__(self, number: int, result: Any, stop: int | None = None) -> None:
        """A result may stand for all numbers up to `stop`."""
        self._waiting[number] = result, stop or number + 1
        while self._next in self._waiting and self._busy.acquire(blocking=False):
            try:
                while self._next in self._waiting:
                    result, stop = self._waiting.pop(self._next)
                    self._consume(self._next, result)
                    self._next = stop
            finally:
                self._busy.release()
