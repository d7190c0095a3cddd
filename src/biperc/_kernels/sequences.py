"""Searching, sorting and union-find on vectors."""

from biperc._kernels.compile import inline, step
from biperc._kernels.vectors import Int32s, Int64s

_FEW = 16


@inline
def lower_bound(values: Int32s, wanted: int) -> int:
    """The first position in sorted `values` that holds at least `wanted`. It does not branch on data."""
    low, count = 0, len(values)
    while count > 1:
        half = count >> 1
        low += half * (values[low + half - 1] < wanted)
        count -= half
    return low + (count == 1 and values[low] < wanted)


@inline
def contains(values: Int32s, wanted: int) -> bool:
    position = lower_bound(values, wanted)
    return position < len(values) and values[position] == wanted


@inline
def same(first: Int32s, second: Int32s) -> bool:
    if len(first) != len(second):
        return False
    for index in range(len(first)):
        if first[index] != second[index]:
            return False
    return True


@inline
def _sort_few(values: Int32s) -> None:
    """An insertion sort that makes every comparison, so that it has no branch to mispredict."""
    for stop in range(1, len(values)):
        carried = values[stop]
        for position in range(stop):
            value = values[position]
            values[position], carried = min(value, carried), max(value, carried)
        values[stop] = carried


@step
def sort(values: Int32s) -> None:
    """Shell sort: lists here are short or nearly sorted, and it needs no memory."""
    if len(values) <= _FEW:
        _sort_few(values)
        return
    gap = 1
    while gap * 9 < len(values):
        gap = gap * 9 // 4 + 2
    while gap > 0:
        for position in range(gap, len(values)):
            value = values[position]
            while position >= gap and values[position - gap] > value:
                values[position] = values[position - gap]
                position -= gap
            values[position] = value
        gap = max(1, gap * 4 // 9) if gap > 1 else 0


@inline
def accumulate(counts: Int64s) -> None:
    """Replace counts with their running totals."""
    total = 0
    for position in range(len(counts)):
        total += counts[position]
        counts[position] = total


@inline
def find(parents: Int32s, member: int) -> int:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member


@inline
def union(parents: Int32s, first: int, second: int) -> int:
    """Join two sets. The smaller number stays the name, so a large old set keeps its own."""
    first, second = find(parents, first), find(parents, second)
    parents[max(first, second)] = min(first, second)
    return min(first, second)
