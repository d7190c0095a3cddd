"""Plan, search, merge."""

from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._communities.link.cutting import cut_tasks, span_bounds
from biperc._communities.link.merge import Index, Merger, label_keys
from biperc._communities.link.plan import Candidate, Choice, Goal, choose
from biperc._communities.link.search import LinkOutcome, LinkProblem, LinkTask, Searcher
from biperc._communities.members import Labelling
from biperc._communities.tasks import TASKS_A_CORE, Options, run_search
from biperc._communities.wanted import Collector
from biperc._execution.watch import Watch
from biperc._kernels.reduction import Reduced, reduce_with_twins
from biperc._kernels.subgraphs import Sides


class KeyIndex(NamedTuple):
    """Labels any maximal biclique of the graph. It needs a search with `keep_all`."""

    trie: Index
    side: int
    ranks: Array  # Each vertex of that side as an item.

    def labels(self, bicliques: list[Lists]) -> Array:
        lists = bicliques[self.side]
        items = lists_from_pairs(lists.owners(), self.ranks[lists.members], lists.size)
        keys = items.members[items.start[:-1, None] + np.arange(self.trie.a)].ravel()
        labels = np.empty(lists.size, np.int32)
        label_keys(self.trie, keys, labels)
        return labels


class LinkResult(NamedTuple):
    labelling: Labelling
    finished: Collector  # The communities that needed no label. With `keep_all` there are none.
    stats: dict[str, Any]
    keys: KeyIndex | None


def link_tasks(best: Candidate, options: Options) -> list[LinkTask]:
    threads, even = options.threads, options.even_pieces
    pieces = even or (TASKS_A_CORE * threads if threads > 1 else 1)
    return cut_tasks(best, pieces, options.smallest_task, threads, for_spans=not even)


def needs_no_search(goal: Goal) -> bool:
    """Lehmann's (1,1) bicliques need share nothing, so they are all joined."""
    return goal.sides[0].size == 0 or (goal.lehmann and goal.thresholds == (1, 1))


def everything_or_nothing(reduced: Reduced) -> Labelling:
    """One community of all vertices, if there are any."""
    vertices = [np.arange(side.size, dtype=np.int32) for side in reduced.sides]
    members = [(np.zeros_like(side), side) for side in vertices]
    return Labelling(np.zeros(min(len(vertices[0]), 1), np.int32), members, reduced.stand_ins)


def linked(merger: Merger, choice: Choice, keep_all: bool) -> LinkResult:
    stats = {
        "items": ("left", "right")[choice.side],
        "order": "hubs last" if choice.hubs_last else "hubs first",
        "search_nodes": int(merger.totals[0]),
    }
    keys = KeyIndex(merger.index, choice.side, merger.stand_ins[choice.side]) if keep_all else None
    return LinkResult(merger.take_labelling(), merger.finished, stats, keys)


def prepare(sides: Sides, alpha: int, beta: int, options: Options, watch: Watch) -> tuple[Reduced, Goal]:
    with watch.phase("reduce"):
        reduced = reduce_with_twins(sides, alpha, beta, options.threads, watch, options.among)
    return reduced, Goal(reduced.sides, (alpha, beta), options.lehmann, options.keep_all, options.mask_bias)


def run_link(
    reduced: Reduced,
    choice: Choice,
    problem: LinkProblem,
    tasks: list[LinkTask],
    options: Options,
    watch: Watch,
) -> LinkResult:
    merger = Merger(problem, choice.side, reduced.stand_ins, options.wanted)

    def merge(number: int, outcome: LinkOutcome) -> None:
        merger.add(tasks[number], outcome)

    bounds = span_bounds(tasks, options.threads) if options.threads > 1 else ()
    counts = run_search(tasks, Searcher, problem, merge, options, watch, problem.a > 1, bounds)
    result = linked(merger, choice, options.keep_all)
    return result._replace(stats=result.stats | counts)


def link_communities(sides: Sides, alpha: int, beta: int, options: Options, watch: Watch) -> LinkResult:
    """For callers that need this engine's labels or keys. Others go through `engines.find`."""
    reduced, goal = prepare(sides, alpha, beta, options, watch)
    if needs_no_search(goal):
        return LinkResult(everything_or_nothing(reduced), Collector(options.wanted, alpha + beta), {}, None)
    with watch.phase("plan"):
        best = choose(goal, options.threads, watch, options.choice)
        tasks = link_tasks(best, options)
    return run_link(reduced, best.choice, best.problem, tasks, options, watch)
