"""A local graph as bit masks: one mask for each *item*, one bit for each *row*.

Items are the vertices of the side being searched and rows are those of the other. Masks are stored word
by word (all items' first words, then all their second words), so one vector instruction compares
eight items with a *probe*, and the probe's empty words cost nothing.
"""

from __future__ import annotations

from biperc._kernels.bits import (
    LANES,
    clear_lanes,
    extract_bits,
    lanes_and,
    lanes_numbered,
    lanes_popcount,
    load_lanes,
    lowest_bit,
    popcount,
    shift_down,
    store_chosen,
)
from biperc._kernels.compile import inline, step
from biperc._kernels.records import Record
from biperc._kernels.vectors import Int32s, Int64s, fill, push, resize

ITEM = 0xFFFFFFFF
FLAG = -(1 << 63)
_INHERITED = ITEM | FLAG


class Table(Record):
    """A local graph, held as masks or as lists (`lists.py`). Items are in ascending order."""

    size: int
    entries: Int64s  # Each item, with its position in the parent table above it and a FLAG for callers.
    rows: Int32s  # The whole graph's number for each row. Masks use those of `space`.
    space: Table  # The table, this one or an ancestor, that last renumbered the rows.
    words: int  # 0 while the graph is held as lists.
    stride: int
    masks: Int64s  # Each run of `size` words is followed by LANES zeros, so no scan needs a tail.
    item_start: Int64s
    item_rows: Int32s
    row_start: Int64s
    row_items: Int32s


class Probe(Record):
    """The words of one mask that are not empty, and where each starts in a table's masks."""

    support: int
    count: int
    first_offset: int  # The first word once more, where it can stay in a register.
    first_bits: int
    offsets: Int64s
    bits: Int64s


@inline
def item_at(table: Table, position: int) -> int:
    return table.entries[position] & ITEM


@inline
def origin_of(table: Table, position: int) -> int:
    return (table.entries[position] >> 32) & 0x7FFFFFFF


@step
def position_of(table: Table, item: int) -> int:
    """The first position whose item is at least `item`."""
    low, high = 0, table.size
    while low < high:
        middle = (low + high) >> 1
        if item_at(table, middle) < item:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def words_for(bits: int) -> int:
    return (bits + 63) >> 6


@step
def aim_at(probe: Probe, table: Table, source: Int64s, start: int, stride: int) -> None:
    """Load the mask whose words are `source[start]`, `source[start + stride]`, ..."""
    offsets, bits = resize(probe.offsets, table.words), resize(probe.bits, table.words)
    count = support = 0
    for word in range(table.words):
        value = source[start + word * stride]
        offsets[count], bits[count] = word * table.stride, value
        count += value != 0
        support += popcount(value)
    probe.count, probe.support = count, support
    probe.first_offset, probe.first_bits = offsets[0], bits[0]


@inline
def aim(probe: Probe, table: Table, position: int) -> None:
    """Load an item's mask."""
    if table.words == 1:
        probe.first_offset, probe.first_bits = 0, table.masks[position]
        probe.count, probe.support = 1, popcount(probe.first_bits)
    else:
        aim_at(probe, table, table.masks, position, table.stride)


@inline
def overlaps(probe: Probe, table: Table, first: int) -> int:
    """Lanes: how many of the probe's rows each of the eight items from `first` on has."""
    total = lanes_popcount(lanes_and(load_lanes(table.masks, probe.first_offset + first), probe.first_bits))
    word = 1
    while word < probe.count:
        shared = lanes_and(load_lanes(table.masks, probe.offsets[word] + first), probe.bits[word])
        total = total + lanes_popcount(shared)
        word += 1
    return total


@inline
def _shape(table: Table, words: int) -> None:
    table.words, table.stride = words, (table.size + 2 * LANES - 1) & -LANES
    resize(table.masks, words * table.stride)


@inline
def _compress_word(parent: Table, child: Table, chosen: Int32s, word: int, bits: int) -> None:
    source, size = word * parent.stride, word * child.stride
    for block in range(len(chosen)):
        shared = lanes_and(load_lanes(parent.masks, source + block * LANES), bits)
        store_chosen(child.masks, size, shared, chosen[block])
        size += popcount(chosen[block])
    clear_lanes(child.masks, size)


@step
def _repack(parent: Table, child: Table, probe: Probe) -> None:
    """Renumber the rows so that only the probe's are left."""
    _shape(child, max(1, words_for(probe.support)))
    fill(child.masks, 0)
    rows, place = resize(child.rows, probe.support), 0
    for word in range(probe.count):
        source, bits = parent.masks[probe.offsets[word] :], probe.bits[word]
        target, shift = child.masks[(place >> 6) * child.stride :], place & 63
        for position in range(child.size):
            target[position] |= extract_bits(source[origin_of(child, position)], bits) << shift
        if shift + popcount(bits) > 64:
            for position in range(child.size):
                packed = extract_bits(source[origin_of(child, position)], bits)
                target[child.stride + position] = shift_down(packed, 64 - shift)
        named = parent.space.rows[probe.offsets[word] // parent.stride * 64 :]
        while bits:
            rows[place] = named[lowest_bit(bits)]
            place += 1
            bits &= bits - 1
    child.space = child


@step
def narrow(parent: Table, child: Table, chosen: Int32s, probe: Probe, repack: bool) -> None:
    """Make `child` the graph of the probe's rows and the chosen items: eight bits for each block."""
    entries, size = resize(child.entries, parent.size + 2 * LANES), 0
    for block in range(len(chosen)):
        inherited = lanes_and(load_lanes(parent.entries, block * LANES), _INHERITED)
        store_chosen(entries, size, lanes_numbered(inherited, block * LANES), chosen[block])
        size += popcount(chosen[block])
    child.size = size
    if repack:
        _repack(parent, child, probe)
        return
    _shape(child, parent.words)
    child.space = parent.space
    if parent.words == 1:
        _compress_word(parent, child, chosen, 0, probe.first_bits)
        return
    if probe.count < parent.words:
        fill(child.masks, 0)
    for word in range(probe.count):
        _compress_word(parent, child, chosen, probe.offsets[word] // parent.stride, probe.bits[word])


@step
def build_masks(table: Table) -> None:
    """Turn a table's row lists into masks."""
    _shape(table, max(1, words_for(len(table.rows))))
    fill(table.masks, 0)
    for row in range(len(table.rows)):
        words, bit = table.masks[(row >> 6) * table.stride :], 1 << (row & 63)
        for position in table.row_items[table.row_start[row] : table.row_start[row + 1]]:
            words[position] |= bit


@inline
def push_rows(target: Int32s, table: Table, word: int, bits: int) -> None:
    """Append the whole graph's numbers for the rows in one word of a mask."""
    while bits:
        push(target, table.space.rows[word * 64 + lowest_bit(bits)])
        bits &= bits - 1
