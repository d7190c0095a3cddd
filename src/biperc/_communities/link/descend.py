"""One step down the search tree: add an item to a level, close the set, and build the local graph.

The step is refused if an earlier item has all of the new set's rows (the set belongs under that item), or
if too few later items are left to reach `a`.
"""

from biperc._communities.link.state import Level, Search
from biperc._kernels.bits import LANES, bits_below, lanes_at_least, lowest_bit, popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.lists import build_item_lists, project, rows_of, survey
from biperc._kernels.sequences import lower_bound, same
from biperc._kernels.tables import Table, aim, build_masks, item_at, narrow, overlaps, words_for
from biperc._kernels.vectors import push, resize

_MOST_MASK_WORDS = 1 << 22


@inline
def _enough(search: Search, later: int) -> bool:
    return len(search.closure) + later + search.lehmann >= search.a


@step
def _masks_are_cheaper(search: Search, level: Level) -> bool:
    """Compare rough costs, in the units of `Tally.work`."""
    table, words = level.table, words_for(len(level.table.rows))
    size, entries = table.size, len(table.row_items)
    if size * words > _MOST_MASK_WORDS:
        return False
    one_scan = size / LANES * min(words, entries / max(size, 1))
    if level.closure_size >= search.a - 1:
        return search.mask_bias * (0.3 * size * words + 0.15 * size * one_scan) <= 8 * entries
    wedges = 0
    for row in range(len(table.rows)):
        wedges += (table.row_start[row + 1] - table.row_start[row]) ** 2
    share = (size - level.first_later) / max(size, 1)
    masks = 0.3 * size * words + share * size * one_scan
    return search.mask_bias * masks <= 3 * entries + share * (4 * wedges + 20 * entries)


@step
def _descend_lists(search: Search, level: Level, position: int) -> bool:
    table, child, tally = level.table, level.child, search.tally
    if len(rows_of(table, position)) < search.b:
        return False
    if position and same(rows_of(table, position - 1), rows_of(table, position)):
        return False  # Twins mostly stand side by side, and a survey from each would be quadratic.
    survey(table, position, search.b, tally)
    if tally.full[0] < position:
        return False
    for other in tally.full[1:]:
        push(search.closure, item_at(table, other))
    child.first_later, child.closure_size = lower_bound(tally.kept[:], position), len(search.closure)
    if not _enough(search, len(tally.kept) - child.first_later):
        return False
    # A row with too few items left to reach `a` is in no biclique that counts.
    project(table, child.table, position, tally.kept[:], max(1, search.a - child.closure_size), tally)
    tally.work += 100 + 2 * len(child.table.row_items)
    if _masks_are_cheaper(search, child):
        build_masks(child.table)
        tally.work += len(child.table.masks) >> 2
    else:
        build_item_lists(child.table)
        tally.work += 2 * len(child.table.row_items)
    child.space, child.seen_label, child.support = child, -1, len(child.table.rows)
    return True


@inline
def _choose_later(search: Search, table: Table, position: int) -> int:
    """Mark the items to keep from the position's block on, and count the later ones; -1 if covered."""
    probe, chosen, later = search.probe, search.chosen, 0
    after = ~bits_below((position & 7) + 1)
    for block in range(position >> 3, len(chosen)):
        counts = overlaps(probe, table, block * LANES)
        full = lanes_at_least(counts, probe.support)
        chosen[block] = lanes_at_least(counts, search.b) & ~full
        later += popcount(chosen[block] & after)
        if full & (~after >> 1) & -(after != -1):
            return -1
        full &= after
        while full:
            push(search.closure, item_at(table, block * LANES + lowest_bit(full)))
            full &= full - 1
        after = -1
    return later


@inline
def _choose_earlier(search: Search, table: Table, start: int, stop: int) -> bool:
    """Mark the items to keep in some blocks of earlier items; false if one of them covers the probe."""
    for block in range(start, stop):
        counts = overlaps(search.probe, table, block * LANES)
        if lanes_at_least(counts, search.probe.support):
            search.tally.work += (block + 1 - start) * search.probe.count
            return False
        search.chosen[block] = lanes_at_least(counts, search.b)
    search.tally.work += (stop - start) * search.probe.count
    return True


@step
def _descend_masks(search: Search, level: Level, position: int) -> bool:
    table, child, probe = level.table, level.child, search.probe
    aim(probe, table, position)
    search.tally.work += 10 + table.words
    if probe.support < search.b:
        return False
    blocks, home_block = (table.size + 7) >> 3, position >> 3
    resize(search.chosen, blocks)
    # Most steps fail, so the likeliest reasons are tested first: a hub that covers, then too few later.
    quick = min(home_block, 1 - search.hubs_last)
    if not _choose_earlier(search, table, 0, quick):
        return False
    later = _choose_later(search, table, position)
    search.tally.work += (blocks - home_block) * (1 + probe.count)
    if later < 0 or not _enough(search, later) or not _choose_earlier(search, table, quick, home_block):
        return False
    child.closure_size = len(search.closure)
    # Repacking handles one item at a time, which a leaf earns back only if it saves most of the words.
    saving = 4 if child.closure_size >= search.a - 1 else 2
    repack = words_for(probe.support) * saving <= table.words or words_for(probe.support) == 1 < table.words
    narrow(table, child.table, search.chosen[:], probe, repack)
    child.first_later = child.table.size - later
    child.space = child if repack else level.space
    child.seen_label, child.support = -1, probe.support
    search.tally.work += 20 + (
        probe.support + 2 * child.table.size * probe.count if repack else 2 * blocks * table.words
    )
    return True


@inline
def descend(search: Search, level: Level, position: int) -> bool:
    """Make `level.child` from the item at a position, if it leads anywhere."""
    child = level.child
    child.generator, child.position = item_at(level.table, position), position
    resize(search.closure, level.closure_size + 1)[level.closure_size] = child.generator
    if level.table.words:
        return _descend_masks(search, level, position)
    return _descend_lists(search, level, position)
