"""Runs stages of independent tasks on threads or on a cluster, and resumes them from a checkpoint."""

import contextlib
import functools
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from biperc._arrays import Array
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.threads import on_threads
from biperc._execution.watch import Watch

Job = Callable[[Any, Any, Watch], Sequence[Array]]
"""A module's function of what all tasks share, one task, and the watch where it runs."""


def _new_worker(job: Job, shared: Any, signal: Array) -> Callable[[Any], Sequence[Array]]:
    watch = Watch()
    watch.signal = signal
    return lambda task: job(shared, task, watch)


class Runner:
    def __init__(
        self, threads: int, watch: Watch, cluster: Any = None, checkpoint: Checkpoint | None = None
    ) -> None:
        self.threads, self.watch, self._cluster, self._checkpoint = threads, watch, cluster, checkpoint
        self._tasks = self._resumed = 0

    @property
    def cores(self) -> int:
        return self._cluster.cores if self._cluster else self.threads

    def stats(self) -> dict[str, int]:
        return {"tasks": self._tasks} | ({"tasks_resumed": self._resumed} if self._checkpoint else {})

    def map(
        self,
        stage: str,
        job: Job,
        shared: Any,
        tasks: Iterable[Any],
        progress: Callable[[Any], float] = lambda _: 0,
        first: int = 0,
    ) -> list[Sequence[Array]]:
        """A checkpoint knows a task by its stage and its number, which counts from `first`.

        A job that runs here reports its own progress; `progress` is what it would have reported.
        """
        results, checkpoint = dict[int, Sequence[Array]](), self._checkpoint

        def missing() -> Iterator[tuple[int, Any]]:
            for number, task in enumerate(tasks, first):
                if checkpoint and (saved := checkpoint.load(number, stage)) is not None:
                    results[number], self._resumed = saved, self._resumed + 1
                    self.watch.advance(progress(task))
                else:
                    yield number, task

        def keep(number: int, result: Sequence[Array]) -> None:
            self.watch.check()
            if checkpoint:
                checkpoint.save(number, result, stage)
            results[number] = result

        if self._cluster:
            self._on_cluster(job, shared, list(missing()), keep, progress)
        else:
            self._on_threads(job, shared, missing(), keep)
        self._tasks += len(results)
        return [results[number] for number in sorted(results)]

    def _on_threads(self, job: Job, shared: Any, tasks: Iterator[Any], keep: Callable[..., None]) -> None:
        """Tasks may be dear to make, so one thread makes the next while the others work."""
        turn = threading.Lock()

        def work() -> None:
            while True:
                with turn:
                    entry = next(tasks, None)
                if entry is None:
                    return
                keep(entry[0], job(shared, entry[1], self.watch))

        on_threads(work, self.threads, self.watch)

    def _on_cluster(
        self,
        job: Job,
        shared: Any,
        tasks: list[Any],
        keep: Callable[..., None],
        progress: Callable[..., float],
    ) -> None:
        def deliver(place: int, result: Sequence[Array]) -> None:
            keep(tasks[place][0], result)
            self.watch.advance(progress(tasks[place][1]))

        new_worker = functools.partial(_new_worker, job)
        self._cluster.run_tasks([task for _, task in tasks], new_worker, shared, deliver, self.watch)


@contextlib.contextmanager
def cluster_at(scheduler: Any, threads: int, watch: Watch) -> Iterator[Any]:
    """None without a scheduler."""
    if scheduler is None:
        yield None
        return
    from biperc._execution.cluster import connected

    with connected(scheduler, threads, watch) as cluster:
        yield cluster
