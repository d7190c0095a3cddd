"""The expected time and memory of a run, from a sample of its search."""

import numpy as np

from biperc._communities.link.engine import Options, prepare
from biperc._communities.link.plan import Candidate, choose
from biperc._communities.settings import Estimate
from biperc._execution.memory import peak_memory
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import Sides

_FIRST_ROOTS = 32
_SAMPLE_SECONDS = 0.4
_SECONDS_A_FLOODED_EDGE = 6e-8
_SECONDS_A_MEMBERSHIP = 6e-8  # Merging and ordering, which threads hardly speed up.
_BYTES_A_MEMBERSHIP = 26


def _sample(best: Candidate) -> tuple[float, float]:
    """The search's seconds on one thread and its one-biclique communities, from ever larger samples."""
    searcher, count = best.searcher(), _FIRST_ROOTS
    while True:
        roots, weights = best.draw(count)
        counts = np.array([searcher.sample_counts(root, min(count // 2, 256)) for root in roots])
        sample_work, seconds = counts[:, 2:].sum(axis=0)
        # The first round also loads the kernel, so its time says nothing.
        if (seconds > _SAMPLE_SECONDS and count > _FIRST_ROOTS) or count > 2000:
            work, lone = weights @ counts[:, :2]
            return work * seconds / max(sample_work, 1), lone
        count *= 3


def estimate_run(sides: Sides, alpha: int, beta: int, options: Options, watch: Watch) -> Estimate:
    reduced, goal = prepare(sides, alpha, beta, options, watch)
    edges = len(reduced.sides[0].members)
    seconds, lone = edges * _SECONDS_A_FLOODED_EDGE, 0.0
    if edges and min(alpha, beta) > 1:
        with watch.phase("sample"):
            seconds, lone = _sample(choose(goal, options.threads, watch))
        seconds /= options.threads
    memberships = lone * (alpha + beta) + edges
    seconds += watch.phases["reduce"] + memberships * _SECONDS_A_MEMBERSHIP
    return Estimate(float(seconds), peak_memory() + int(memberships * _BYTES_A_MEMBERSHIP), options.threads)
