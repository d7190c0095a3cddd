"""A search on one thread that gives up past an amount of counted work, at the same point on every run."""

from biperc._communities.link.engine import everything_or_nothing, labelling_of
from biperc._communities.link.merge import Merger
from biperc._communities.link.plan import Goal, choose
from biperc._communities.link.search import Task
from biperc._communities.members import Labelling
from biperc._execution.watch import Watch
from biperc._kernels.reduction import reduce_with_twins
from biperc._kernels.subgraphs import Sides


def search_within(
    sides: Sides, alpha: int, beta: int, most_work: float, watch: Watch
) -> tuple[Labelling | None, int]:
    """The communities, or None if they cost too much; and the work done. Thresholds are at least 2."""
    reduced = reduce_with_twins(sides, alpha, beta, 1, watch)
    if reduced.sides[0].size == 0:
        return everything_or_nothing(reduced), 0
    best = choose(Goal(reduced.sides, (alpha, beta)), 1, watch, ceiling=most_work)
    if best.cost > most_work:
        return None, 0
    task = Task(0, best.problem.sides[0].size, 0)
    outcome = best.searcher()(task, most_work)
    watch.check()
    if (work := int(outcome.totals[1])) > most_work:
        return None, work
    merger = Merger(best.problem)
    merger.add(task, outcome)
    return labelling_of(merger, reduced, best.choice), work
