"""One long cell on Dask workers and with a checkpoint, and a simulation of many workers.

    python benchmarks/distributed_runs.py chess.txt:12,12

The simulation replays measured task times. Planning, merging and ordering stay on one machine, each task
costs the scheduler a millisecond, and the graph and the results cross one 1 Gbit/s link.
"""

import heapq
import tempfile

import numpy as np
from measuring import cell, heading, parser, row, timed, warm_up

import biperc
from biperc._communities.link.engine import prepare
from biperc._communities.link.merge import Merger
from biperc._communities.link.plan import choose, cut_tasks
from biperc._communities.tasks import TASKS_A_CORE, Options
from biperc._execution.watch import Watch

WORKERS = (10, 30, 100, 300, 1000)
SECONDS_A_TASK, BYTES_A_SECOND = 1e-3, 1.25e8


def real_runs(graph: biperc.BipartiteGraph, alpha: int, beta: int) -> float:
    """Returns the seconds that ordering takes."""
    from distributed import Client, LocalCluster

    heading("run", "s", "against one thread", "same answer")
    plain, expected = timed(lambda: biperc.find_communities(graph, alpha, beta, threads=1))
    row("one thread", plain, 1.0, "")

    def measure(name: str, **options: object) -> float:
        seconds, found = timed(lambda: biperc.find_communities(graph, alpha, beta, threads=1, **options))
        row(name, seconds, seconds / plain, found == expected)
        return seconds

    with tempfile.TemporaryDirectory() as folder:
        measure("one thread with a checkpoint", checkpoint=folder)
    times = []
    for workers in (1, 2):
        with (
            LocalCluster(
                n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
            ) as cluster,
            Client(cluster) as client,
        ):
            times.append(measure(f"Dask, workers {workers}", scheduler=client))
    print(f"\nTwo workers are {times[0] / times[1]:.2f}× as fast as one.")
    return expected.stats["seconds"]["order"]


def makespan(seconds: list[float], workers: int) -> float:
    free = [0.0] * workers
    for own in seconds:
        heapq.heapreplace(free, free[0] + own)
    return max(free)


def simulate(graph: biperc.BipartiteGraph, alpha: int, beta: int, ordering: float) -> None:
    """The tasks of the largest cluster are measured once; a smaller one gets runs of them as its tasks."""
    watch = Watch()
    choosing, best = timed(lambda: choose(prepare(graph._sides, alpha, beta, Options(), watch)[1], 1, watch))
    plans = {
        count: timed(lambda n=count: cut_tasks(best, TASKS_A_CORE * n, Options().smallest_task))
        for count in WORKERS
    }
    tasks, searcher, merger = plans[WORKERS[-1]][1], best.searcher(), Merger(best.problem)
    searching, merging, result_bytes = [], 0.0, 0
    for task in tasks:
        seconds, outcome = timed(lambda own=task: searcher(own))
        searching.append(seconds)
        merging += timed(lambda own=task, found=outcome: merger.add(own, found))[0]
        result_bytes += sum(own.nbytes for own in outcome)
    graph_bytes, planned = (
        sum(own.nbytes for side in best.problem.sides for own in side),
        np.cumsum([own.cost for own in tasks]),
    )
    alone = choosing + sum(searching) + merging + ordering
    heading("simulated workers", "tasks", "s", "speed-up", "largest cost beyond an even share")
    for workers, (cutting, own_tasks) in plans.items():
        cuts = np.unique(np.searchsorted(planned, np.arange(len(own_tasks)) * planned[-1] / len(own_tasks)))
        search, even = makespan(np.add.reduceat(searching, cuts).tolist(), workers), sum(searching) / workers
        during = {
            "uneven tasks": search,
            "merging": merging,
            "the scheduler": SECONDS_A_TASK * len(cuts),
            "returning results": result_bytes / BYTES_A_SECOND,
        }
        around = {
            "planning": choosing + cutting,
            "sending the graph": workers * graph_bytes / BYTES_A_SECOND,
            "ordering": ordering,
        }
        total, losses = (
            max(during.values()) + sum(around.values()),
            {name: own - even for name, own in during.items()} | around,
        )
        worst = max(losses, key=losses.__getitem__)
        row(workers, len(cuts), total, alone / total, f"{worst}, {losses[worst]:.2g} s")


def main() -> None:
    options = parser(__doc__)
    options.add_argument("cell", type=cell, help="GRAPH:A,B")
    path, alpha, beta = options.parse_args().cell
    graph = biperc.read_graph(path)
    warm_up()
    simulate(graph, alpha, beta, real_runs(graph, alpha, beta))


if __name__ == "__main__":
    main()
