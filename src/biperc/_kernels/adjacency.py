"""Both sides' sorted lists from pairs in any order, by counting passes."""

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch
from biperc._kernels.bits import prefetch
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s


@kernel
def _tally(vertices: Int32s, counts: Int64s) -> None:
    for vertex in vertices:
        counts[vertex] += 1


@kernel
def _deal(owners: Int32s, members: Int32s, ends: Int64s, out: Int32s) -> None:
    for place in range(len(owners)):
        prefetch(out, ends[owners[place]])  # Stores would wait for memory one by one.
        out[ends[owners[place]]] = members[place]
        ends[owners[place]] += 1


@kernel
def _turn(start: Int64s, members: Int32s, ends: Int64s, out: Int32s) -> None:
    """Owners are visited in order, so the turned lists come out sorted."""
    for owner in range(len(start) - 1):
        for member in members[start[owner] : start[owner + 1]]:
            prefetch(out, ends[member])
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
    """Repeated pairs count once. Each side is sorted on a thread of its own."""
    ends = [np.ascontiguousarray(ends, np.int32) for ends in (left, right)]

    def dealt(side: int) -> Lists:
        lists = Lists(_starts(ends[side], shape[side]), np.empty_like(ends[side]))
        _deal(ends[side], ends[1 - side], lists.start[:-1].copy(), lists.members)
        return lists

    def turned(side: int) -> Lists:
        start, members = unsorted[side].start.copy(), np.empty_like(ends[side])
        _turn(*unsorted[1 - side], start[:-1].copy(), members)
        _drop_repeats(start, members)
        return Lists(start, members[: start[-1]])

    unsorted = parallel_map(dealt, (0, 1), thread_count(None), Watch())
    first, second = parallel_map(turned, (0, 1), thread_count(None), Watch())
    return first, second
