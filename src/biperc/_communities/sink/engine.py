"""Hunts for sinks edge by edge, and then settles the large communities."""

import contextlib
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._communities.sink.hunter import NO_LIMIT, TOTALS, Hunter, SinkOutcome, SinkProblem, SinkTask
from biperc._communities.sink.large import Settler, TooDear
from biperc._communities.tasks import Options, run_search
from biperc._communities.wanted import Collector, Found, Wanted
from biperc._execution.watch import Watch


class _Outcomes:
    """Gathers the tasks' outcomes. Their small communities are final."""

    def __init__(self, problem: SinkProblem) -> None:
        self.finished = Collector(problem.wanted, sum(problem.needs))
        self.large: list[Array] = [np.empty(0, np.int32)]
        self.totals = dict.fromkeys(TOTALS, 0)

    def add(self, outcome: SinkOutcome) -> None:
        totals = dict(zip(TOTALS, outcome.totals.tolist(), strict=True))
        self.finished.add_counted(outcome.members(), totals["communities"], totals["minimal"])
        self.large.append(outcome.large)
        for name, value in totals.items():
            self.totals[name] += value


def _finish(
    problem: SinkProblem, found: _Outcomes, threads: int, watch: Watch, most_work: float, shown: bool
) -> tuple[Found, int]:
    """The whole answer, and the work of all of it."""
    sinks, searched = np.concatenate(found.large), found.totals["work"]
    settler = Settler(problem, sinks, threads, watch, most_work - searched, shown)
    large = settler.settle()
    for outcome in settler.outcomes:
        found.add(outcome)
    found.finished.add(large)
    stats: dict[str, Any] = {"items": ("left", "right")[problem.side], "order": "hubs first"}
    stats |= {"search_nodes": found.totals["nodes"], "sinks": found.totals["sinks"]}
    return found.finished.found(stats), searched + settler.work


def sink_communities(
    problem: SinkProblem,
    tasks: list[SinkTask],
    options: Options,
    watch: Watch,
    most_to_settle: float = NO_LIMIT,
) -> Found | None:
    """None if the large communities take more work than is allowed."""
    found = _Outcomes(problem)
    # A saved piece holds all that its task found, so that the run can resume with other filters.
    sent = problem._replace(wanted=Wanted()) if options.checkpoint else problem
    stats = run_search(tasks, Hunter, sent, lambda _, outcome: found.add(outcome), options, watch)
    most_work = found.totals["work"] + most_to_settle
    try:
        answer, _ = _finish(problem, found, options.threads, watch, most_work, True)
    except TooDear:
        return None
    answer.stats.update(stats)
    return answer


def sink_within(problem: SinkProblem, most_work: float, watch: Watch) -> tuple[Found | None, int]:
    """On one thread: the communities, or None if they cost too much; and the work done."""
    found = _Outcomes(problem)
    found.add(Hunter(problem, watch.signal)(SinkTask(0, len(problem.sides[0].members), 0), most_work))
    watch.check()
    if found.totals["work"] <= most_work:
        with contextlib.suppress(TooDear):
            return _finish(problem, found, 1, watch, most_work, False)
    return None, int(most_work)
