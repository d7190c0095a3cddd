"""Thins a node's branches in a sample. Each that stays stands for those that go, so no estimate is biased."""

from biperc._communities.sink.state import Hunt
from biperc._kernels.bits import shift_down
from biperc._kernels.compile import inline

_HEAVIEST = 1 << 40  # Keeps weights within a word. A search with such nodes is hopeless anyway.


@inline
def draw(hunt: Hunt, branches: int, work: int) -> tuple[int, int]:
    """A gap and a start: two branches are kept while the sample is cheap, and then one."""
    gap = max(1, (branches + 1) >> 1 if hunt.budget.spent + work < hunt.sample.until else branches)
    hunt.sample.random = hunt.sample.random * 6364136223846793005 + 1442695040888963407
    return gap, shift_down(hunt.sample.random, 33) % gap


@inline
def heavier(weight: int, gap: int) -> int:
    return min(weight * min(gap, 1 << 22), _HEAVIEST)
