"""A search on one thread that gives up past an amount of counted work, at the same point on every run."""

from biperc._communities.link.engine import LinkResult, linked
from biperc._communities.link.merge import Merger
from biperc._communities.link.plan import Candidate, Goal, choose
from biperc._communities.link.search import LinkTask
from biperc._communities.wanted import Wanted
from biperc._execution.watch import Watch
from biperc._kernels.reduction import Reduced, reduce_with_twins
from biperc._kernels.subgraphs import Sides

WORK_AN_EDGE = 12  # Of reducing and planning.


def run_within(
    reduced: Reduced, best: Candidate, most_work: float, watch: Watch
) -> tuple[LinkResult | None, int]:
    """The communities, or None if they cost too much; and the work done. Thresholds are at least 2."""
    if best.cost > most_work:
        return None, 0
    task = LinkTask(0, best.problem.sides[0].size, 0)
    outcome = best.searcher()(task, most_work)
    watch.check()
    if (work := int(outcome.totals[1])) > most_work:
        return None, work
    merger = Merger(best.problem, best.choice.side, reduced.stand_ins, Wanted())
    merger.add(task, outcome)
    return linked(merger, best.choice, best.problem.keep_all), work


def keyed_within(
    sides: Sides, needs: tuple[int, int], most_work: float, watch: Watch
) -> tuple[LinkResult | None, int]:
    """As `run_within`, with keys, for a graph that is known to hold a biclique."""
    reduced = reduce_with_twins(sides, *needs, 1, watch)
    best = choose(Goal(reduced.sides, needs, keep_all=True), 1, watch, ceiling=most_work)
    result, work = run_within(reduced, best, most_work, watch)
    return result, work + WORK_AN_EDGE * len(reduced.sides[0].members)
