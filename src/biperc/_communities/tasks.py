"""Runs either engine's tasks. Threads, Dask workers and checkpoints all take this one path."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from biperc._arrays import Array
from biperc._communities.link.plan import Choice
from biperc._communities.wanted import Wanted
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.spans import run_spans
from biperc._execution.threads import InOrder, run_tasks
from biperc._execution.watch import Advice, Watch
from biperc._flags import flag

TASKS_A_CORE = 24
_TASKS_A_WORKER, _TASKS_TO_SAVE = 6, 64  # More are evener, but cutting them is done on one machine.
FEWER_COMMUNITIES = "Memory follows the communities' members, of which other thresholds may give fewer."


@dataclass(frozen=True)
class Options:
    threads: int = 1
    lehmann: bool = False
    keep_all: bool = False
    among: list[Array] | None = None  # Marks the only vertices that can be in a community, where known.
    wanted: Wanted = Wanted()  # noqa: RUF009
    cluster: Any = None
    checkpoint: Checkpoint | None = None
    on_plan: Callable[[Any], None] | None = None  # Hears the plan, a `planner.Plan`, before the search.
    resumable: bool = False  # Whether the caller could have given a checkpoint.
    # Tests and benchmarks steer the search with these; the answer is the same for all.
    choice: Choice | None = None
    mask_bias: tuple[float, float] = (1.0, 1.0)
    pieces: int | None = None
    smallest_task: float = 1e6

    @property
    def cores(self) -> int:
        return self.cluster.cores if self.cluster else self.threads

    @property
    def even_pieces(self) -> int | None:
        """Where work can be lost, even tasks bound how much."""
        if self.checkpoint or self.cluster:
            return self.pieces or max(_TASKS_A_WORKER * self.cores, _TASKS_TO_SAVE)
        return self.pieces


def _advice(checkpoint: Checkpoint | None) -> Advice:
    if checkpoint:
        return Advice(
            f"Finished tasks are kept in {checkpoint.folder}; the same run resumes.", FEWER_COMMUNITIES
        )
    return Advice(
        f"With {flag('--checkpoint')} the next run could resume, and {flag('--estimate')} tells what these "
        "or other thresholds will take.",
        FEWER_COMMUNITIES,
    )


def run_search(
    tasks: Sequence[Any],
    new_worker: Callable[[Any, Array], Any],
    problem: Any,
    consume: Callable[[int, Sequence[Array]], None],
    options: Options,
    watch: Watch,
    divisible: bool = True,
    bounds: Sequence[int] = (),
) -> dict[str, int]:
    """Pass each task's arrays to `consume`, in order. Returns the counts of tasks, for the statistics.

    Between `bounds`, threads may run consecutive tasks as one, which has the number of the first.
    """
    checkpoint, merge, missing = options.checkpoint, InOrder(consume), list[int]()

    def deliver(place: int, outcome: Sequence[Array]) -> None:
        if checkpoint:
            checkpoint.save(missing[place], outcome)
        if options.cluster:
            watch.advance(tasks[missing[place]].cost)
        merge(missing[place], outcome)

    if options.resumable:
        watch.advice = _advice(checkpoint) if divisible else Advice(memory=FEWER_COMMUNITIES)
    with watch.phase("search", sum(task.cost for task in tasks)):
        for number, task in enumerate(tasks):
            saved = checkpoint.load(number) if checkpoint else None
            watch.check()
            if saved is None:
                missing.append(number)
            else:
                merge(number, saved)
                watch.advance(task.cost)
        to_run = [tasks[number] for number in missing]
        if options.cluster:
            options.cluster.run_tasks(to_run, new_worker, problem, deliver, watch)
        elif bounds and not checkpoint:
            run_spans(tasks, bounds, lambda: new_worker(problem, watch.signal), merge, options.threads, watch)
        else:
            run_tasks(to_run, lambda: new_worker(problem, watch.signal), deliver, options.threads, watch)
    return {"tasks": len(tasks)} | ({"tasks_resumed": len(tasks) - len(missing)} if checkpoint else {})
