"""Chooses the engine from samples of both searches. No choice can change the answer."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from biperc._communities.link.estimate import forecast
from biperc._communities.link.plan import NOT_WORTH_COMPARING, Candidate, Goal, cheapest, first_choice
from biperc._communities.tasks import Options
from biperc._execution.watch import Watch
from biperc._kernels.reduction import Reduced, wedge_totals

if TYPE_CHECKING:
    from biperc._communities.sink.plan import SinkPlan

_SINK_WORK_A_WEDGE, _SINK_WORK_AN_EDGE = 2.5, 150  # What it costs however few sinks there are.
_SINK_PENALTY = 1.5  # No sample covers its large communities.
_SAMPLE_SHARE = 0.01  # Of the cheaper engine's cost.
_HOPELESS = 1000  # Times the sink engine's cost, beyond which no other side or order of link's is tried.


class Plan(NamedTuple):
    best: "Candidate | SinkPlan"
    reason: str

    @property
    def engine(self) -> str:
        return "link" if isinstance(self.best, Candidate) else "sink"

    def forecast(self) -> tuple[float, float]:
        """The search's seconds on one thread, and the memberships of its small communities."""
        return forecast(self.best) if isinstance(self.best, Candidate) else self.best.forecast()


def _least_sink_cost(goal: Goal) -> tuple[float, int]:
    """And the side whose vertices are the cheaper roots."""
    wedges = wedge_totals(goal.sides, goal.thresholds)
    cost = _SINK_WORK_A_WEDGE * min(wedges) + _SINK_WORK_AN_EDGE * len(goal.sides[0].members)
    return cost, int(np.argmin(wedges))


def _sink_plan(reduced: Reduced, goal: Goal, options: Options, watch: Watch, ceiling: float) -> "SinkPlan":
    from biperc._communities.sink.plan import SinkPlan, ranked_problem

    side = options.choice.side if options.choice else _least_sink_cost(goal)[1]
    plan = SinkPlan(ranked_problem(reduced, goal.thresholds, side, options.wanted), watch).sample(0)
    return plan.sample(_SAMPLE_SHARE * min(plan.cost, ceiling), options.threads)


def _compared(link: Candidate, sink: "SinkPlan") -> Plan:
    figures = f"{link.price:.1e} units of work for link, and {_SINK_PENALTY * sink.cost:.1e} for sink"
    return Plan(link if link.price <= _SINK_PENALTY * sink.cost else sink, f"samples show {figures}")


def plan_search(
    reduced: Reduced, goal: Goal, algorithm: str, options: Options, watch: Watch, ceiling: float = np.inf
) -> Plan:
    """`algorithm` is auto, link or sink. Little care is taken where all costs far more than `ceiling`."""
    flat = min(goal.thresholds) == 1
    if algorithm == "sink" and not flat:
        return Plan(_sink_plan(reduced, goal, options, watch, ceiling), "it was asked for")
    first = first_choice(goal, watch, options.choice)

    def best_link(ceiling: float) -> Candidate:
        return cheapest(goal, first, options.threads, watch, ceiling, alone=options.choice is not None)

    if algorithm == "link":
        return Plan(best_link(ceiling), "it was asked for")
    if flat:
        return Plan(first, "with a threshold of 1, one pass over the graph is the whole search")
    if goal.lehmann:
        return Plan(best_link(ceiling), "only link finds Lehmann's model")
    least = _SINK_PENALTY * _least_sink_cost(goal)[0]
    if first.cost < max(least, NOT_WORTH_COMPARING) or least > ceiling:
        return Plan(best_link(ceiling), f"it needs {first.cost:.1e} units of work, too few for sink to gain")
    sink = _sink_plan(reduced, goal, options, watch, min(first.cost, ceiling))
    if first.cost > _HOPELESS * sink.cost:
        return _compared(first, sink)
    return _compared(best_link(min(ceiling, _SINK_PENALTY * sink.cost)), sink)
