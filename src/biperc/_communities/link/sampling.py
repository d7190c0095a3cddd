"""Estimates the work under a root by searching a few children of each level.

Children are drawn at even steps of their importance, and each stands for as many as its chance of being
drawn leaves out, so the estimate is unbiased.
"""

from biperc._communities.link.state import Level, Search
from biperc._kernels.bits import popcount, shift_down
from biperc._kernels.compile import inline, step
from biperc._kernels.lists import rows_of
from biperc._kernels.tables import item_at
from biperc._kernels.vectors import push

_DEEPER_SAMPLES = 8
_WORK_A_SAMPLE = 20_000


@inline
def _importance(search: Search, level: Level, position: int) -> float:
    """A subtree grows with its rows and with the later items, the more so the more levels it has."""
    table = level.table
    support = len(rows_of(table, position)) if table.words == 0 else 0
    for word in range(table.words):
        support += popcount(table.masks[word * table.stride + position])
    levels = min(search.a - level.closure_size - 2, 4)
    return 1.0 + support ** (1 + 0.3 * levels) * (level.end - position + 1.0) ** (0.4 * levels)


@step
def start_sampling(search: Search, level: Level) -> None:
    total = 1e-9
    for position in range(level.cursor, level.end):
        total += _importance(search, level, position)
    # Most children lead nowhere, so draw several while that is cheap, and then one, which cannot multiply.
    deeper = _DEEPER_SAMPLES if search.sample_work < search.sample_budget else 1
    level.gap = total / (search.samples if level.depth == len(search.path) + 1 else deeper)
    search.random = search.random * 6364136223846793005 + 1442695040888963407
    level.credit = level.gap * shift_down(search.random, 40) / 2.0**24


@inline
def book(search: Search, weight: float) -> None:
    """Add what the last step did to the estimates."""
    search.estimate += weight * search.tally.work
    search.lone_estimate += weight * search.lone
    search.sample_work += search.tally.work
    search.tally.work = search.lone = 0


@step
def skip_to_sample(search: Search, level: Level) -> None:
    """Move the cursor to the next child drawn, and weigh it."""
    book(search, level.child.weight)
    while level.cursor < level.end:
        importance = _importance(search, level, level.cursor)
        level.credit += importance if importance < level.gap else level.gap
        if level.credit >= level.gap:
            level.credit -= level.gap
            level.child.weight = level.weight * max(1.0, level.gap / max(importance, 1.0))
            if level.depth == len(search.path) + 1:
                search.sample_budget = search.sample_work + _WORK_A_SAMPLE
                push(search.sampled_items, item_at(level.table, level.cursor))
                push(search.sampled_work, int(min(search.estimate, 4e18)))
            return
        level.cursor += 1
