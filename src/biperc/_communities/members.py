"""Memberships as every detector reports them: pairs of a label and a vertex."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._kernels.compile import inline, kernel
from biperc._kernels.records import Record
from biperc._kernels.sequences import find
from biperc._kernels.vectors import Int32s, Int64s, push, resize


class Labelling(NamedTuple):
    """What a detector finds. Memberships may repeat, and name any label of their community."""

    parents: Array  # Union-find over labels, in which a parent is never above its child.
    members: list[tuple[Array, Array]]  # For each side, labels and the vertices of a reduced graph.
    stand_ins: list[Array]  # For each side of the whole graph, its vertex in that one, or -1.


class Members(Record):
    """One side's memberships. A stamp remembers a vertex's last label, which filters out most repeats."""

    labels: Int32s
    vertices: Int32s
    stamps: Int32s


def new_members(vertices: int) -> Members:
    return Members(stamps=np.full(vertices, -1, np.int32))


@inline
def add_member(members: Members, label: int, vertex: int) -> None:
    if members.stamps[vertex] != label:
        members.stamps[vertex] = label
        push(members.labels, label)
        push(members.vertices, vertex)


@kernel
def drop_repeats(members: Members, parents: Int32s, bits: Int64s, seen: Int64s) -> None:
    """Those that stamps let through, for the first 63 sets of labels. `bits` and `seen` start as zeros."""
    kept, free_bit = 0, 1
    for place in range(len(members.labels)):
        label, vertex = find(parents, members.labels[place]), members.vertices[place]
        if bits[label] == 0 and free_bit > 0:
            bits[label], free_bit = free_bit, free_bit << 1
        members.labels[kept], members.vertices[kept] = label, vertex
        kept += seen[vertex] & bits[label] == 0
        seen[vertex] |= bits[label]
    resize(members.labels, kept)
    resize(members.vertices, kept)
