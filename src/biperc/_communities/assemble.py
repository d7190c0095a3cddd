"""Turns labelled memberships into communities with sorted members, in the one fixed order.

Vertices are numbered in the order of their names, so comparing numbers compares names. Members are
sorted by two counting passes, which also put twins back; no step compares more than it must.
"""

from __future__ import annotations

import itertools

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._communities.members import Labelling
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import accumulate
from biperc._kernels.vectors import Int32s, Int64s, extend, fill, resize

_WORTH_A_THREAD = 20_000  # Memberships, or communities.


class Grouping(Record):
    """One side's memberships, by vertex and then by community."""

    vertex_start: Int64s
    communities: Int32s
    stand_ins: Int32s
    last_seen: Int32s
    start: Int64s
    members: Int32s


@kernel
def _number_sets(parents: Int32s, numbers: Int32s) -> int:
    count = 0
    for label in range(len(parents)):
        numbers[label] = count if parents[label] == label else numbers[parents[label]]
        count += parents[label] == label
    return count


@step
def _group_by_vertex(side: Grouping, numbers: Int32s, labels: Int32s, vertices: Int32s) -> None:
    largest = 0
    for vertex in side.stand_ins:
        largest = max(largest, vertex)
    start = fill(resize(side.vertex_start, largest + 3), 0)
    for vertex in vertices:
        start[vertex + 2] += 1
    accumulate(start)
    communities = side.communities[:]
    for place in range(len(labels)):
        communities[start[vertices[place] + 1]] = numbers[labels[place]]
        start[vertices[place] + 1] += 1
    first = size = 0
    for vertex in range(largest + 1):
        for community in communities[first : start[vertex + 1]]:
            communities[size] = community
            size += side.last_seen[community] != vertex
            side.last_seen[community] = vertex
        first, start[vertex + 1] = start[vertex + 1], size


@inline
def _communities_of(side: Grouping, vertex: int) -> Int32s:
    stand_in = side.stand_ins[vertex]
    return side.communities[side.vertex_start[max(stand_in, 0)] : side.vertex_start[stand_in + 1]]


@kernel
def _group(side: Grouping, numbers: Int32s, labels: Int32s, vertices: Int32s, count: int) -> None:
    fill(resize(side.last_seen, count), -1)
    _group_by_vertex(side, numbers, labels, vertices)
    start = fill(resize(side.start, count + 2), 0)
    for vertex in range(len(side.stand_ins)):
        for community in _communities_of(side, vertex):
            start[community + 2] += 1
    accumulate(start)
    members = resize(side.members, start[count + 1])
    for vertex in range(len(side.stand_ins)):
        for community in _communities_of(side, vertex):
            members[start[community + 1]] = vertex
            start[community + 1] += 1
    resize(side.start, count + 1)


@inline
def _compare(side: Grouping, first: int, second: int) -> int:
    ours = side.members[side.start[first] : side.start[first + 1]]
    theirs = side.members[side.start[second] : side.start[second + 1]]
    for place in range(min(len(ours), len(theirs))):
        if ours[place] != theirs[place]:
            return ours[place] - theirs[place]
    return len(ours) - len(theirs)


@inline
def _packed(key: int, members: Int32s, first: int, count: int, member_bits: int) -> int:
    """A key, followed by some members."""
    for place in range(first, first + count):
        key = key << member_bits | (members[place] + 1 if place < len(members) else 0)
    return key


@step
def _merge_sort(left: Grouping, right: Grouping, order: Int32s, keys: Int64s) -> None:
    """Keys move with their communities, and decide most comparisons without a look at the members."""
    width = 1
    while width < len(order):
        resize(left.last_seen, 0)
        resize(left.vertex_start, 0)
        extend(left.last_seen, order)
        extend(left.vertex_start, keys)
        source, known = left.last_seen[:], left.vertex_start[:]
        for low in range(0, len(order), 2 * width):
            middle, high = min(low + width, len(order)), min(low + 2 * width, len(order))
            first, second = low, middle
            for place in range(low, high):
                if first == middle or second == high:
                    from_first = first < middle
                elif known[first] != known[second]:
                    from_first = known[first] < known[second]
                else:
                    one, other = source[first], source[second]
                    from_first = (_compare(left, one, other) or _compare(right, one, other)) <= 0
                taken = first if from_first else second
                order[place], keys[place] = source[taken], known[taken]
                first += from_first
                second += not from_first
        width *= 2


@kernel
def _break_ties(
    left: Grouping, right: Grouping, order: Int32s, keys: Int64s, member_bits: int, places: int
) -> None:
    start = 0
    for stop in range(1, len(order) + 1):
        if stop == len(order) or keys[stop] != keys[start]:
            for place in range(start, stop if stop - start > 2 else start):
                members = left.members[left.start[order[place]] : left.start[order[place] + 1]]
                keys[place] = _packed(0, members, places, 63 // member_bits, member_bits)
            _merge_sort(left, right, order[start:stop], keys[start:stop])
            start = stop


@kernel
def _gather(start: Int64s, members: Int32s, order: Int32s, out: Int32s) -> None:
    size = 0
    for community in order:
        for member in members[start[community] : start[community + 1]]:
            out[size] = member
            size += 1


@kernel
def _pack_keys(
    left: Grouping, right: Grouping, largest: int, member_bits: int, places: int, keys: Int64s
) -> None:
    for community in range(len(keys)):
        members = left.members[left.start[community] : left.start[community + 1]]
        key = largest - len(members) - (right.start[community + 1] - right.start[community])
        keys[community] = _packed(key, members, 0, places, member_bits)


def _order(left: Lists, right: Lists, vertices: int, threads: int, watch: Watch) -> Array:
    """Sort words of the size, as many first members as fit, and the number; then compare ties in full."""

    def sides() -> tuple[Grouping, Grouping]:
        return Grouping(start=left.start, members=left.members), Grouping(
            start=right.start, members=right.members
        )

    largest, number_bits, member_bits = (
        int((left.lengths + right.lengths).max()),
        left.size.bit_length(),
        vertices.bit_length(),
    )
    keys, places = np.empty(left.size, np.int64), (63 - largest.bit_length() - number_bits) // member_bits
    _pack_keys(*sides(), largest, member_bits, places, keys)
    keys <<= number_bits
    keys |= np.arange(left.size)
    keys.sort()
    order = (keys & ((1 << number_bits) - 1)).astype(np.int32)
    keys >>= number_bits
    cuts = [*np.searchsorted(keys, keys[np.arange(2 * threads) * len(keys) // (2 * threads)]), len(keys)]
    parts = [slice(*bounds) for bounds in itertools.pairwise(cuts)]
    parallel_map(
        lambda part: _break_ties(*sides(), order[part], keys[part], member_bits, places),
        parts,
        threads,
        watch,
    )
    return order


def group_members(labelling: Labelling, threads: int, watch: Watch) -> tuple[list[Lists], Array]:
    """Each side's members of each community, in no particular order, and each label's community."""
    numbers = np.empty(len(labelling.parents), np.int32)
    count = _number_sets(labelling.parents, numbers)

    def group(side: int) -> Lists:
        state = Grouping(
            stand_ins=labelling.stand_ins[side], communities=np.empty_like(labelling.members[side][0])
        )
        _group(state, numbers, *labelling.members[side], count)
        return Lists(state.take("start"), state.take("members"))

    threads = threads if len(labelling.members[0][0]) > _WORTH_A_THREAD else 1
    return parallel_map(group, (0, 1), threads, watch), numbers


def in_order(sides: list[Lists], threads: int, watch: Watch) -> tuple[list[Lists], Array]:
    """Communities largest first, and ties by their members; and where each came from."""
    if sides[0].size == 0:
        return sides, np.empty(0, np.int32)
    threads = threads if sides[0].size > _WORTH_A_THREAD else 1
    order = _order(sides[0], sides[1], int(sides[0].members.max()) + 1, threads, watch)

    def gather(side: Lists) -> Lists:
        ordered = Lists(starts_of(side.lengths[order]), np.empty_like(side.members))
        _gather(*side, order, ordered.members)
        return ordered

    return parallel_map(gather, sides, threads, watch), order


def assemble(labelling: Labelling, threads: int, watch: Watch) -> tuple[list[Lists], Array]:
    """As `group_members`, with the communities in order."""
    sides, numbers = group_members(labelling, threads, watch)
    ordered, order = in_order(sides, threads, watch)
    places = np.empty_like(order)
    places[order] = np.arange(len(order), dtype=np.int32)
    return ordered, places[numbers]
