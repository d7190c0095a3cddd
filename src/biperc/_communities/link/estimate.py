"""The expected time and answer of a search, from a larger sample than a plan needs."""

import itertools
import time

import numpy as np

from biperc._communities.link.plan import Candidate
from biperc._communities.link.search import LinkTask
from biperc._communities.timing import FORECAST_WORK, TRIALS, time_a_unit

_SAMPLE_SECONDS = 0.4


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


def seconds_a_unit(best: Candidate, work: float) -> float:
    """From roots at even steps of the cost."""
    totals = np.cumsum(best.costs)
    starts = np.unique(np.searchsorted(totals, (np.arange(TRIALS) + 0.25) / TRIALS * totals[-1]))
    tasks = [LinkTask(*bounds, 0) for bounds in itertools.pairwise([*starts.tolist(), len(totals)])]
    return time_a_unit(best.searcher, tasks, work)


def forecast(best: Candidate) -> tuple[float, float]:
    """The seconds on one thread, and the memberships of small communities."""
    work, lone = _sample(best)
    return work * seconds_a_unit(best, FORECAST_WORK), lone * (best.problem.a + best.problem.b)
