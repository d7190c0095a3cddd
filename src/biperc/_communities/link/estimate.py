"""The expected time and answer of a search, from a larger sample than a plan needs."""

import itertools
import threading
import time

import numpy as np

from biperc._communities.link.plan import Candidate
from biperc._communities.link.search import Searcher, Task
from biperc._execution.watch import Watch

_SAMPLE_SECONDS = 0.4
_TRIALS, _TRIAL_SECONDS = 6, 0.12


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


def forecast(best: Candidate) -> tuple[float, float]:
    """The seconds on one thread, and the memberships of small communities."""
    work, lone = _sample(best)
    return work * _seconds_a_unit(best), lone * (best.problem.a + best.problem.b)
