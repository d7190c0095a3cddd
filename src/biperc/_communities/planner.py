"""Chooses the engine from samples of both searches. No choice can change the answer."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from biperc._communities.link.estimate import forecast, seconds_a_unit
from biperc._communities.link.plan import (
    NOT_WORTH_COMPARING,
    Candidate,
    Goal,
    cheapest,
    first_choice,
    leader,
    rivals_of,
)
from biperc._communities.tasks import Options
from biperc._communities.timing import FORECAST_WORK
from biperc._execution.watch import Watch
from biperc._kernels.ahead import expecting
from biperc._kernels.reduction import Reduced, wedge_totals

if TYPE_CHECKING:
    from biperc._communities.sink.plan import SinkPlan

# Link's work for each edge. Below it, sampling the sink engine would take much of what could be saved.
_WORTH_SAMPLING = 1500
# The sink engine's large communities are in no sample: a guess for each edge, and as a share of the rest.
UNSAMPLED_AN_EDGE, _UNSAMPLED_SHARE = 400, 0.25
_SAMPLE_SHARE = 0.01  # Of the cheaper engine's cost, for a sample; and again for timing each.
_CLOSE = 3  # A unit's time depends on the graph and the processor, so costs this near are timed.
# A few roots of link's search often hold much of its work, and a small sample that misses them is too low.
_ROOTS_WHEN_CLOSE = 32
_HOPELESS = 1000  # Times the sink engine's cost, beyond which no other side or order of link's is tried.
_SINK_KERNELS = {"_communities.sink.hunter": "_search_edges _learn _admit"}


class Plan(NamedTuple):
    best: "Candidate | SinkPlan"
    reason: str
    spare: Candidate | None = None  # For where the sink engine's large communities prove far dearer.

    @property
    def engine(self) -> str:
        return "link" if isinstance(self.best, Candidate) else "sink"

    def forecast(self) -> tuple[float, float]:
        """The search's seconds on one thread, and the memberships of its small communities."""
        return forecast(self.best) if isinstance(self.best, Candidate) else self.best.forecast()


def _sink_plan(reduced: Reduced, goal: Goal, options: Options, watch: Watch, ceiling: float) -> "SinkPlan":
    from biperc._communities.sink.plan import SinkPlan, ranked_problem

    side = (
        options.choice.side if options.choice else int(np.argmin(wedge_totals(goal.sides, goal.thresholds)))
    )
    # On one core, nothing is gained by compiling the second stage before it is sure to run.
    with expecting(watch, _SINK_KERNELS if options.threads > 1 else {}):
        plan = SinkPlan(ranked_problem(reduced, goal.thresholds, side, options.wanted), watch).sample(0)
    return plan.sample(_SAMPLE_SHARE * min(plan.cost, ceiling), options.threads)


def _compared(link: Candidate, sink: "SinkPlan", sink_cost: float, timing_threads: int | None) -> Plan:
    """By counted work alone, unless there are threads on which to look closer at a near thing."""
    costs, unit = (link.price, sink_cost), "{:.1e} units of work"
    if timing_threads and max(costs) < _CLOSE * min(costs):
        link.sample(_ROOTS_WHEN_CLOSE, timing_threads)
        work = min(_SAMPLE_SHARE * min(link.price, sink_cost), FORECAST_WORK)
        costs = link.cost * seconds_a_unit(link, work), sink_cost * sink.seconds_a_unit(work)
        unit = "{:.3g} s"
    reason = f"samples show {unit.format(costs[0])} for link, and {unit.format(costs[1])} for sink"
    return Plan(link, reason) if costs[0] <= costs[1] else Plan(sink, reason, link)


def plan_search(
    reduced: Reduced, goal: Goal, algorithm: str, options: Options, watch: Watch, ceiling: float = np.inf
) -> Plan:
    """`algorithm` is auto, link or sink.

    With a `ceiling` of work, nothing is timed, and little care is taken where all costs far more.
    """
    flat = min(goal.thresholds) == 1
    if algorithm == "sink" and not flat:
        return Plan(_sink_plan(reduced, goal, options, watch, ceiling), "it was asked for")
    first = first_choice(goal, options.threads, watch, options.choice)

    def rivals(ceiling: float) -> list[Candidate]:
        return rivals_of(goal, first, options.threads, watch, ceiling, alone=options.choice is not None)

    def best_link(ceiling: float) -> Candidate:
        return cheapest(rivals(ceiling), options.threads, ceiling)

    if algorithm == "link":
        return Plan(best_link(ceiling), "it was asked for")
    if flat:
        return Plan(first, "with a threshold of 1, one pass over the graph is the whole search")
    if goal.lehmann:
        return Plan(best_link(ceiling), "only link finds Lehmann's model")
    edges = len(goal.sides[0].members)
    if first.cost < max(_WORTH_SAMPLING * edges, NOT_WORTH_COMPARING) or UNSAMPLED_AN_EDGE * edges > ceiling:
        return Plan(best_link(ceiling), f"it needs {first.cost:.1e} units of work, too few for sink to gain")
    sink = _sink_plan(reduced, goal, options, watch, min(first.cost, ceiling))
    extra = UNSAMPLED_AN_EDGE * edges + _UNSAMPLED_SHARE * sink.cost
    sink_cost = sink.cost + extra
    timing_threads = options.threads if ceiling == np.inf else None
    if first.cost > _HOPELESS * sink.cost:
        return _compared(first, sink, sink_cost, timing_threads)
    field = rivals(min(ceiling, sink_cost))
    # Choosing among link's sides with care is of no use if sink beats the likeliest of them.
    if timing_threads and leader(field).price > sink_cost:
        plan = _compared(leader(field), sink, sink_cost, timing_threads)
        if plan.best is sink:
            return plan
    link = cheapest(field, options.threads, min(ceiling, sink_cost))
    return _compared(link, sink, sink_cost, timing_threads)
