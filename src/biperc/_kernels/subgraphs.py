"""Cores, twins and renumbered subgraphs of a whole graph."""

from __future__ import annotations

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.threads import in_ranges, parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.bits import prefetch, shift_down
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import accumulate, same
from biperc._kernels.vectors import Int32s, Int64s, push, resize

Sides = tuple[Lists, Lists]
"""The neighbours of each left vertex, and of each right one."""

_LISTS_AHEAD, _MEMBERS_A_LINE = 6, 16


class Peeling(Record):
    start: Int64s
    stop: Int64s
    neighbours: Int32s
    degrees: Int32s
    least: int
    removed: Int32s  # Those whose edges still count.


@step
def _take_edges(side: Peeling, other: Peeling, vertices: Int32s) -> None:
    degrees, least = other.degrees[:], other.least
    for vertex in vertices:
        for neighbour in side.neighbours[side.start[vertex] : side.stop[vertex]]:
            degrees[neighbour] -= 1
            if degrees[neighbour] == least - 1:
                push(other.removed, neighbour)


@kernel
def _peel_first(side: Peeling, other: Peeling, vertices: Int32s) -> None:
    """This round is most of the work, and each side's changes only the other side."""
    _take_edges(side, other, vertices[:])


@kernel
def _peel(left: Peeling, right: Peeling) -> None:
    while len(left.removed) or len(right.removed):
        _take_edges(left, right, left.removed[:])
        resize(left.removed, 0)
        _take_edges(right, left, right.removed[:])
        resize(right.removed, 0)


def peel(states: list[Peeling], short: list[Array], threads: int) -> None:
    """Take away each side's `short` vertices, and then each that this leaves with less than its least."""
    parallel_map(
        lambda side: _peel_first(states[side], states[1 - side], short[side].astype(np.int32)),
        (0, 1),
        threads,
        Watch(),
    )
    _peel(*states)


def core_degrees(
    sides: Sides, least: tuple[int, int], among: list[Array] | None = None, threads: int = 1
) -> list[Array]:
    """Each side's degrees in the largest subgraph where they reach `least`; 0 outside it.

    `among` marks the vertices that may take part.
    """
    degrees = [side.lengths.astype(np.int32) for side in sides]
    if among:
        degrees = [counts * allowed for counts, allowed in zip(degrees, among, strict=True)]
    least = (min(least[0], 2**31 - 1), min(least[1], 2**31 - 1))
    states = [
        Peeling(start=side.start, stop=side.start[1:], neighbours=side.members, degrees=counts, least=bound)
        for side, counts, bound in zip(sides, degrees, least, strict=True)
    ]
    peel(states, [np.flatnonzero(degrees[side] < least[side]) for side in (0, 1)], threads)
    return [counts * (counts >= bound) for counts, bound in zip(degrees, least, strict=True)]


@inline
def fetch_ahead(start: Int64s, members: Int32s, order: Int32s | Int64s, place: int) -> None:
    """Start to load lists that come soon. In an order of degrees or odds, no cache foresees them."""
    prefetch(start, order[min(place + 2 * _LISTS_AHEAD, len(order) - 1)])
    ahead = start[order[min(place + _LISTS_AHEAD, len(order) - 1)]]
    prefetch(members, ahead)
    prefetch(members, min(ahead + _MEMBERS_A_LINE, len(members)))


@kernel
def _scatter(start: Int64s, members: Int32s, order: Int32s, ends: Int64s, out: Int32s) -> None:
    """Append each vertex of `order` to its neighbours' lists, which therefore come out sorted."""
    spare = len(out) - 1  # Those left out all go to this place, which saves a branch.
    for number in range(len(order)):
        fetch_ahead(start, members, order, number)
        for neighbour in members[start[order[number]] : start[order[number] + 1]]:
            end = ends[neighbour]
            prefetch(out, end)  # Stores would wait for memory one by one.
            out[end], ends[neighbour] = number, end + (end < spare)


@kernel
def _count_kept(start: Int64s, members: Int32s, order: Int32s, numbers: Int32s, ends: Int64s) -> None:
    for number in range(len(order)):
        fetch_ahead(start, members, order, number)
        count = 0
        for neighbour in members[start[order[number]] : start[order[number] + 1]]:
            count += numbers[neighbour] >= 0
        ends[number + 1] = ends[number] + count


def numbering(order: Array, size: int) -> Array:
    """For each vertex its place in `order`, or -1."""
    numbers = np.full(size, -1, np.int32)
    numbers[order] = np.arange(len(order), dtype=np.int32)
    return numbers


def subgraph_side(sides: Sides, side: int, other_order: Array, numbers: Array, start: Array) -> Lists:
    """One side's lists in a subgraph, from the other side's order, its own `numbering`, and their starts."""
    members = np.empty(start[-1] + 1, np.int32)
    _scatter(*sides[1 - side], other_order, start.take(numbers), members)
    return Lists(start, members[:-1])


def subgraph(sides: Sides, orders: list[Array], threads: int = 1) -> Sides:
    """The graph of the vertices in `orders`, numbered in that order."""
    orders = [order.astype(np.int32) for order in orders]
    numbers = [numbering(order, side.size) for order, side in zip(orders, sides, strict=True)]

    def build(side: int) -> Lists:
        start = np.zeros(len(orders[side]) + 1, np.int64)
        _count_kept(*sides[side], orders[side], numbers[1 - side], start)
        return subgraph_side(sides, side, orders[1 - side], numbers[side], start)

    left, right = parallel_map(build, (0, 1), threads, Watch())
    return left, right


@kernel
def _rank(degrees: Int32s, places: Int64s, order: Int32s, numbers: Int32s, start: Int64s) -> None:
    for degree in degrees:
        places[degree + 1] += degree > 0
    accumulate(places[:])
    for vertex in range(len(degrees)):
        degree = degrees[vertex]
        number = numbers[vertex] = places[degree] if degree else -1
        places[degree] += 1
        order[number + 1], start[number + 1] = vertex, degree
    start[0] = 0
    accumulate(start[:])


def rank_by_degree(degrees: Array) -> tuple[Array, Array, Array]:
    """The vertices of positive degree in ascending order, its `numbering`, and where their lists start."""
    count = np.count_nonzero(degrees)
    order, numbers, start = (
        np.empty(count + 1, np.int32),
        np.empty(len(degrees), np.int32),
        np.empty(count + 1, np.int64),
    )
    _rank(
        degrees.astype(np.int32, copy=False),
        np.zeros(degrees.max(initial=0) + 2, np.int64),
        order,
        numbers,
        start,
    )
    return order[1:], numbers, start  # The first place took the vertices of degree 0, which saves a branch.


@inline
def _code(members: Int32s) -> int:
    code = 0
    for member in members:
        code += (member + 1) * (member ^ 0x2545F491)
    return shift_down(code * 0x61C8864680B583EB, 33)


@kernel
def _find_twins(
    start: Int64s, members: Int32s, cap: int, slots: Int32s, copies: Int32s, stand_in: Int32s
) -> int:
    """`stand_in` first holds each vertex's code, so that its slot can be fetched ahead."""
    spare, last = 0, len(slots) - 1
    for vertex in range(len(stand_in)):
        stand_in[vertex] = _code(members[start[vertex] : start[vertex + 1]]) & last
    for vertex in range(len(stand_in)):
        prefetch(slots, stand_in[min(vertex + 2 * _LISTS_AHEAD, len(stand_in) - 1)])
        around, slot = members[start[vertex] : start[vertex + 1]], stand_in[vertex]
        # The code only says where to look: twins are always compared in full.
        while slots[slot] >= 0 and not same(around, members[start[slots[slot]] : start[slots[slot] + 1]]):
            slot = (slot + 1) & last
        if slots[slot] < 0:
            slots[slot] = vertex
        first = slots[slot]
        copies[first] += 1
        stand_in[vertex] = vertex if copies[first] <= cap else first
        spare += len(around) * (copies[first] > cap)
    return spare


def twin_stand_ins(side: Lists, cap: int) -> tuple[Array, int]:
    """Each vertex itself, or its first twin if `cap` of them come before it; and the edges of the latter."""
    slots = np.full(2 << side.size.bit_length(), -1, np.int32)
    stand_in = np.empty(side.size, np.int32)
    return stand_in, _find_twins(*side, cap, slots, np.zeros(side.size, np.int32), stand_in)


@kernel
def _reverse_members(start: Int64s, members: Int32s, size: int, out: Int32s) -> None:
    for vertex in range(len(start) - 1):
        for index in range(start[vertex], start[vertex + 1]):
            out[index] = size - 1 - members[start[vertex] + start[vertex + 1] - 1 - index]


@kernel
def _reverse_lists(start: Int64s, members: Int32s, out: Int32s) -> None:
    for vertex in range(len(start) - 1):
        shift = len(members) - start[vertex + 1] - start[vertex]
        for index in range(start[vertex], start[vertex + 1]):
            out[index + shift] = members[index]


def first_side_reversed(sides: Sides, threads: int = 1) -> Sides:
    """The same graph with the first side numbered backwards."""
    first, second = sides
    first_members, second_members = np.empty_like(first.members), np.empty_like(second.members)
    in_ranges(lambda _, start: _reverse_lists(start, first.members, first_members), first.start, threads)
    in_ranges(
        lambda _, start: _reverse_members(start, second.members, first.size, second_members),
        second.start,
        threads,
    )
    return Lists(first.start[-1] - first.start[::-1], first_members), Lists(second.start, second_members)


@kernel
def _sum_neighbours(start: Int64s, members: Int32s, values: Int64s, out: Int64s) -> None:
    for vertex in range(len(start) - 1):
        total = 0
        for neighbour in members[start[vertex] : start[vertex + 1]]:
            total += values[neighbour]
        out[vertex] = total


def _scanned_lengths(rows: Lists, need: int) -> Array:
    """`lists.survey` searches a hub row rather than scan it, where its threshold lets it."""
    return rows.lengths if need == 1 else np.minimum(rows.lengths, 64 + 24 * int(np.sqrt(len(rows.members))))


def wedge_counts(sides: Sides, need: int = 1, threads: int = 1) -> Array:
    """For each vertex of the first side, about how many entries a survey from it scans."""
    items, out, lengths = sides[0], np.empty(sides[0].size, np.int64), _scanned_lengths(sides[1], need)
    in_ranges(
        lambda first, start: _sum_neighbours(start, items.members, lengths, out[first:]), items.start, threads
    )
    return out


def wedge_total(sides: Sides, need: int) -> int:
    """The sum of `wedge_counts`, without a pass over the edges."""
    return int(_scanned_lengths(sides[1], need) @ sides[1].lengths)
