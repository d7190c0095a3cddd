"""Both sides' sorted lists from pairs in any order, by counting passes."""

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch, check_running
from biperc._kernels.bits import prefetch
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s

_MOST_PARTS, _ENTRIES_A_COUNTER = 16, 16
_PAIRS_AHEAD = 24


@kernel
def _tally(vertices: Int32s, counts: Int64s) -> None:
    for vertex in vertices:
        counts[vertex] += 1


@kernel
def _deal(owners: Int32s, members: Int32s, ends: Int64s, out: Int32s) -> None:
    last = len(owners) - 1
    for place in range(len(owners)):
        # Stores would wait for memory one by one, and so would the ends that say where they go.
        prefetch(ends, owners[min(place + 2 * _PAIRS_AHEAD, last)])
        prefetch(out, ends[owners[min(place + _PAIRS_AHEAD, last)]])
        out[ends[owners[place]]] = members[place]
        ends[owners[place]] += 1


@kernel
def _turn(start: Int64s, members: Int32s, first: int, ends: Int64s, out: Int32s) -> None:
    """Owners are visited in order, from the number `first`, so the turned lists come out sorted."""
    for place in range(len(start) - 1):
        for member in members[start[place] : start[place + 1]]:
            prefetch(out, ends[member])
            out[ends[member]] = first + place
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


def _parts(entries: int, vertices: int) -> int:
    """How many threads share a pass. Each needs a counter for every vertex, which should cost little."""
    return min(thread_count(None), _MOST_PARTS, 2 + entries // (_ENTRIES_A_COUNTER * max(vertices, 1)))


def _places(parts: list[Array], size: int) -> tuple[Array, Array]:
    """From runs of vertices: where each vertex's list starts, and where each run's share of it does."""
    ends = np.zeros((len(parts) + 1, size), np.int64)
    parallel_map(lambda part: _tally(parts[part], ends[part + 1]), range(len(parts)), len(parts), Watch())
    start = starts_of(ends.sum(0))
    ends[0] = start[:-1]
    return start, np.cumsum(ends, 0, out=ends)


def _dealt(owners: Array, members: Array, size: int) -> Lists:
    """Its lists are in no order."""
    count = _parts(len(owners), size)
    ours, theirs = np.array_split(owners, count), np.array_split(members, count)
    (start, ends), out = _places(ours, size), np.empty_like(members)
    parallel_map(lambda part: _deal(ours[part], theirs[part], ends[part], out), range(count), count, Watch())
    return Lists(start, out)


def _turned(lists: Lists, size: int) -> Lists:
    count = _parts(len(lists.members), size)
    cuts = [
        *np.searchsorted(lists.start, np.arange(count) * len(lists.members) // count).tolist(),
        lists.size,
    ]
    start, ends = _places(np.split(lists.members, lists.start[cuts[1:-1]]), size)
    out = np.empty_like(lists.members)

    def turn(part: int) -> None:
        _turn(lists.start[cuts[part] : cuts[part + 1] + 1], lists.members, cuts[part], ends[part], out)

    parallel_map(turn, range(count), count, Watch())
    return Lists(start, out)


def both_sides(ends: list[Array], shape: tuple[int, int]) -> tuple[Lists, Lists]:
    """Repeated pairs count once.

    It empties the list of the pairs' left and right `ends`. If nothing else holds them, no more than three
    arrays of their length exist at a time.
    """
    ends[:] = (np.ascontiguousarray(side, np.int32) for side in ends)
    lists = _dealt(ends.pop(0), ends.pop(), shape[0])
    check_running()
    start, members = lists = _turned(lists, shape[1])
    _drop_repeats(start, members)
    members.resize(start[-1], refcheck=False)  # Nothing else refers to it, and the rest is given back.
    check_running()
    return _turned(lists, shape[0]), lists
