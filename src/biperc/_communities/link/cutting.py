"""Cuts the search into tasks of about equal estimated cost. No cut can change the answer."""

import itertools
from collections.abc import Iterator

import numpy as np

from biperc._communities.link.plan import Candidate
from biperc._communities.link.search import EVERY_ITEM, LinkTask, Searcher

_LARGEST_TASK = 1e9
_MOST_TASKS, _MOST_CHECKED = 20_000, 200
_CHECKED_A_TASK = 2  # Roots. A heavy one between two that are checked would stay whole.
_MOST_FOR_SPANS = 1000  # Each cut needs a sample. Where no work can be lost, more only delay the start.
_ROOTS_LEFT_A_THREAD = 2.5  # On threads, a whole root should be this small a part of what is left.
_FINER_ON_THREADS = 2  # There a cut costs nothing until another thread takes over at it.
_SPANS_A_THREAD = 2  # More than one, so that merging starts before the search ends.
_WORTH_SLICING = 1.5  # A node is cut if it costs this many tasks.


def _slices(
    searcher: Searcher, root: int, path: tuple[int, ...], cost: float, target: float
) -> Iterator[LinkTask]:
    """Cut a node where its children's estimated work passes the target. A heavy child is cut in turn.

    It gives nothing for a node that has too few children to cut.
    """
    count = round(cost / target)
    items, before = searcher.profile(root, path, 8 + count + min(3 * count, 50))
    start, gathered = 0, 0.0
    for item, work in zip(items.tolist(), np.diff(before).tolist(), strict=True):
        parts = (
            list(_slices(searcher, root, (*path, item), work, target))
            if work > _WORTH_SLICING * target
            else []
        )
        if parts or (gathered and gathered + work / 2 > target):
            yield LinkTask(root, root + 1, gathered, start, item, path)
            start, gathered = item + bool(parts), 0.0
        yield from parts
        gathered += 0 if parts else work
    if start:
        yield LinkTask(root, root + 1, gathered, start, EVERY_ITEM, path)


def cut_tasks(
    candidate: Candidate, pieces: int, smallest: float, threads: int, for_spans: bool
) -> list[LinkTask]:
    """Tasks in the order in which they must be merged: `pieces` if each can cost `smallest`.

    For spans on `threads` they are finer, and a heavy root is sliced only if it could hold up the finish.
    """
    costs, total = candidate.costs, candidate.cost
    by_size = min(total / _LARGEST_TASK, _MOST_FOR_SPANS if for_spans else _MOST_TASKS)
    count = int(min(max(min(pieces, total / smallest), by_size, 1), _MOST_TASKS))
    if count == 1 or candidate.problem.a == 1:
        return [LinkTask(0, len(costs), total)]
    if not for_spans and candidate.problem.a > 2:  # No idle thread can take over a task that proves long.
        costs = candidate.cautious_costs(min(_CHECKED_A_TASK * count, _MOST_CHECKED), threads)
        total = float(costs.sum())
    totals, targets = np.concatenate(([0], np.cumsum(costs))), np.full(len(costs), total / count)
    if for_spans:
        share = np.minimum((total - totals[:-1]) / (_ROOTS_LEFT_A_THREAD * threads), _LARGEST_TASK)
        targets, count = np.maximum(targets, share), _FINER_ON_THREADS * count
    heavy = np.flatnonzero((costs > _WORTH_SLICING * targets) & (candidate.problem.a > 2))
    cuts = np.searchsorted(totals, np.arange(count) * (total / count))
    bounds = sorted({*np.concatenate((cuts, heavy, heavy + 1)).tolist(), len(costs)})
    slices = candidate.on_threads(
        lambda searcher, root: list(_slices(searcher, root, (), float(costs[root]), targets[root])),
        heavy.tolist(),
        threads,
    )
    tasks: list[LinkTask] = []
    for start, stop in itertools.pairwise(bounds):
        tasks += slices.get(start) or [LinkTask(start, stop, float(totals[stop] - totals[start]))]
    return tasks


def span_bounds(tasks: list[LinkTask], threads: int) -> list[int]:
    """Where a thread must start afresh: around each slice of a root, and after so much work."""
    most = min(sum(task.cost for task in tasks) / (_SPANS_A_THREAD * threads), _LARGEST_TASK)
    bounds, cost = [0], 0.0
    for number, (task, following) in enumerate(itertools.pairwise(tasks), 1):
        cost += task.cost
        if cost >= most or task.sliced or following.sliced:
            bounds.append(number)
            cost = 0.0
    return [*bounds, len(tasks)]
