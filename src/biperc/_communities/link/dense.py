"""Skips the subtree of a level whose items all miss few of its rows.

Say `r` more items are needed to reach `a`. If no item misses more than one (r + 1)-th of the rows that
can be spared, then any r + 1 items together still have `b` rows. Every way to complete the level is then
joined to every other, one swap at a time, so the whole subtree is one piece of a community.
"""

from biperc._communities.link.labels import add_closure, add_row_bits, attach, new_label
from biperc._communities.link.state import NOWHERE, Level, Search
from biperc._communities.members import add_member
from biperc._kernels.bits import popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.tables import item_at
from biperc._kernels.vectors import fill, resize


@inline
def is_dense(search: Search, level: Level) -> bool:
    table, needed = level.table, search.a - level.closure_size
    if table.words == 0 or table.size - level.first_later < needed:
        return False
    least = level.support - (level.support - search.b) // (needed + 1)
    for index in range(table.size):  # From the rare end, where the test fails at once.
        position, rows = index if search.hubs_last else table.size - 1 - index, 0
        for word in range(table.words):
            rows += popcount(table.masks[word * table.stride + position])
        if rows < least:
            return False
    return True


@step
def label_dense_level(search: Search, level: Level) -> int:
    table, needed = level.table, search.a - level.closure_size
    if level.first_later == 0:
        label = new_label(search.found)
    else:
        # One look-up serves all earlier items: the first of them, with enough others to reach `a`.
        for word in range(table.words):
            for position in range(1, needed):
                table.masks[word * table.stride] &= table.masks[word * table.stride + position]
        label = attach(search, level, 0, NOWHERE)
    add_closure(search, level, label)
    for position in range(level.first_later, table.size):
        add_member(search.found.items, label, item_at(table, position))
    for word in range(table.words):
        holders = fill(resize(search.flood.rest, needed + 1), 0)  # The rows with at least 0, 1, ... items.
        holders[0] = -1
        for position in range(level.first_later, table.size):
            for count in range(needed, 0, -1):
                holders[count] |= holders[count - 1] & table.masks[word * table.stride + position]
        add_row_bits(search, table, label, word, holders[needed])
    search.tally.work += 100 + table.size * table.words * needed
    return label
