"""Common neighbours in the whole graph: by masks where vertices have them, and by lists elsewhere."""

from typing import Any

from biperc._communities.sink.state import RankedSide
from biperc._kernels.bits import (
    LANES,
    lanes_at_least,
    lanes_popcount,
    load_lanes,
    lowest_bit,
    popcount,
    same_lanes,
    store_chosen,
)
from biperc._kernels.compile import inline, step
from biperc._kernels.lists import SEARCH_COST
from biperc._kernels.sequences import contains, lower_bound, sort
from biperc._kernels.vectors import Int32s, Int64s, extend, fill, push, resize

_WORDS_AN_ENTRY = 16  # Of masks, that take as long as an entry of a list and the tests that follow it.
_WORTH_SORTING = 16  # Vertices this far apart are sorted; closer ones are read off in order.


@inline
def neighbours(side: RankedSide, vertex: int) -> Int32s:
    return side.neighbours[side.start[vertex] : side.start[vertex + 1]]


@inline
def neighbours_below(side: RankedSide, vertex: int, bound: int) -> Int32s:
    around = neighbours(side, vertex)
    return around[: lower_bound(around, bound)]


@inline
def _has_bit(side: RankedSide, vertex: int, other: int) -> int:
    return (side.masks[vertex * side.words + (other >> 6)] >> (other & 63)) & 1


@inline
def joined(side: RankedSide, vertex: int, other: int) -> int:
    if vertex < side.masked:
        return _has_bit(side, vertex, other)
    if other < side.other.masked:
        return _has_bit(side.other, other, vertex)
    return int(contains(neighbours(side, vertex), other))


@inline
def test_cost(side: RankedSide, vertex: int) -> int:
    """Of `joined`, in entries of a list that could be scanned instead."""
    return 1 if vertex < side.masked else SEARCH_COST


@step
def assign(target: Int32s, source: Int32s) -> None:
    resize(target, 0)
    extend(target, source)


@step
def list_bits(target: Int32s, mask: Int64s) -> None:
    count = 0
    for bits in mask:
        count += popcount(bits)
    out, count = resize(target, count), 0
    for word in range(len(mask)):
        bits = mask[word]
        while bits:
            out[count] = 64 * word + lowest_bit(bits)
            count += 1
            bits &= bits - 1


@step
def keep_neighbours(side: RankedSide, vertex: int, others: Int32s) -> None:
    kept = 0
    for other in others:
        others[kept] = other
        kept += joined(side, vertex, other)
    side.work += 4 + len(others) * test_cost(side, vertex)
    resize(others, kept)


@step
def _missing_few(side: RankedSide, vertices: Int32s, most: int) -> Int64s:
    """A mask of those that miss at most so many of `vertices`, which must all have masks."""
    words = side.words
    by_misses = fill(resize(side.scratch, (most + 1) * words), -1)  # One for each number of misses.
    for vertex in vertices:
        mask = side.masks[vertex * words :]
        for misses in range(most, 0, -1):
            within, below = by_misses[misses * words :], by_misses[(misses - 1) * words :]
            for word in range(words):
                within[word] = (within[word] & mask[word]) | below[word]
        for word in range(words):
            by_misses[word] &= mask[word]
    side.work += 20 + (len(vertices) + 2) * (most + 1) * (4 + (words >> 2))
    return by_misses[most * words :]


@inline
def _push_bits(side: RankedSide, first_word: int, lanes: Any, out: Int32s) -> None:
    """Append the vertices that eight words of a mask have. Most have none."""
    filled = lanes_at_least(lanes_popcount(lanes), 1)
    if filled:
        words = resize(side.lanes, LANES)
        store_chosen(words, 0, lanes, 255)
        while filled:
            bits, base = words[lowest_bit(filled)], 64 * (first_word + lowest_bit(filled))
            filled &= filled - 1
            while bits:
                push(out, base + lowest_bit(bits))
                bits &= bits - 1


@inline
def _common_lanes(side: RankedSide, vertices: Int32s, word: int) -> Any:
    """Eight words of the mask of the neighbours that all of some masked vertices have."""
    lanes = same_lanes(-1)
    for vertex in vertices:
        lanes = lanes & load_lanes(side.masks, vertex * side.words + word)
    return lanes


@inline
def _common_by_lists(side: RankedSide, vertices: Int32s, worst: int, out: Int32s) -> None:
    assign(out, neighbours(side, worst))
    for place in range(len(vertices) - 1, -1, -1):
        if vertices[place] != worst:
            keep_neighbours(side, vertices[place], out)


@step
def best_common(side: RankedSide, vertices: Int32s, least: int, out: Int32s) -> None:
    """The best of the neighbours that all of some ascending vertices have: `least` or more, or all."""
    worst, word = vertices[len(vertices) - 1], 0
    if worst >= side.masked:
        _common_by_lists(side, vertices, worst, out)
        return
    resize(out, 0)
    while word < side.words and len(out) < least:
        _push_bits(side, word, _common_lanes(side, vertices, word), out)
        word += LANES
    side.work += 30 + len(vertices) * (word >> 2) + 2 * len(out)


@inline
def common(side: RankedSide, vertices: Int32s, out: Int32s) -> None:
    """The neighbours that all of some ascending vertices have."""
    best_common(side, vertices, len(side.other.counts), out)


@step
def count_common(side: RankedSide, vertices: Int32s) -> int:
    """How many neighbours all of some vertices have. These may be in any order."""
    worst = 0
    for vertex in vertices:
        worst = max(worst, vertex)
    if worst >= side.masked:
        _common_by_lists(side, vertices, worst, side.other.fitting)
        return len(side.other.fitting)
    counts = same_lanes(0)
    for word in range(0, side.words, LANES):
        counts = counts + lanes_popcount(_common_lanes(side, vertices, word))
    side.work += 10 + len(vertices) * (side.words >> 3)
    store_chosen(resize(side.lanes, LANES), 0, counts, 255)
    total = 0
    for lane in range(LANES):
        total += side.lanes[lane]
    return total


@inline
def _count_neighbours(side: RankedSide, vertices: Int32s, bound: int, out: Int32s) -> None:
    counts, reached = side.other.counts[:], 0
    for vertex in vertices:
        around = neighbours_below(side, vertex, bound)
        touched = resize(out, reached + len(around))
        for other in around:
            touched[reached] = other
            reached += counts[other] == 0
            counts[other] += 1
        side.work += SEARCH_COST + len(around)
    resize(out, reached)


@step
def sharing_below(side: RankedSide, vertices: Int32s, bound: int, out: Int32s) -> None:
    """The other side's vertices below `bound` that are joined to the threshold's number of `vertices`.

    Each is joined to one outside the best `need - 1`, so those, which are the longest, are not scanned.
    """
    counts = side.other.counts[:]
    _count_neighbours(side, vertices[side.need - 1 :], bound, out)
    for place in range(side.need - 2, -1, -1):
        kept = 0
        for other in out:
            count = counts[other] + joined(side, vertices[place], other)
            hopeful = count + place >= side.need
            counts[other], out[kept] = count * hopeful, other
            kept += hopeful
        side.work += len(out) * (1 + test_cost(side, vertices[place]))
        resize(out, kept)
    if _WORTH_SORTING * len(out) < bound:
        sort(out[:])
    else:
        resize(out, 0)
        for other in range(bound):
            if counts[other]:
                push(out, other)
    for other in out:
        counts[other] = 0
    side.work += _WORTH_SORTING * len(out)


@inline
def sharing(side: RankedSide, vertices: Int32s, out: Int32s) -> None:
    """As `sharing_below`, with no bound. Masks cost by the misses allowed, and lists by their lengths."""
    worst, spare = vertices[len(vertices) - 1], len(vertices) - side.need
    if worst < side.masked and len(vertices) * side.words < _WORDS_AN_ENTRY * len(neighbours(side, worst)):
        list_bits(out, _missing_few(side, vertices, spare))
        side.work += 2 * len(out)
    else:
        sharing_below(side, vertices, len(side.other.counts), out)
