"""The options of a search, and its one stage of tasks, for either engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from biperc._arrays import Array
from biperc._communities.link.plan import Choice
from biperc._communities.wanted import Wanted
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.runner import Runner, Stage, returned_by
from biperc._execution.watch import Advice, Watch
from biperc._system.flags import flag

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
    worker_type: type[Any],
    problem: Any,
    consume: Callable[[int, Any], None],
    options: Options,
    watch: Watch,
    divisible: bool = True,
    bounds: Sequence[int] = (),
) -> dict[str, int]:
    """`Runner.run`, with the search's phase and advice. Returns the counts of tasks, for the statistics."""
    if options.resumable:
        watch.advice = _advice(options.checkpoint) if divisible else Advice(memory=FEWER_COMMUNITIES)
    runner = Runner(options.threads, watch, options.cluster, options.checkpoint)
    stage = Stage("", worker_type, problem, returned_by(worker_type.__call__), lambda task: task.cost)
    with watch.phase("search", sum(task.cost for task in tasks)):
        runner.run(stage, tasks, consume, bounds=bounds)
    return runner.stats()
