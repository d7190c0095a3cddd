"""Counts the maximal bicliques under a node of the MBE tree that has at most 64 items.

Each row becomes one word of items, with a weight. Rows that agree on the items still to be tried are merged:
their weights add up, and they keep the other items that they share, which is all that a closure asks of them.
So k items to try leave at most 2^k rows. The idea is that of LCM (Uno, Kiyomi and Arimura, 2004).
"""

from __future__ import annotations

from biperc._bicliques.tree import Enumerator, Node
from biperc._kernels.bits import bits_below, highest_bit, lowest_bit, popcount, shift_down
from biperc._kernels.compile import inline, step
from biperc._kernels.records import Record
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Int32s, Int64s, fill, resize

_SUPPORT = (1 << 32) - 1  # A weight's lower half. The upper counts rows of X_V, which no biclique may have.
_WORTH_MERGING = 8  # Rows.
_FRAME = 4 + 64  # A level's first row, its end, the items to try, its closure, and each item's support.


class Rows(Record):
    total: int
    items: Int64s
    weights: Int64s
    slots: Int32s
    frames: Int64s


@step
def _load(rows: Rows, node: Node) -> int:
    """Turn a node's masks into rows, of which the first stands for R_V. Returns how many there are."""
    table, count = node.table, 1
    items, weights = fill(resize(rows.items, 64 * table.words + 1), 0), resize(rows.weights, len(rows.items))
    for word in range(table.words):
        live, block = node.candidates[word] | node.excluded[word], items[64 * word + 1 :]
        for position in range(table.size):
            bits = table.masks[word * table.stride + position] & live
            while bits:
                block[lowest_bit(bits)] |= 1 << position
                bits &= bits - 1
        while live:
            items[count] = block[lowest_bit(live)]
            weights[count] = 1 << 32 * ((node.excluded[word] >> lowest_bit(live)) & 1)
            count += 1
            live &= live - 1
    items[0], weights[0] = bits_below(table.size), node.row_count
    return count


@inline
def _merge(rows: Rows, start: int, stop: int, untried: int) -> int:
    """Returns the new end. Rows whose hashes collide may stay apart, which costs only time."""
    places = 2 + highest_bit(stop - start)
    slots, items, weights, end = (
        fill(resize(rows.slots, 1 << places), -1),
        rows.items[:],
        rows.weights[:],
        start,
    )
    for row in range(start, stop):
        held, weight = items[row], weights[row]
        slot = shift_down((held & untried) * 0x61C8864680B583EB, 64 - places)
        known = slots[slot]
        items[end], weights[end] = -1, 0
        alike = (known >= 0) & ((items[max(known, 0)] ^ held) & untried == 0)
        target = slots[slot] = known if alike else end
        items[target] &= held
        weights[target] += weight
        end += not alike
    return end


@inline
def _select(rows: Rows, start: int, stop: int, needed: int) -> tuple[int, int, int]:
    """Copy the rows with the needed items to just after the others: their end, closure and weight."""
    items, weights = resize(rows.items, 2 * stop - start + 1), resize(rows.weights, 2 * stop - start + 1)
    end, closure, total = stop, -1, 0
    for row in range(start, stop):
        held, weight = items[row], weights[row]
        holds = -int(held & needed == needed)
        items[end], weights[end] = held, weight
        closure, total, end = closure & (held | ~holds), total + (weight & holds), end - holds
    return end, closure, total


@inline
def _frequent(rows: Rows, start: int, stop: int, untried: int, need: int, supports: Int64s) -> int:
    """Note the support of each item to try, and return those that have enough."""
    items, weights, kept = rows.items[start:stop], rows.weights[start:stop], 0
    while untried:
        item, total = lowest_bit(untried), 0
        untried &= untried - 1
        for row in range(len(items)):
            total += weights[row] & -((items[row] >> item) & 1)
        supports[item] = total & _SUPPORT
        kept |= int(total & _SUPPORT >= need) << item
    return kept


@inline
def _rarest(untried: int, supports: Int64s) -> int:
    least = 1 << 62
    while untried:
        least = min(least, supports[lowest_bit(untried)] << 6 | lowest_bit(untried))
        untried &= untried - 1
    return 1 << (least & 63)


@inline
def _open_items(node: Node) -> int:
    untried = 0
    for position in range(node.table.size):
        untried |= int(node.table.entries[position] >= 0) << position
    return untried


@step
def count_by_rows(walk: Enumerator, rows: Rows) -> None:
    """Add the bicliques under the current node, which has at most 64 items, and leave it."""
    node, frames, top = walk.node, resize(rows.frames, 66 * _FRAME), 0
    a, b, node.cursor = walk.a - node.item_count, walk.b, len(node.branches)
    start, stop, untried, before, item = 0, _load(rows, node), _open_items(node), 0, 0
    while not stopped(walk.signal):
        end, closure, weight = _select(rows, start, stop, item)
        # A closure that gains an item which was tried before belongs under that item.
        if closure & ~(before | untried | item) == 0 and weight & _SUPPORT >= b:
            rows.total += (popcount(closure) >= a) & (weight <= _SUPPORT)
            frame = frames[top:]
            untried = _frequent(rows, stop, end, untried & ~closure, b, frame[4:])
            frame[0], frame[1], frame[2], frame[3] = stop, end, untried, closure
            top += _FRAME
        while top and (
            frames[top - _FRAME + 2] == 0 or popcount(frames[top - _FRAME + 2] | frames[top - _FRAME + 3]) < a
        ):
            top -= _FRAME
        if top == 0:
            return
        frame = frames[top - _FRAME :]
        if frame[1] - frame[0] > _WORTH_MERGING and frame[2] & (frame[2] - 1):
            frame[1] = _merge(rows, frame[0], frame[1], frame[2])
        item = _rarest(frame[2], frame[4:])
        frame[2] ^= item
        start, stop, untried, before = frame[0], frame[1], frame[2], frame[3]
