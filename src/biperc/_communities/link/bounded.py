"""A search on one thread that gives up past an amount of counted work, at the same point on every run."""

from biperc._communities.link.engine import everything_or_nothing, labelling_of
from biperc._communities.link.merge import Merger
from biperc._communities.link.plan import Candidate, Choice, Goal, choose
from biperc._communities.link.search import Task
from biperc._communities.members import Labelling
from biperc._execution.watch import Watch
from biperc._kernels.reduction import likely_side, reduce_with_twins, wedge_totals
from biperc._kernels.subgraphs import Sides

_WORK_AN_EDGE = 12  # Of reducing and planning.


def search_within(
    sides: Sides, alpha: int, beta: int, most_work: float, watch: Watch, likely_cheap: bool = False
) -> tuple[Labelling | None, int]:
    """The communities, or None if they cost too much; and the work done. Thresholds are at least 2."""
    reduced = reduce_with_twins(sides, alpha, beta, 1, watch)
    if reduced.sides[0].size == 0:
        return everything_or_nothing(reduced), 0
    preparing = _WORK_AN_EDGE * len(reduced.sides[0].members)
    most_work -= preparing
    goal = Goal(reduced.sides, (alpha, beta))
    if likely_cheap:  # Sampling could cost more than the search.
        side = likely_side(wedge_totals(goal.sides, goal.thresholds), goal.thresholds)
        best = Candidate(goal, Choice(side, hubs_last=False), watch)
    else:
        best = choose(goal, 1, watch, ceiling=most_work)
    if best.cost > most_work:
        return None, preparing
    task = Task(0, best.problem.sides[0].size, 0)
    outcome = best.searcher()(task, most_work)
    watch.check()
    if (work := int(outcome.totals[1])) > most_work:
        return None, preparing + work
    merger = Merger(best.problem)
    merger.add(task, outcome)
    return labelling_of(merger, reduced, best.choice), preparing + work
