"""Blocks of vertices, and which of a block's pairs the findings so far have claimed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array, Lists
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.vectors import Float64s, Int32s, Int64s, fill, push, resize

# The share of a block's pairs that a finding must hold to stand for it. More lets repeats through, and less
# loses groups that overlap. Checked on planted groups that share a third of their members.
NEAR_COPY = 0.5
# A loose finding does not stand for a block that is much denser, nor explain the pairs of a denser one. Lower
# ratios tell a finding's own core again. Checked on full blocks inside loose planted groups.
_MUCH_DENSER, _DENSER = 6.0, 1.7


class Blocks(Record):
    left_start: Int64s
    left: Int32s
    right_start: Int64s
    right: Int32s
    edges: Int64s  # 0 until they are counted.


class SideClaims(Record):
    """Each vertex's findings, as a linked list with the latest first."""

    heads: Int32s
    links: Int32s
    findings: Int32s
    shared: Int32s  # How many vertices each finding shares with the block in hand.
    marks: Int64s  # For each of that block's members, bits for the findings that hold it.


class Claims(Record):
    left: SideClaims
    right: SideClaims
    densities: Float64s
    bits: Int64s  # Each finding's bit in `marks`, or 0 if it explains nothing of the block in hand.


def new_blocks(members: Sequence[Lists], edges: Array) -> Blocks:
    (left_start, left), (right_start, right) = members
    return Blocks(left_start=left_start, left=left, right_start=right_start, right=right, edges=edges)


def new_claims(shape: tuple[int, int]) -> Claims:
    left, right = (SideClaims(heads=np.full(size, -1, np.int32)) for size in shape)
    return Claims(left=left, right=right)


@inline
def _link(side: SideClaims, members: Int32s, finding: int) -> None:
    for vertex in members:
        push(side.links, side.heads[vertex])
        side.heads[vertex] = len(side.findings)
        push(side.findings, finding)


@kernel
def claim(claims: Claims, left: Int32s, right: Int32s, edges: int) -> None:
    _link(claims.left, left, len(claims.densities))
    _link(claims.right, right, len(claims.densities))
    push(claims.densities, edges / (len(left) * len(right)))


@inline
def _unlink(side: SideClaims, members: Int32s) -> None:
    for vertex in members:
        side.heads[vertex] = side.links[side.heads[vertex]]
    resize(side.links, len(side.links) - len(members))
    resize(side.findings, len(side.links))


@kernel
def release(claims: Claims, left: Int32s, right: Int32s) -> None:
    """Take back the latest claim."""
    _unlink(claims.left, left)
    _unlink(claims.right, right)
    resize(claims.densities, len(claims.densities) - 1)


@step
def _count_shared(side: SideClaims, members: Int32s, findings: int) -> None:
    fill(resize(side.shared, findings), 0)
    if not findings:
        return
    for vertex in members:
        link = side.heads[vertex]
        while link >= 0:
            side.shared[side.findings[link]] += 1
            link = side.links[link]


@step
def near_copy_of(claims: Claims, left: Int32s, right: Int32s, edges: int) -> int:
    """The first finding that stands for a block. If there is none, -1, and `mark_claims` may follow."""
    count, pairs, used = len(claims.densities), len(left) * len(right), 0
    _count_shared(claims.left, left, count)
    _count_shared(claims.right, right, count)
    bits = fill(resize(claims.bits, count), 0)
    for finding in range(count):
        shared = claims.left.shared[finding] * claims.right.shared[finding]
        as_dense = claims.densities[finding] * pairs  # The block's edges, at the finding's density.
        if shared >= NEAR_COPY * pairs and _MUCH_DENSER * as_dense > edges:
            return finding
        if shared and _DENSER * as_dense > edges:
            bits[finding] = 1 << (used & 63)  # Findings that share a bit explain too much, never too little.
            used += 1
    return -1


@step
def _mark_side(side: SideClaims, members: Int32s, bits: Int64s) -> None:
    marks = fill(resize(side.marks, len(members)), 0)
    if not len(bits):
        return
    for place in range(len(members)):
        link = side.heads[members[place]]
        while link >= 0:
            marks[place] |= bits[side.findings[link]]
            link = side.links[link]


@inline
def mark_claims(claims: Claims, left: Int32s, right: Int32s) -> None:
    """Afterwards a pair is explained if the marks of its two ends meet."""
    _mark_side(claims.left, left, claims.bits[:])
    _mark_side(claims.right, right, claims.bits[:])


@kernel
def find_originals(blocks: Blocks, claims: Claims, originals: Int64s) -> None:
    """`near_copy_of` for every block."""
    for block in range(len(originals)):
        left = blocks.left[blocks.left_start[block] : blocks.left_start[block + 1]]
        right = blocks.right[blocks.right_start[block] : blocks.right_start[block + 1]]
        originals[block] = near_copy_of(claims, left, right, blocks.edges[block])


@kernel
def count_overlaps(start: Int64s, holders: Int32s, members: Int32s, counts: Int32s) -> None:
    """Add up how many of `members` each block has, from each vertex's list of blocks."""
    for vertex in members:
        for block in holders[start[vertex] : start[vertex + 1]]:
            counts[block] += 1


@kernel
def add_digests(start: Int64s, members: Int32s, digests: Int64s) -> None:
    for block in range(len(digests)):
        digest = digests[block]
        for vertex in members[start[block] : start[block + 1]]:
            digest = (digest + vertex + 1) * 0x61C8864680B583EB
            digest ^= digest >> 29
        digests[block] = digest


def first_of_each(sides: Sequence[Lists]) -> Array:
    """The places of the blocks that repeat no earlier one, in order."""
    digests = np.zeros(sides[0].size, np.int64)
    for side in sides:
        digests += side.lengths
        add_digests(*side, digests)
    is_first, undecided = np.zeros(len(digests), bool), np.arange(len(digests))
    while len(undecided):  # A digest only says where to look. Blocks that merely share one go round again.
        _, firsts, groups = np.unique(digests[undecided], return_index=True, return_inverse=True)
        is_first[undecided[firsts]] = True
        models, undecided = np.delete(undecided[firsts[groups]], firsts), np.delete(undecided, firsts)
        repeats = np.arange(len(undecided))
        for side in sides:
            repeats = repeats[side.lengths[undecided[repeats]] == side.lengths[models[repeats]]]
            ours, theirs = side.select(undecided[repeats]), side.select(models[repeats])
            repeats = np.delete(repeats, ours.owners()[ours.members != theirs.members])
        undecided = np.delete(undecided, repeats)
    return np.flatnonzero(is_first)
