"""One cell of a sweep, and the rules that suggest cells. Nothing here loads Numba."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array

DONE, TIMED_OUT, NOT_RUN = "done", "time limit", "not run"
_GIANT_RATIO = 2
LEAST_COVERAGE = 0.02  # The mean of the two sides' shares, under which a cell is not suggested.
_AUTOMATIC_VALUES = 7


class SweepCell(NamedTuple):
    """A sweep's figures for one pair of thresholds. They are None unless `status` is "done".

    Attributes:
        alpha, beta: The thresholds.
        communities: How many there are.
        left_coverage, right_coverage: The share of the side that is in a community.
        overlap: The share of covered vertices that are in two or more.
        largest, second_largest: Their vertices, on both sides.
        susceptibility: The sum of squared sizes without the largest, over the total squared.
        seconds: What it took.
        status: "done", "time limit" or "not run".

    Example:
        >>> biperc.sweep("examples/southern_women.csv", 3, 3)[0].largest
        16
    """

    alpha: int
    beta: int
    communities: int | None = None
    left_coverage: float | None = None
    right_coverage: float | None = None
    overlap: float | None = None
    largest: int | None = None
    second_largest: int | None = None
    susceptibility: float | None = None
    seconds: float = 0.0
    status: str = NOT_RUN


class Suggestion(NamedTuple):
    """A pair of thresholds that a sweep suggests.

    Attributes:
        alpha, beta: The thresholds.
        reason: Why, in words.

    Example:
        >>> grid = biperc.sweep("examples/southern_women.csv", "2:4", "2:4")
        >>> grid.suggestions[0][:2]
        (2, 4)
    """

    alpha: int
    beta: int
    reason: str


def automatic_range(degrees: Array) -> list[int]:
    """Thresholds for one side, from the other's degrees: α left vertices need right ones of degree α.

    They rise in equal ratios from 2 to a quarter of the degree that the busiest quarter of the edges reach.
    """
    degrees = np.sort(np.append(degrees, [2, 2]))
    busy = degrees[np.searchsorted(np.cumsum(degrees), 0.75 * degrees.sum())]
    most = min(max(busy / 4, 1 + _AUTOMATIC_VALUES), degrees[-2])
    values = [2]
    while values[-1] < int(most) and (steps := _AUTOMATIC_VALUES - len(values)):
        values.append(max(values[-1] + 1, round(values[-1] * (most / values[-1]) ** (1 / steps))))
    return values


def _ratio(cell: SweepCell) -> float:
    return (cell.largest or 0) / (cell.second_largest or 1)


def _coverage(cell: SweepCell) -> float:
    return ((cell.left_coverage or 0) + (cell.right_coverage or 0)) / 2


def suggest(cells: Sequence[SweepCell]) -> list[Suggestion]:
    """Cells near the percolation threshold, by the two criteria that `docs/analysis.md` explains."""
    split = [cell for cell in cells if (cell.communities or 0) > 1 and _coverage(cell) >= LEAST_COVERAGE]
    if not split:
        return []
    balanced = [cell for cell in split if _ratio(cell) <= _GIANT_RATIO]
    if balanced:
        best = max(balanced, key=_coverage)
        reason = (
            "it covers the most vertices of the cells with no giant community (the largest is "
            f"{_ratio(best):.1f}× the second; over {_GIANT_RATIO}× is a giant)"
        )
    else:
        best = min(split, key=_ratio)
        reason = (
            "every cell that covers much has a giant community, and here it leads least "
            f"({_ratio(best):.1f}× the second); "
            "larger thresholds may break it up"
        )
    suggestions = [Suggestion(best.alpha, best.beta, reason)]
    # With a handful of communities the susceptibility is high for that reason alone.
    most = max(cell.communities or 0 for cell in split)
    rich = [cell for cell in split if (cell.communities or 0) >= max(3, most / 10)]
    if rich:
        peak = max(rich, key=lambda cell: cell.susceptibility or 0)
        reason = (
            "the communities other than the largest weigh most here (the susceptibility peaks, as it does "
            "at the percolation threshold)"
        )
        if peak is best:
            return [Suggestion(best.alpha, best.beta, f"{suggestions[0].reason}, and {reason}")]
        suggestions.append(Suggestion(peak.alpha, peak.beta, reason))
    return suggestions
