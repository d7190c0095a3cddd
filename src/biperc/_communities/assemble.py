"""Turns labelled memberships into communities with sorted members.

Members are sorted by two counting passes, which also put twins back.
"""

from __future__ import annotations

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.members import Labelling
from biperc._communities.ordering import in_order
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import accumulate
from biperc._kernels.vectors import Int32s, Int64s, fill, resize

_WORTH_A_THREAD = 20_000  # Memberships.


class Memberships(Record):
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
def _group_by_vertex(side: Memberships, numbers: Int32s, labels: Int32s, vertices: Int32s) -> None:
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
def _communities_of(side: Memberships, vertex: int) -> Int32s:
    stand_in = side.stand_ins[vertex]
    return side.communities[side.vertex_start[max(stand_in, 0)] : side.vertex_start[stand_in + 1]]


@kernel
def _group(side: Memberships, numbers: Int32s, labels: Int32s, vertices: Int32s, count: int) -> None:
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


def group_members(labelling: Labelling, threads: int, watch: Watch) -> tuple[list[Lists], Array]:
    """Each side's members of each community, in no particular order, and each label's community."""
    numbers = np.empty(len(labelling.parents), np.int32)
    count = _number_sets(labelling.parents, numbers)

    def group(side: int) -> Lists:
        state = Memberships(
            stand_ins=labelling.stand_ins[side], communities=np.empty_like(labelling.members[side][0])
        )
        _group(state, numbers, *labelling.members[side], count)
        return Lists(state.take("start"), state.take("members"))

    threads = threads if len(labelling.members[0][0]) > _WORTH_A_THREAD else 1
    return parallel_map(group, (0, 1), threads, watch), numbers


def assemble(labelling: Labelling, threads: int, watch: Watch) -> tuple[list[Lists], Array]:
    """As `group_members`, with the communities in order."""
    sides, numbers = group_members(labelling, threads, watch)
    ordered, order = in_order(sides, threads, watch)
    places = np.empty_like(order)
    places[order] = np.arange(len(order), dtype=np.int32)
    return ordered, places[numbers]
