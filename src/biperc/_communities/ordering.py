"""Puts communities in the one fixed order: the largest first, and ties by their members.

Vertices are numbered in the order of their names, so comparing numbers compares names. A community is read
as a string of *symbols*: its left members, a mark, and its right members. Strings are sorted by a word of
symbols at a time, and only those that still tie are read further.
"""

from __future__ import annotations

import itertools

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.bits import prefetch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.vectors import Int32s, Int64s, push, resize

_WORTH_A_THREAD = 20_000  # Communities.
_PARTS_A_THREAD = 4
_AHEAD = 8  # Communities are read out of order, so each is fetched this many turns before it is needed.


class Sorter(Record):
    left_start: Int64s
    left: Int32s
    right_start: Int64s
    right: Int32s
    symbol_bits: int
    ties: Int64s  # A stack of runs that are still to be sorted: the start, the stop, and the symbols read.
    spare_order: Int32s
    spare_keys: Int64s


@inline
def _size(sorter: Sorter, community: int) -> int:
    left, right = sorter.left_start[community:], sorter.right_start[community:]
    return left[1] - left[0] + right[1] - right[0]


@inline
def _symbols(sorter: Sorter, community: int, first: int, count: int) -> int:
    """Some of a community's symbols in one word. The mark, and what lies past the end, are 0."""
    left, word = sorter.left[sorter.left_start[community] : sorter.left_start[community + 1]], 0
    for place in range(first, first + count):
        word <<= sorter.symbol_bits
        if place < len(left):
            word |= left[place] + 1
        elif len(left) < place <= _size(sorter, community):
            word |= sorter.right[sorter.right_start[community] + place - len(left) - 1] + 1
    return word


@kernel
def _largest(sorter: Sorter) -> int:
    largest = 0
    for community in range(len(sorter.left_start) - 1):
        largest = max(largest, _size(sorter, community))
    return largest


@kernel
def _first_keys(sorter: Sorter, largest: int, symbols: int, number_bits: int, keys: Int64s) -> None:
    """Each community's size, counted down from the largest; its first symbols; and its number."""
    for community in range(len(keys)):
        key = (largest - _size(sorter, community)) << (symbols * sorter.symbol_bits)
        keys[community] = (key | _symbols(sorter, community, 0, symbols)) << number_bits | community


@inline
def _merge_pairs(order: Int32s, keys: Int64s, width: int, new_order: Int32s, new_keys: Int64s) -> None:
    """Merge sorted runs of one width, two at a time, with no branch on a key."""
    for low in range(0, len(order), 2 * width):
        middle, high = min(low + width, len(order)), min(low + 2 * width, len(order))
        first, second, place = low, middle, low
        while (first < middle) & (second < high):
            from_first = keys[first] <= keys[second]
            taken = first if from_first else second
            new_order[place], new_keys[place] = order[taken], keys[taken]
            first += from_first
            second += not from_first
            place += 1
        rest = first if first < middle else second
        for offset in range(high - place):
            new_order[place + offset], new_keys[place + offset] = order[rest + offset], keys[rest + offset]


@step
def _sort_by_keys(sorter: Sorter, order: Int32s, keys: Int64s) -> None:
    spare_order, spare_keys = resize(sorter.spare_order, len(order)), resize(sorter.spare_keys, len(order))
    width = 1
    while width < len(order):
        _merge_pairs(order, keys, width, spare_order, spare_keys)
        _merge_pairs(spare_order, spare_keys, 2 * width, order, keys)
        width *= 4


@step
def _note_ties(sorter: Sorter, keys: Int64s, start: int, stop: int, symbols_read: int) -> None:
    for end in range(start + 1, stop + 1):
        if end == stop or keys[end] != keys[start]:
            if end - start > 1:
                for value in (start, end, symbols_read):
                    push(sorter.ties, value)
            start = end


@kernel
def _break_ties(sorter: Sorter, order: Int32s, keys: Int64s, symbols_read: int) -> None:
    """`order` is sorted by `keys`, which tell each community's size and its first `symbols_read`."""
    symbols = 63 // sorter.symbol_bits
    _note_ties(sorter, keys[:], 0, len(keys), symbols_read)
    while len(sorter.ties):
        top = len(sorter.ties) - 3
        start, stop, symbols_read = sorter.ties[top], sorter.ties[top + 1], sorter.ties[top + 2]
        resize(sorter.ties, top)
        if symbols_read > _size(sorter, order[start]):
            continue  # Different communities can have the same members.
        for place in range(start, stop):
            prefetch(sorter.left_start, order[min(place + 2 * _AHEAD, stop - 1)])
            prefetch(sorter.left, sorter.left_start[order[min(place + _AHEAD, stop - 1)]])
            keys[place] = _symbols(sorter, order[place], symbols_read, symbols)
        _sort_by_keys(sorter, order[start:stop], keys[start:stop])
        _note_ties(sorter, keys[:], start, stop, symbols_read + symbols)


@kernel
def _gather(start: Int64s, members: Int32s, order: Int32s, new_start: Int64s, new_members: Int32s) -> None:
    size = new_start[0] = 0
    for place in range(len(order)):
        prefetch(start, order[min(place + 4 * _AHEAD, len(order) - 1)])
        prefetch(members, start[order[min(place + 2 * _AHEAD, len(order) - 1)]])
        for member in members[start[order[place]] : start[order[place] + 1]]:
            new_members[size] = member
            size += 1
        new_start[place + 1] = size


def _order(left: Lists, right: Lists, threads: int, watch: Watch) -> Array:
    symbol_bits = (int(max(left.members.max(), right.members.max())) + 1).bit_length()

    def sorter() -> Sorter:
        return Sorter(
            left_start=left.start,
            left=left.members,
            right_start=right.start,
            right=right.members,
            symbol_bits=symbol_bits,
        )

    largest, number_bits = _largest(sorter()), left.size.bit_length()
    symbols = (63 - largest.bit_length() - number_bits) // symbol_bits
    keys = np.empty(left.size, np.int64)
    _first_keys(sorter(), largest, symbols, number_bits, keys)
    keys.sort()
    order = keys.astype(np.int32)
    order &= (1 << number_bits) - 1
    keys >>= number_bits
    count = _PARTS_A_THREAD * threads if threads > 1 else 1
    cuts = [*np.searchsorted(keys, keys[np.arange(count) * len(keys) // count]), len(keys)]
    parts = [slice(*bounds) for bounds in itertools.pairwise(cuts)]
    parallel_map(lambda part: _break_ties(sorter(), order[part], keys[part], symbols), parts, threads, watch)
    return order


def in_order(sides: list[Lists], threads: int, watch: Watch) -> tuple[list[Lists], Array]:
    """The communities in order, and where each came from."""
    if sides[0].size == 0:
        return sides, np.empty(0, np.int32)
    threads = threads if sides[0].size > _WORTH_A_THREAD else 1
    order = _order(sides[0], sides[1], threads, watch)

    def gather(side: Lists) -> Lists:
        ordered = Lists(np.empty_like(side.start), np.empty_like(side.members))
        _gather(*side, order, *ordered)
        return ordered

    return parallel_map(gather, sides, threads, watch), order
