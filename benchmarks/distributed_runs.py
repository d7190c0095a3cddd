"""A long run on Dask workers and with a checkpoint, and a simulation of many workers.

    python benchmarks/distributed_runs.py chess.txt:12,12     detect, by the link engine
    python benchmarks/distributed_runs.py ratings.txt         discover

The simulation replays the measured times of the tasks that so many workers would get. "Tasks alone" is their
sum over the time to the last one's end. "In all" adds what stays on one machine, a millisecond of the
scheduler for each task, and the network, in which every machine has a link of 1 Gbit/s. What is shared goes
by the scheduler to one worker, and then, as Dask copies it, from each that has it to two more at a time.
The machine that starts the run plans on two threads.
"""

import heapq
import math
import pickle
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

from measuring import case, heading, parser, row, timed, warm_up

import biperc
from biperc._execution.parcels import Post

WORKERS = (10, 30, 100)
SECONDS_A_TASK, BYTES_A_SECOND = 1e-3, 1.25e8
Run = Callable[..., Any]


def real_runs(run: Run) -> float:
    """Returns the seconds of one thread."""
    from distributed import Client, LocalCluster

    heading("run", "s", "against one thread", "same answer")
    plain, expected = min((timed(run) for _ in range(2)), key=lambda result: result[0])
    row("one thread", plain, 1.0, "")

    def measure(name: str, repeats: int, **options: object) -> float:
        seconds, found = min(
            (timed(lambda: run(**options)) for _ in range(repeats)), key=lambda result: result[0]
        )
        row(name, seconds, seconds / plain, found == expected)
        return seconds

    with tempfile.TemporaryDirectory() as folder:
        measure("one thread with a checkpoint", 1, checkpoint=folder)
    times = []
    for workers in (1, 2):
        with (
            LocalCluster(
                n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
            ) as cluster,
            Client(cluster) as client,
        ):
            times.append(measure(f"Dask, workers {workers}", 2, scheduler=client))
    print(f"\nTwo workers are {times[0] / times[1]:.2f}× as fast as one.")
    return plain


def makespan(seconds: list[float], workers: int) -> float:
    free = [0.0] * workers
    for task in seconds:
        heapq.heapreplace(free, free[0] + task)
    return max(free)


class MeasuringCluster:
    """Stands in for a cluster: it runs each stage's tasks here, one by one, and keeps their times."""

    def __init__(self, cores: int) -> None:
        self.cores, self.stages = cores, list[list[float]]()
        self.spent = self.simulated = self.sending = 0.0
        self._post = Post(self._send, is_lost=lambda _: False, release=lambda _: None)

    def _send(self, parcel: Any) -> None:
        pickling, content = timed(lambda: pickle.dumps(parcel))
        self.spent += pickling
        self.sending += (2 + 2 * math.ceil(math.log(self.cores, 3))) * len(content) / BYTES_A_SECOND

    def run_tasks(self, tasks: Sequence[Any], new_worker: Any, shared: Any, deliver: Any, watch: Any) -> None:
        if not tasks:
            return
        self._post.receipts(shared)
        worker, searching, merging, returned = new_worker(shared, watch.signal), [], 0.0, 0
        for number, task in enumerate(tasks):
            seconds, result = timed(lambda task=task: worker(task))
            searching.append(seconds)
            merging += timed(lambda number=number, result=result: deliver(number, result))[0]
            returned += sum(array.nbytes for array in result)
        self.stages.append(searching)
        self.spent += sum(searching) + merging
        beside = merging, SECONDS_A_TASK * len(tasks), returned / BYTES_A_SECOND
        self.simulated += max(makespan(searching, self.cores), *beside)


def simulate(run: Run, alone: float) -> None:
    heading("workers", "tasks", "tasks alone", "in all", "s in tasks", "s on one machine", "s sending")
    for workers in WORKERS:
        cluster = MeasuringCluster(workers)

        @contextmanager
        def connected(*_: Any, cluster: MeasuringCluster = cluster) -> Iterator[MeasuringCluster]:
            yield cluster

        with mock.patch("biperc._execution.cluster.connected", connected):
            staying = timed(lambda: run(scheduler="simulated", threads=2))[0] - cluster.spent
        even = sum(map(sum, cluster.stages)) / sum(makespan(stage, workers) for stage in cluster.stages)
        parts = cluster.simulated, staying, cluster.sending
        row(workers, sum(map(len, cluster.stages)), even, alone / sum(parts), *parts)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("job", help="GRAPH:A,B for detect, or GRAPH for discover")
    options.add_argument("--effort", type=float, default=1)
    asked = options.parse_args()
    path, *thresholds = (asked.job,) if Path(asked.job).exists() else case(asked.job)
    graph = biperc.read_graph(path)

    def run(threads: int = 1, **more: Any) -> Any:
        if thresholds:
            return biperc.find_communities(graph, *thresholds, algorithm="link", threads=threads, **more)
        return biperc.discover(graph, effort=asked.effort, threads=threads, **more)

    warm_up()
    simulate(run, real_runs(run))


if __name__ == "__main__":
    main()
