"""Finds the connected parts of a leaf's link, when it is held as lists.

The flood counts wedges from each item that it takes, and drops taken items from the rows as it passes
them. An earlier item reached from a later one *waits*. If no earlier item claims it first, it becomes the
*head* of a new group of earlier items, and each group needs one look-up.
"""

from biperc._communities.link.state import Flood, Search
from biperc._kernels.compile import inline, step
from biperc._kernels.lists import SEARCH_COST, rows_of
from biperc._kernels.sequences import contains
from biperc._kernels.signals import stopped
from biperc._kernels.tables import Table
from biperc._kernels.vectors import extend, fill, push, resize

FREE, WAITING, TAKEN = 0, 1, 2


@step
def start_list_flood(flood: Flood, table: Table) -> None:
    fill(resize(flood.state, table.size), FREE)
    resize(flood.row_items, 0)
    extend(flood.row_items, table.row_items[:])
    resize(flood.row_end, 0)
    extend(flood.row_end, table.row_start[1:])
    resize(flood.waiting, 0)
    resize(flood.earlier, 0)
    flood.left = table.size


@inline
def take(flood: Flood, position: int, split: int) -> None:
    flood.state[position] = TAKEN
    flood.left -= 1
    push(flood.earlier if position < split else flood.part, position)


@step
def _count_untaken(search: Search, table: Table, position: int, need: int) -> int:
    flood, tally = search.flood, search.tally
    counts, touched, items, state = tally.counts[:], tally.touched[:], flood.row_items[:], flood.state[:]
    rows, reached = rows_of(table, position), 0
    for index in range(len(rows)):
        row = rows[index]
        start, stop = table.row_start[row], flood.row_end[row]
        if len(rows) - index < need and stop - start > SEARCH_COST * reached:
            for other in touched[:reached]:
                counts[other] += contains(items[start:stop], other)
            continue
        end = start
        for other in items[start:stop]:
            untaken, count = state[other] != TAKEN, counts[other]
            items[end] = touched[reached] = other
            end += untaken
            reached += untaken & (count == 0)
            counts[other] = count + untaken
        flood.row_end[row] = end
        tally.work += 5 + stop - start
    return reached


@step
def flood_lists(search: Search, table: Table, split: int, need: int) -> None:
    """Complete `flood.part` with its later items, and list its groups' heads."""
    flood, done = search.flood, 0
    resize(flood.heads, 0)
    while flood.left and not stopped(search.signal):
        if len(flood.earlier):
            position = flood.earlier[len(flood.earlier) - 1]
            resize(flood.earlier, len(flood.earlier) - 1)
        elif len(flood.waiting):
            position = flood.waiting[len(flood.waiting) - 1]
            resize(flood.waiting, len(flood.waiting) - 1)
            if flood.state[position] != TAKEN:
                take(flood, position, split)
                push(flood.heads, position)
            continue
        elif done < len(flood.part):
            position = flood.part[done]
            done += 1
        else:
            break
        reached = _count_untaken(search, table, position, need)
        for other in search.tally.touched[:reached]:
            if search.tally.counts[other] >= need:
                if position < split or other >= split:
                    take(flood, other, split)
                elif flood.state[other] == FREE:
                    flood.state[other] = WAITING
                    push(flood.waiting, other)
            search.tally.counts[other] = 0
