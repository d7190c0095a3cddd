"""Plan, search, merge. Threads, Dask workers and checkpoints all take this one path."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._communities.link.merge import Index, Merger, label_keys
from biperc._communities.link.plan import Candidate, Choice, Goal, choose, cut_tasks
from biperc._communities.link.search import Outcome, Problem, Searcher, Task
from biperc._communities.members import Labelling
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.threads import InOrder, run_tasks
from biperc._execution.watch import Advice, Watch
from biperc._flags import flag
from biperc._kernels.reduction import Reduced, reduce_with_twins
from biperc._kernels.subgraphs import Sides

TASKS_A_CORE = 24
_TASKS_TO_SAVE = 64
FEWER_COMMUNITIES = "Memory follows the communities' members, of which other thresholds may give fewer."


@dataclass(frozen=True)
class Options:
    threads: int = 1
    lehmann: bool = False
    keep_all: bool = False
    among: list[Array] | None = None  # Marks the only vertices that can be in a community, where known.
    cluster: Any = None
    checkpoint: Checkpoint | None = None
    on_plan: Callable[[Candidate], None] | None = None  # Hears the choice, before the search.
    resumable: bool = False  # Whether the caller could have given a checkpoint.
    # Tests and benchmarks steer the search with these; the answer is the same for all.
    choice: Choice | None = None
    mask_bias: tuple[float, float] = (1.0, 1.0)
    pieces: int | None = None
    smallest_task: float = 1e6


class KeyIndex(NamedTuple):
    """Labels any maximal biclique of the graph. It needs a search with `keep_all`."""

    trie: Index
    side: int
    ranks: Array  # Each vertex of that side as an item.

    def labels(self, bicliques: list[Lists]) -> Array:
        own = bicliques[self.side]
        items = lists_from_pairs(own.owners(), self.ranks[own.members], own.size)
        keys = items.members[items.start[:-1, None] + np.arange(self.trie.a)].ravel()
        labels = np.empty(own.size, np.int32)
        label_keys(self.trie, keys, labels)
        return labels


class LinkResult(NamedTuple):
    labelling: Labelling
    stats: dict[str, Any]
    keys: KeyIndex | None


def _plan(goal: Goal, options: Options, watch: Watch) -> tuple[Choice, Problem, list[Task]]:
    checkpoint = options.checkpoint
    if checkpoint and checkpoint.plan:
        choice = Choice(*checkpoint.plan["choice"])
        return choice, goal.problem(choice), [Task(*task) for task in checkpoint.plan["tasks"]]
    best = choose(goal, options.threads, watch, options.choice)
    if options.on_plan:
        options.on_plan(best)
    cores = options.cluster.cores if options.cluster else options.threads
    if checkpoint or options.cluster or options.pieces:  # Even tasks bound what a failure loses.
        tasks = cut_tasks(
            best, options.pieces or max(TASKS_A_CORE * cores, _TASKS_TO_SAVE), options.smallest_task
        )
    else:
        tasks = cut_tasks(best, TASKS_A_CORE * cores if cores > 1 else 1, options.smallest_task, cores)
    watch.check()
    if checkpoint:
        checkpoint.begin({"choice": best.choice, "tasks": tasks})
    return best.choice, best.problem, tasks


def _search(problem: Problem, tasks: list[Task], options: Options, watch: Watch) -> tuple[Merger, int]:
    """Merge every task's outcome, and count those that a checkpoint had."""
    merger, checkpoint = Merger(problem), options.checkpoint
    merge = InOrder(lambda number, outcome: merger.add(tasks[number], outcome))
    missing = []
    for number, task in enumerate(tasks):
        saved = checkpoint.load(number) if checkpoint else None
        watch.check()
        if saved is None:
            missing.append(number)
        else:
            merge(number, Outcome._make(saved))
            watch.advance(task.cost)

    def deliver(place: int, outcome: Outcome) -> None:
        if checkpoint:
            checkpoint.save(missing[place], outcome)
        if options.cluster:
            watch.advance(tasks[missing[place]].cost)
        merge(missing[place], outcome)

    to_run = [tasks[number] for number in missing]
    if options.cluster:
        options.cluster.run_tasks(to_run, Searcher, problem, deliver, watch)
    else:
        run_tasks(to_run, lambda: Searcher(problem, watch.signal), deliver, options.threads, watch)
    return merger, len(tasks) - len(missing)


def _advice(checkpoint: Checkpoint | None, problem: Problem) -> Advice:
    if problem.a == 1:  # One task, which no checkpoint can divide.
        return Advice(memory=FEWER_COMMUNITIES)
    if checkpoint:
        return Advice(
            f"Finished tasks are kept in {checkpoint.folder}; the same run resumes.", FEWER_COMMUNITIES
        )
    return Advice(
        f"With {flag('--checkpoint')} the next run could resume, and {flag('--estimate')} tells what these "
        "or other thresholds will take.",
        FEWER_COMMUNITIES,
    )


def everything_or_nothing(reduced: Reduced) -> Labelling:
    """One community of all vertices, if there are any."""
    vertices = [np.arange(side.size, dtype=np.int32) for side in reduced.sides]
    members = [(np.zeros_like(own), own) for own in vertices]
    return Labelling(np.zeros(min(len(vertices[0]), 1), np.int32), members, reduced.stand_ins)


def labelling_of(merger: Merger, reduced: Reduced, choice: Choice) -> Labelling:
    stand_ins, members = list(reduced.stand_ins), merger.take_members()
    if not choice.hubs_last:
        own = stand_ins[choice.side]
        stand_ins[choice.side] = np.where(own < 0, own, reduced.sides[choice.side].size - 1 - own)
    return Labelling(merger.index.parents, members[::-1] if choice.side else members, stand_ins)


def prepare(sides: Sides, alpha: int, beta: int, options: Options, watch: Watch) -> tuple[Reduced, Goal]:
    with watch.phase("reduce"):
        reduced = reduce_with_twins(sides, alpha, beta, options.threads, watch, options.among)
    return reduced, Goal(reduced.sides, (alpha, beta), options.lehmann, options.keep_all, options.mask_bias)


def link_communities(sides: Sides, alpha: int, beta: int, options: Options, watch: Watch) -> LinkResult:
    reduced, goal = prepare(sides, alpha, beta, options, watch)
    stats: dict[str, Any] = {"reduced_edges": len(reduced.sides[0].members)}
    # Lehmann's (1,1) bicliques need share nothing, so they are all joined.
    if reduced.sides[0].size == 0 or (options.lehmann and alpha == beta == 1):
        return LinkResult(everything_or_nothing(reduced), stats, None)
    with watch.phase("plan"):
        choice, problem, tasks = _plan(goal, options, watch)
    if options.resumable:
        watch.advice = _advice(options.checkpoint, problem)
    with watch.phase("search", sum(task.cost for task in tasks)):
        merger, resumed = _search(problem, tasks, options, watch)
    stats |= {
        "items": ("left", "right")[choice.side],
        "order": "hubs last" if choice.hubs_last else "hubs first",
        "tasks": len(tasks),
        "search_nodes": int(merger.totals[0]),
    }
    if options.checkpoint:
        stats["tasks_resumed"] = resumed
    labelling = labelling_of(merger, reduced, choice)
    index = (
        KeyIndex(merger.index, choice.side, labelling.stand_ins[choice.side]) if options.keep_all else None
    )
    return LinkResult(labelling, stats, index)
