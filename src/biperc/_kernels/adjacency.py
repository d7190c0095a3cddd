"""Both sides' sorted lists from pairs in any order, by counting passes."""

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s


@kernel
def _tally(vertices: Int32s, counts: Int64s) -> None:
    for vertex in vertices:
        counts[vertex] += 1


@kernel
def _deal(owners: Int32s, members: Int32s, ends: Int64s, out: Int32s) -> None:
    for place in range(len(owners)):
        out[ends[owners[place]]] = members[place]
        ends[owners[place]] += 1


@kernel
def _turn(start: Int64s, members: Int32s, ends: Int64s, out: Int32s) -> None:
    """Owners are visited in order, so the turned lists come out sorted."""
    for owner in range(len(start) - 1):
        for member in members[start[owner] : start[owner + 1]]:
            out[ends[member]] = owner
            ends[member] += 1


@kernel
def _drop_repeats(start: Int64s, members: Int32s) -> None:
    first = size = 0
    for owner in range(len(start) - 1):
        last = -1
        for member in members[first : start[owner + 1]]:
            members[size] = member
            size += member != last
            last = member
        first, start[owner + 1] = start[owner + 1], size


def _starts(vertices: Array, size: int) -> Array:
    counts = np.zeros(size, np.int64)
    _tally(vertices, counts)
    return starts_of(counts)


def both_sides(left: Array, right: Array, shape: tuple[int, int]) -> tuple[Lists, Lists]:
    """Repeated pairs count once."""
    left, right = (np.ascontiguousarray(own, np.int32) for own in (left, right))
    right_start, left_start = _starts(right, shape[1]), _starts(left, shape[0])
    by_right, by_left = np.empty_like(left), np.empty_like(left)
    _deal(right, left, right_start[:-1].copy(), by_right)
    _turn(right_start, by_right, left_start[:-1].copy(), by_left)
    _drop_repeats(left_start, by_left)
    by_left, by_right = by_left[: left_start[-1]], by_right[: left_start[-1]]
    right_start = _starts(by_left, shape[1])
    _turn(left_start, by_left, right_start[:-1].copy(), by_right)
    return Lists(left_start, by_left), Lists(right_start, by_right)
