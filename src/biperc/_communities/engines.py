"""Reduces the graph, plans, and runs the link or the sink engine."""

from typing import Any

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
from biperc._communities.link.search import Problem, Task
from biperc._communities.members import Labelling
from biperc._communities.planner import plan_search
from biperc._communities.tasks import Options
from biperc._communities.wanted import Found
from biperc._errors import InputError
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.watch import Watch
from biperc._flags import flag
from biperc._kernels.reduction import Reduced, likely_side, reduce_with_twins, wedge_totals
from biperc._kernels.subgraphs import Sides


def grouped(labelling: Labelling, least: int, stats: dict[str, Any], threads: int, watch: Watch) -> Found:
    """`least` is α + β."""
    members = group_members(labelling, threads, watch)[0]
    minimal = int((members[0].lengths + members[1].lengths == least).sum()) if members[0].size else 0
    return Found(members, members[0].size, minimal, stats)


def _resumed(
    reduced: Reduced, goal: Goal, algorithm: str, checkpoint: Checkpoint, options: Options
) -> tuple[Any, Any, list[Any]]:
    plan = checkpoint.plan or {}
    engine = plan.get("engine", "link")
    if algorithm not in ("auto", engine) and min(goal.thresholds) > 1:
        raise InputError(
            f"The checkpoint in {checkpoint.folder} is the {engine} engine's. Leave out "
            f"{flag('--algorithm')} "
            "to resume it, or use another folder."
        )
    if engine == "link":
        choice = Choice(*plan["choice"])
        return choice, goal.problem(choice), [Task(*task) for task in plan["tasks"]]
    from biperc._communities.sink.hunter import Task as Edges
    from biperc._communities.sink.plan import ranked_problem

    problem = ranked_problem(reduced, goal.thresholds, plan["side"], options.wanted)
    return None, problem._replace(most_seen=plan["most_seen"]), [Edges(*task) for task in plan["tasks"]]


def _planned(
    reduced: Reduced, goal: Goal, algorithm: str, options: Options, watch: Watch
) -> tuple[Any, Any, list[Any], str]:
    """The link engine's choice or None, the problem, its tasks, and why it is that engine's."""
    if options.checkpoint and options.checkpoint.plan:
        return *_resumed(reduced, goal, algorithm, options.checkpoint, options), "the checkpoint is its own"
    plan = plan_search(reduced, goal, algorithm, options, watch)
    if options.on_plan:
        options.on_plan(plan)
    best, choice = plan.best, None
    tasks: list[Any]
    if isinstance(best, Candidate):
        choice, tasks = best.choice, link_tasks(best, options)
        saved: dict[str, Any] = {"choice": choice}
    else:
        tasks = best.tasks_for(options)
        saved = {"engine": "sink", "side": best.problem.side, "most_seen": best.problem.most_seen}
    watch.check()
    if options.checkpoint:
        options.checkpoint.begin(saved | {"tasks": tasks})
    return choice, best.problem, tasks, plan.reason


def find(sides: Sides, alpha: int, beta: int, algorithm: str, options: Options, watch: Watch) -> Found:
    reduced, goal = prepare(sides, alpha, beta, options, watch)
    stats: dict[str, Any] = {"algorithm": "sink" if algorithm == "sink" else "link"}
    stats |= {"reason": "there is nothing to search", "reduced_edges": len(reduced.sides[0].members)}
    if needs_no_search(goal):
        return grouped(everything_or_nothing(reduced), alpha + beta, stats, 1, watch)
    with watch.phase("plan"):
        choice, problem, tasks, stats["reason"] = _planned(reduced, goal, algorithm, options, watch)
    if isinstance(problem, Problem):
        labelling, counts, _ = run_link(reduced, choice, problem, tasks, options, watch)
        with watch.phase("order"):
            return grouped(
                labelling, alpha + beta, stats | counts | {"algorithm": "link"}, options.threads, watch
            )
    from biperc._communities.sink.engine import sink_communities

    found = sink_communities(problem, tasks, options, watch)
    return found._replace(stats=stats | found.stats | {"algorithm": "sink"})


def find_within(
    sides: Sides, alpha: int, beta: int, most_work: float, watch: Watch, likely_cheap: bool = False
) -> tuple[Found | None, int]:
    """On one thread: the communities, or None if they cost too much; and the work done.

    Work is counted, so it gives up at the same point on every run. Thresholds are at least 2.
    """
    reduced = reduce_with_twins(sides, alpha, beta, 1, watch)
    goal, preparing = Goal(reduced.sides, (alpha, beta)), WORK_AN_EDGE * len(reduced.sides[0].members)
    if needs_no_search(goal):
        return grouped(everything_or_nothing(reduced), alpha + beta, {}, 1, watch), 0
    most_work -= preparing
    if likely_cheap:  # Sampling could cost more than the search.
        side = likely_side(wedge_totals(goal.sides, goal.thresholds), goal.thresholds)
        best: Any = Candidate(goal, Choice(side, hubs_last=False), watch)
    else:
        best = plan_search(reduced, goal, "auto", Options(), watch, most_work).best
    if isinstance(best, Candidate):
        result, work = run_within(reduced, best, most_work, watch)
        return result and grouped(result.labelling, alpha + beta, {}, 1, watch), preparing + work
    from biperc._communities.sink.engine import sink_within

    found, work = sink_within(best.problem, most_work, watch) if best.cost <= most_work else (None, 0)
    return found, preparing + work
