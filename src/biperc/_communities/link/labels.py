"""Gives labels their members, and joins them to the bicliques that earlier items point to."""

from biperc._communities.link.state import NOWHERE, Level, Pieces, Search
from biperc._communities.link.trie import walk
from biperc._communities.members import add_member
from biperc._kernels.bits import LANES, lanes_at_least, lowest_bit, shift_down
from biperc._kernels.compile import inline, step
from biperc._kernels.lists import rows_of, survey
from biperc._kernels.sequences import find, union
from biperc._kernels.tables import Table, aim, item_at, origin_of, overlaps, position_of
from biperc._kernels.vectors import Int32s, extend, push, resize


@inline
def new_label(found: Pieces) -> int:
    label = len(found.parents)
    push(found.parents, label)
    return label


@inline
def joined(found: Pieces, label: int, other: int) -> int:
    """The label for both; `label` may be NOWHERE."""
    return find(found.parents, other) if label < 0 else union(found.parents, label, other)


@step
def add_closure(search: Search, level: Level, label: int) -> None:
    for item in search.closure[: level.closure_size]:
        add_member(search.found.items, label, item)


@step
def add_row_bits(search: Search, table: Table, label: int, word: int, bits: int) -> None:
    while bits:
        add_member(search.found.rows, label, table.space.rows[word * 64 + lowest_bit(bits)])
        bits &= bits - 1


@step
def add_item(search: Search, table: Table, position: int, label: int) -> None:
    """An item, with all of its rows in a table."""
    add_member(search.found.items, label, item_at(table, position))
    if table.words == 0:
        for row in rows_of(table, position):
            add_member(search.found.rows, label, table.rows[row])
    for word in range(table.words):
        bits = table.masks[word * table.stride + position]
        if bits:
            add_row_bits(search, table, label, word, bits)


@step
def _find_cover(search: Search, table: Table, position: int) -> None:
    """Put the first positions that have all of an item's rows, itself included, in `tally.full`."""
    if table.words == 0:
        survey(table, position, len(rows_of(table, position)), search.tally)
        return
    probe, cover = search.probe, search.tally.full
    aim(probe, table, position)
    resize(cover, 0)
    first = 0
    while first < table.size and len(cover) < search.a:
        hits = lanes_at_least(overlaps(probe, table, first), probe.support)
        while hits:
            push(cover, first + lowest_bit(hits))
            hits &= hits - 1
        first += LANES
    search.tally.work += 90 + (first >> 3) * probe.count


@step
def _make_key(search: Search, level: Level, shared: int) -> Int32s:
    """The key of the level's items plus the cover, without the `shared` items that open the closure."""
    key, size = resize(search.key, search.a - shared + 1), 0
    closure, cover = search.closure[shared : level.closure_size], search.tally.full
    for index in range(len(cover) + len(closure)):
        item = item_at(level.table, cover[index]) if index < len(cover) else closure[index - len(cover)]
        place = size
        while place > 0 and key[place - 1] > item:
            key[place] = key[place - 1]
            place -= 1
        key[place] = item
        size = min(size + 1, len(key) - 1)
    return key[:size]


@step
def _defer(found: Pieces, key: Int32s, label: int) -> int:
    """Leave a key for the merge. One that is pending already lends its label instead."""
    code = 0
    for item in key:
        code = (code + item) * 0x61C8864680B583EB
    slot = shift_down(code, 40) & (len(found.recent) - 1)
    place, agree = found.recent[slot], 0
    if place < len(found.pending):
        for index in range(len(key)):
            agree += found.pending[place + 1 + index] == key[index]
    if agree == len(key):
        return joined(found, label, found.pending[place])
    label = new_label(found) if label < 0 else label
    found.recent[slot] = len(found.pending)
    push(found.pending, label)
    extend(found.pending, key)
    return label


@inline
def sibling_label(search: Search, level: Level, position: int) -> int:
    """The label of a leaf plus an earlier item, if that item made a leaf beside this one; or NOWHERE.

    Our generator is a later item there, so no key is needed.
    """
    parent, origin = level.parent, origin_of(level.table, position)
    if parent.closure_size != search.a - 2 or origin < parent.first_later:
        return NOWHERE
    home = parent.homes[origin]
    if home >= NOWHERE:
        return home
    resize(search.key, 1)[0] = level.generator
    return walk(search.found.nodes, home, search.key[:])


@step
def attach(search: Search, level: Level, position: int, label: int) -> int:
    """Join `label` to the maximal biclique of a leaf plus an earlier item, and return the label of both."""
    home = sibling_label(search, level, position)
    if home != NOWHERE:
        return joined(search.found, label, home)
    _find_cover(search, level.table, position)
    # The biclique's path leaves ours at the last level whose generator precedes its first new item.
    first, fork = item_at(level.table, search.tally.full[0]), level.parent
    while fork.depth > 0 and fork.generator > first:
        fork = fork.parent
    home = fork.homes[first if fork.depth == 0 else position_of(fork.table, first)]
    if home < NOWHERE:
        home = walk(search.found.nodes, home, _make_key(search, level, fork.closure_size)[1:])
    if home != NOWHERE:
        return joined(search.found, label, home)
    return _defer(search.found, _make_key(search, level, 0), label)
