"""Reduces the graph, plans, and runs the link or the sink engine."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._communities.assemble import group_members
from biperc._communities.link.bounded import WORK_AN_EDGE, run_within
from biperc._communities.link.engine import (
    everything_or_nothing,
    link_tasks,
    needs_no_search,
    prepare,
    run_link,
)
from biperc._communities.link.plan import Candidate, Choice, Goal
from biperc._communities.link.search import LinkTask
from biperc._communities.members import Labelling
from biperc._communities.planner import UNSAMPLED_AN_EDGE, Plan, plan_search
from biperc._communities.tasks import Options
from biperc._communities.wanted import Collector, Found, Wanted
from biperc._errors import InputError
from biperc._execution.checkpoint import VERSION, Checkpoint
from biperc._execution.watch import Watch
from biperc._kernels.reduction import Reduced, likely_side, reduce_with_twins, wedge_totals
from biperc._kernels.subgraphs import Sides, core_degrees
from biperc._system.flags import flag

_WORTH_FORESEEING, _LEAST_WORK_A_WEDGE = 1_000_000, 2  # SinkTask; and link's usual work is 3 or more.
_PATIENCE = 8  # The sink engine may spend this many times link's whole cost on its large communities.


def grouped(
    labelling: Labelling, finished: Collector, stats: dict[str, Any], threads: int, watch: Watch
) -> Found:
    """The labelled communities, with those that are finished already."""
    finished.add(group_members(labelling, threads, watch)[0])
    return finished.found(stats)


def _without_search(reduced: Reduced, goal: Goal, stats: dict[str, Any], watch: Watch) -> Found:
    finished = Collector(Wanted(), sum(goal.thresholds))
    return grouped(everything_or_nothing(reduced), finished, stats, 1, watch)


class _Work(NamedTuple):
    choice: Choice | None  # The link engine's; None for the sink engine.
    problem: Any
    tasks: list[Any]
    reason: str
    spare: Candidate | None = None  # See `Plan.spare`.


def _resumed(reduced: Reduced, goal: Goal, algorithm: str, checkpoint: Checkpoint, options: Options) -> _Work:
    plan, reason = checkpoint.plan or {}, "the checkpoint is that engine's"
    engine = plan.get("engine", "link")
    if algorithm not in ("auto", engine) and min(goal.thresholds) > 1:
        raise InputError(
            f"The checkpoint in {checkpoint.folder} is the {engine} engine's. Leave out "
            f"{flag('--algorithm')} to resume it, or use another folder."
        )
    if engine == "link":
        choice = Choice(*plan["choice"])
        return _Work(choice, goal.problem(choice), [LinkTask(*task) for task in plan["tasks"]], reason)
    from biperc._communities.sink.hunter import SinkTask
    from biperc._communities.sink.plan import ranked_problem

    problem = ranked_problem(reduced, goal.thresholds, plan["side"], options.wanted)
    return _Work(
        None,
        problem._replace(most_seen=plan["most_seen"]),
        [SinkTask(*task) for task in plan["tasks"]],
        reason,
    )


def _work_of(plan: Plan, options: Options, watch: Watch) -> _Work:
    best, checkpoint = plan.best, options.checkpoint
    if isinstance(best, Candidate):
        work = _Work(best.choice, best.problem, link_tasks(best, options), plan.reason)
        saved: dict[str, Any] = {"choice": best.choice}
    else:
        work = _Work(None, best.problem, best.tasks_for(options), plan.reason, plan.spare)
        saved = {"engine": "sink", "side": best.problem.side, "most_seen": best.problem.most_seen}
    watch.check()
    if checkpoint:
        checkpoint.begin(saved | {"tasks": work.tasks}, VERSION if work.choice else 2)
    return work


def _run(reduced: Reduced, goal: Goal, work: _Work, options: Options, watch: Watch) -> Found:
    if work.choice is not None:
        linked = run_link(reduced, work.choice, work.problem, work.tasks, options, watch)
        with watch.phase("order"):
            stats = {"algorithm": "link", "reason": work.reason, **linked.stats}
            return grouped(linked.labelling, linked.finished, stats, options.threads, watch)
    from biperc._communities.sink.engine import sink_communities

    found = sink_communities(
        work.problem, work.tasks, options, watch, _PATIENCE * work.spare.cost if work.spare else np.inf
    )
    if found is not None:
        return found._replace(stats={"algorithm": "sink", "reason": work.reason, **found.stats})
    assert work.spare is not None
    plan = Plan(work.spare, "sink met large communities that would have cost it more")
    return _run(reduced, goal, _work_of(plan, options, watch), options, watch)


def find(sides: Sides, alpha: int, beta: int, algorithm: str, options: Options, watch: Watch) -> Found:
    reduced, goal = prepare(sides, alpha, beta, options, watch)
    size = {"reduced_edges": len(reduced.sides[0].members)}
    if needs_no_search(goal):
        stats = {
            "algorithm": "sink" if algorithm == "sink" else "link",
            "reason": "there is nothing to search",
        }
        return _without_search(reduced, goal, stats | size, watch)
    with watch.phase("plan"):
        if options.checkpoint and options.checkpoint.plan:
            work = _resumed(reduced, goal, algorithm, options.checkpoint, options)
        else:
            plan = plan_search(reduced, goal, algorithm, options, watch)
            if options.on_plan:
                options.on_plan(plan)
            work = _work_of(plan, options, watch)
    found = _run(reduced, goal, work, options, watch)
    return found._replace(stats=found.stats | size)


def least_work(degrees: list[Array], counts: Sequence[Array | int]) -> float:
    """Of a search in a core that has, on each side, so many vertices of each of some degrees."""
    edges = [(side * count).sum() for side, count in zip(degrees, counts, strict=True)]
    wedges = min(
        (count * side * side.clip(max=24 * ends**0.5)).sum()
        for side, count, ends in zip(degrees, counts, edges, strict=True)
    )
    return float(WORK_AN_EDGE * edges[0] + _LEAST_WORK_A_WEDGE * wedges)


def _is_plainly_dearer(sides: Sides, alpha: int, beta: int, most_work: float) -> bool:
    """Judged by the core's degrees alone, as reducing a large graph takes much of what a search may."""
    if not _WORTH_FORESEEING < len(sides[0].members) > most_work / UNSAMPLED_AN_EDGE:
        return False
    return least_work([side.astype(float) for side in core_degrees(sides, (beta, alpha))], [1, 1]) > most_work


def find_within(
    sides: Sides, alpha: int, beta: int, most_work: float, watch: Watch, likely_cheap: bool = False
) -> tuple[Found | None, int]:
    """On one thread: the communities, or None if they cost too much; and the work done.

    Work is counted, so it gives up at the same point on every run. Thresholds are at least 2.
    """
    if _is_plainly_dearer(sides, alpha, beta, most_work):
        return None, 0
    reduced = reduce_with_twins(sides, alpha, beta, 1, watch)
    # Every community gets a label, and so comes in the order of the search, which breaks ties of score.
    goal = Goal(reduced.sides, (alpha, beta), keep_all=True)
    preparing = WORK_AN_EDGE * len(reduced.sides[0].members)
    if needs_no_search(goal):
        return _without_search(reduced, goal, {}, watch), 0
    most_work -= preparing
    if likely_cheap:  # Sampling could cost more than the search.
        side = likely_side(wedge_totals(goal.sides, goal.thresholds), goal.thresholds)
        best: Any = Candidate(goal, Choice(side, hubs_last=False), watch)
    else:
        best = plan_search(reduced, goal, "auto", Options(), watch, most_work).best
    if isinstance(best, Candidate):
        result, work = run_within(reduced, best, most_work, watch)
        return result and grouped(result.labelling, result.finished, {}, 1, watch), preparing + work
    from biperc._communities.sink.engine import sink_within

    found, work = sink_within(best.problem, most_work, watch) if best.cost <= most_work else (None, 0)
    return found, preparing + work
