"""Runs stages of independent tasks on threads or on a cluster, and resumes them from a checkpoint."""

import contextlib
import functools
import operator
import typing
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from biperc._arrays import Array
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.fingerprint import method_fingerprint
from biperc._execution.spans import run_spans
from biperc._execution.threads import InOrder, run_tasks
from biperc._execution.watch import Watch

Result = TypeVar("Result", bound=Sequence[Array])
"""What a task gives: a named tuple of arrays."""


@dataclass(frozen=True)
class Stage(Generic[Result]):
    """How to run one kind of task. A checkpoint knows a task by its stage's name and its own number."""

    name: str
    new_worker: Callable[[Any, Array], Callable[[Any], Result]]  # For one thread, from `shared` and a signal.
    shared: Any
    result_type: type[Result]
    progress: Callable[[Any], float]  # What a task reports as it runs here, for one that does not run here.

    def restored(self, arrays: list[Array]) -> Result:
        """A piece that lacks the type's newest fields gets their defaults."""
        return self.result_type(*arrays)


def returned_by(function: Callable[..., Result]) -> type[Result]:
    return typing.get_type_hints(function)["return"]


def _new_worker(
    job: Callable[[Any, Any, Watch], Result], shared: Any, signal: Array
) -> Callable[..., Result]:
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
        counts = {"tasks": self._tasks}
        if self._checkpoint:
            counts["tasks_resumed"] = self._resumed
            if self._checkpoint.outdated:
                counts["tasks_outdated"] = self._checkpoint.outdated
        return counts

    def map(
        self,
        name: str,
        job: Callable[[Any, Any, Watch], Result],
        shared: Any,
        tasks: Iterable[Any],
        progress: Callable[[Any], float] = lambda _: 0,
        first: int = 0,
    ) -> list[Result]:
        """`run`, for a module's function of what all tasks share, one task, and the watch where it runs.

        The results have the type that the function is annotated to return. Saved ones count only while
        the source of the function's package, and of all that this imports, is unchanged.
        """
        if self._checkpoint:
            self._checkpoint.record_method(name, method_fingerprint(job.__module__))
        results: list[Result] = []
        stage = Stage(name, functools.partial(_new_worker, job), shared, returned_by(job), progress)
        self.run(stage, tasks, lambda _, result: results.append(result), first)
        return results

    def run(
        self,
        stage: Stage[Result],
        tasks: Iterable[Any],
        consume: Callable[[int, Result], None],
        first: int = 0,
        bounds: Sequence[int] = (),
    ) -> None:
        """Pass each task's number and result to `consume`, in order, while later tasks still run.

        Numbers count from `first`. Between `bounds`, threads may run consecutive tasks as one span, which
        has the number of its first. A span cannot be saved or sent, so a checkpoint or a cluster has none.
        """
        merge = InOrder(consume, first)
        if bounds and not (self._checkpoint or self._cluster):
            self._in_spans(stage, list(tasks), bounds, merge)
        else:
            self._one_by_one(stage, tasks, first, merge)

    def _in_spans(self, stage: Stage[Any], tasks: list[Any], bounds: Sequence[int], merge: InOrder) -> None:
        new_worker: Any = functools.partial(stage.new_worker, stage.shared, self.watch.signal)
        run_spans(tasks, bounds, new_worker, merge, self.threads, self.watch)
        self._tasks += len(tasks)

    def _one_by_one(self, stage: Stage[Result], tasks: Iterable[Any], first: int, merge: InOrder) -> None:
        started: list[tuple[int, float]] = []  # The number and the progress of each task that has to run.

        def missing() -> Iterator[Any]:
            for number, task in enumerate(tasks, first):
                self._tasks += 1
                if (saved := self._saved(stage, number)) is None:
                    started.append((number, stage.progress(task)))
                    yield task
                else:
                    self.watch.advance(stage.progress(task))
                    merge(number, saved)

        def deliver(place: int, result: Result) -> None:
            number, progress = started[place]
            if self._checkpoint:
                self._checkpoint.save(number, result, stage.name)
            if self._cluster:
                self.watch.advance(progress)
            merge(number, result)

        if self._cluster:
            self._cluster.run_tasks(list(missing()), stage.new_worker, stage.shared, deliver, self.watch)
        else:
            new_worker = functools.partial(stage.new_worker, stage.shared, self.watch.signal)
            threads = min(self.threads, operator.length_hint(tasks, self.threads))
            run_tasks(missing(), new_worker, deliver, threads, self.watch)

    def _saved(self, stage: Stage[Result], number: int) -> Result | None:
        self.watch.check()
        arrays = self._checkpoint.load(number, stage.name) if self._checkpoint else None
        if arrays is None:
            return None
        self._resumed += 1
        return stage.restored(arrays)


@contextlib.contextmanager
def cluster_at(scheduler: Any, threads: int, watch: Watch) -> Iterator[Any]:
    """None without a scheduler."""
    if scheduler is None:
        yield None
        return
    from biperc._execution.cluster import connected

    with connected(scheduler, threads, watch) as cluster:
        yield cluster
