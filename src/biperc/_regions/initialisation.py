"""Where a fit starts: the largest modules."""

import numpy as np

from biperc._arrays import Array
from biperc._execution.watch import Watch
from biperc._regions.leiden import leiden_modules
from biperc._regions.weighted_lists import Sides

MOST_INITIAL_REGIONS = 40  # Unless more regions are asked for. A round's time and memory follow it.
_FINER = 1.5  # While there are too few modules, the resolution grows by this.
_MOST_TRIES = 12  # Each is a run of Leiden. After them, lone vertices make up the number.


def initial_regions(
    sides: Sides, least: int, resolution: float, random: np.random.Generator, watch: Watch
) -> list[Array]:
    """Each vertex's initial region, or -1."""
    for tries in range(_MOST_TRIES):
        labels = leiden_modules(sides, random, watch, resolution * _FINER**tries).astype(np.int64)
        left, right = np.split(labels, [sides[0].size])
        first, second = np.repeat(left, sides[0].lengths), right[sides[0].lists.members]
        ends = np.bincount(first, minlength=labels.max() + 1) + np.bincount(
            second, minlength=labels.max() + 1
        )
        if np.count_nonzero(ends) >= least:
            break
    inside = np.bincount(first[first == second], minlength=len(ends))
    # A lone vertex is a region only where nothing else makes up the number.
    count = min(
        max(min(int(np.count_nonzero(inside)), MOST_INITIAL_REGIONS), least), int(np.count_nonzero(ends))
    )
    region_of = np.full(len(ends), -1)
    region_of[np.lexsort((-ends, -inside))[:count]] = np.arange(count)
    return [region_of[left], region_of[right]]
