"""The expected time and memory of a run, from a sample of its search."""

import itertools
import threading
import time

import numpy as np

from biperc._communities.link.engine import Options, prepare
from biperc._communities.link.plan import Candidate, choose
from biperc._communities.link.search import Searcher, Task
from biperc._communities.settings import Estimate
from biperc._execution.memory import peak_memory
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import Sides

_SAMPLE_SECONDS = 0.4
_TRIALS, _TRIAL_SECONDS = 6, 0.12
_SECONDS_A_FLOODED_EDGE = 6e-8
_SECONDS_A_MEMBERSHIP = 6e-8  # Merging and ordering, which threads hardly speed up.
_BYTES_A_MEMBERSHIP = 26


def _sample(best: Candidate) -> tuple[float, float]:
    """The search's work and its one-biclique communities, from ever larger samples."""
    searcher, count = best.searcher(), 32
    while True:
        roots, weights = best.draw(count)
        start = time.perf_counter()
        work, lone = weights @ np.array(
            [searcher.sample_counts(root, min(count // 2, 256)) for root in roots]
        )
        if count > 2000 or (count > 32 and time.perf_counter() - start > _SAMPLE_SECONDS):
            return work, lone
        count *= 3


def _seconds_a_unit(best: Candidate) -> float:
    """Search for real, for a moment each, from roots at even steps of the cost."""
    totals, seconds, work = np.cumsum(best.costs), 0.0, 1
    starts = np.unique(np.searchsorted(totals, (np.arange(_TRIALS) + 0.25) / _TRIALS * totals[-1]))
    for start, stop in itertools.pairwise([*starts.tolist(), len(totals)]):
        trial = Watch()
        searcher, timer = Searcher(best.problem, trial.signal), threading.Timer(_TRIAL_SECONDS, trial.stop)
        timer.start()
        began = time.perf_counter()
        work += int(searcher(Task(start, stop, 0)).totals[1])
        seconds += time.perf_counter() - began
        timer.cancel()
    return seconds / work


def search_seconds(best: Candidate) -> float:
    """On one thread."""
    return _sample(best)[0] * _seconds_a_unit(best)


def estimate_run(sides: Sides, alpha: int, beta: int, options: Options, watch: Watch) -> Estimate:
    reduced, goal = prepare(sides, alpha, beta, options, watch)
    edges = len(reduced.sides[0].members)
    seconds, lone = edges * _SECONDS_A_FLOODED_EDGE, 0.0
    if edges and min(alpha, beta) > 1:
        with watch.phase("sample"):
            best = choose(goal, options.threads, watch)
            work, lone = _sample(best)
            seconds = work * _seconds_a_unit(best) / options.threads
    memberships = lone * (alpha + beta) + edges
    seconds += watch.phases["reduce"] + memberships * _SECONDS_A_MEMBERSHIP
    return Estimate(float(seconds), peak_memory() + int(memberships * _BYTES_A_MEMBERSHIP), options.threads)
