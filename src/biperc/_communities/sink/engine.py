"""Hunts for sinks edge by edge, and then settles the large communities."""

import contextlib
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, joined_lists
from biperc._communities.sink.hunter import NO_LIMIT, TOTALS, Hunter, Outcome, Problem, Task
from biperc._communities.sink.large import Settler, TooDear
from biperc._communities.tasks import Options, run_search
from biperc._communities.wanted import Found, Wanted
from biperc._execution.watch import Watch


class _Collector:
    """Gathers outcomes, which are final, and keeps no more of them than is wanted."""

    def __init__(self, wanted: Wanted) -> None:
        self._wanted, self._kept = wanted, 0
        self._parts: tuple[list[Lists], list[Lists]] = [], []
        self.large: list[Array] = [np.empty(0, np.int32)]
        self.totals = np.zeros(len(TOTALS), np.int64)

    def add_members(self, members: list[Lists]) -> None:
        for parts, lists in zip(self._parts, self._wanted.trimmed(members), strict=True):
            parts.append(lists)
        if self._wanted.top is not None and sum(part.size for part in self._parts[0]) > 2 * self._kept:
            for parts, lists in zip(self._parts, self._wanted.trimmed(self.take_members()), strict=True):
                parts.append(lists)
            self._kept = self._parts[0][0].size

    def add(self, outcome: Outcome) -> None:
        self.add_members(outcome.members())
        self.large.append(outcome.large)
        self.totals += outcome.totals

    def take_members(self) -> list[Lists]:
        members = []
        for parts in self._parts:
            members.append(joined_lists(parts))
            parts.clear()
        return members


def _finish(
    problem: Problem, found: _Collector, threads: int, watch: Watch, most_work: float, shown: bool
) -> tuple[Found, int]:
    """The whole answer, and the work of all of it."""
    sinks, searched = np.concatenate(found.large), int(found.totals[1])
    settler = Settler(problem, sinks, threads, watch, most_work - searched, shown)
    large = settler.settle()
    for outcome in settler.outcomes:
        found.add(outcome)
    found.add_members(large)
    totals = dict(zip(TOTALS, found.totals.tolist(), strict=True))
    stats: dict[str, Any] = {"items": ("left", "right")[problem.side], "order": "hubs first"}
    stats |= {"search_nodes": totals["nodes"], "sinks": totals["sinks"]}
    count = totals["communities"] + large[0].size
    return Found(found.take_members(), count, totals["minimal"], stats), searched + settler.work


def sink_communities(
    problem: Problem, tasks: list[Task], options: Options, watch: Watch, most_to_settle: float = NO_LIMIT
) -> Found | None:
    """None if the large communities take more work than is allowed."""
    found = _Collector(problem.wanted)
    # A saved piece holds all that its task found, so that the run can resume with other filters.
    sent = problem._replace(wanted=Wanted()) if options.checkpoint else problem
    stats = run_search(
        tasks, Hunter, sent, lambda _, arrays: found.add(Outcome._make(arrays)), options, watch
    )
    try:
        answer = _finish(problem, found, options.threads, watch, int(found.totals[1]) + most_to_settle, True)[
            0
        ]
    except TooDear:
        return None
    answer.stats.update(stats)
    return answer


def sink_within(problem: Problem, most_work: float, watch: Watch) -> tuple[Found | None, int]:
    """On one thread: the communities, or None if they cost too much; and the work done."""
    found = _Collector(problem.wanted)
    found.add(Hunter(problem, watch.signal)(Task(0, len(problem.sides[0].members), 0), most_work))
    watch.check()
    if found.totals[1] <= most_work:
        with contextlib.suppress(TooDear):
            return _finish(problem, found, 1, watch, most_work, False)
    return None, int(most_work)
