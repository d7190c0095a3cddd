"""Lists the members of finished communities, as the whole graph's vertices.

A small community is finished within its task. It needs no label and no merge, which matters when an answer
has millions of them.
"""

from __future__ import annotations

from biperc._arrays import Array, Lists, starts_of
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import sort
from biperc._kernels.vectors import Int32s, Int64s, extend, push


class Roster(Record):
    """One side of some communities."""

    copy_start: Int64s  # The whole graph's vertices for which each vertex of the searched graph stands.
    copies: Int32s
    sizes: Int32s
    members: Int32s


def copies_of(stand_ins: Array, size: int) -> Lists:
    """For each of a reduced side's `size` vertices, those of the whole graph for which it stands."""
    present = stand_ins >= 0
    return Lists(starts_of(present), stand_ins[present]).transposed(size)


def take_lists(roster: Roster) -> Lists:
    return Lists(starts_of(roster.take("sizes")), roster.take("members"))


@inline
def count_copies(roster: Roster, vertices: Int32s) -> int:
    count = 0
    for vertex in vertices:
        count += roster.copy_start[vertex + 1] - roster.copy_start[vertex]
    return count


@step
def enrol(roster: Roster, vertices: Int32s) -> None:
    """Add one community, from its vertices in the searched graph."""
    start = len(roster.members)
    for vertex in vertices:
        first, stop = roster.copy_start[vertex], roster.copy_start[vertex + 1]
        push(roster.members, roster.copies[first])
        if stop > first + 1:
            extend(roster.members, roster.copies[first + 1 : stop])
    sort(roster.members[start:])
    push(roster.sizes, len(roster.members) - start)


@kernel
def append_lists(roster: Roster, start: Int64s, members: Int32s) -> None:
    """Add communities that are already listed by the whole graph's vertices."""
    for community in range(len(start) - 1):
        push(roster.sizes, start[community + 1] - start[community])
    extend(roster.members, members[:])
