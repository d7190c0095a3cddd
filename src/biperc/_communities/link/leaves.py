"""Labels a leaf: a level with at least a - 1 items.

With exactly a - 1, each connected part of the link is a piece of one community. With a or more the leaf
is *solid*: every biclique under it contains it, so the whole subtree is one piece and is never searched.
"""

from biperc._communities.link.labels import add_closure, add_item, attach, new_label
from biperc._communities.link.list_leaves import TAKEN, WAITING, flood_lists, start_list_flood, take
from biperc._communities.link.mask_leaves import attach_mask_groups, has, take_neighbours
from biperc._communities.link.state import NOWHERE, Level, Search
from biperc._communities.members import add_member
from biperc._kernels.bits import bits_below
from biperc._kernels.compile import step
from biperc._kernels.signals import stopped
from biperc._kernels.tables import aim, item_at, words_for
from biperc._kernels.vectors import fill, push, resize


@step
def _attach_list_groups(search: Search, level: Level) -> int:
    flood, split = search.flood, level.first_later
    start_list_flood(flood, level.table)
    fill(flood.state[split:], TAKEN)
    flood.left = split
    for index in range(split):
        flood.state[index] = WAITING
        push(flood.waiting, index if search.hubs_last else split - 1 - index)
    resize(flood.part, 0)
    flood_lists(search, level.table, split, search.b)
    label = NOWHERE
    for head in flood.heads:
        label = attach(search, level, head, label)
    return label


@step
def label_solid_leaf(search: Search, level: Level) -> int:
    if level.first_later == 0:
        label = new_label(search.found)
    elif level.table.words:
        label = attach_mask_groups(search, level)
    else:
        label = _attach_list_groups(search, level)
    if stopped(search.signal):
        return NOWHERE
    add_closure(search, level, label)
    add_item(search, level.parent.table, level.position, label)
    for position in range(level.first_later, level.table.size):
        add_member(search.found.items, label, item_at(level.table, position))
    search.tally.work += 60 + 2 * (level.table.size - level.first_later)
    return label


@step
def _flood_part(search: Search, level: Level, origin: int) -> bool:
    """Put the origin's part in `flood.part`, unless an earlier part has it.

    Lehmann's parts are joined at b - 1 rows. Their earlier items are not known to be joined elsewhere, so
    they are all listed, like later ones.
    """
    flood, table = search.flood, level.table
    need, split = search.b - search.lehmann, 0 if search.lehmann else level.first_later
    resize(flood.part, 0)
    if table.words == 0:
        if flood.state[origin] == TAKEN:
            return False
        take(flood, origin, split)
        flood_lists(search, table, split, need)
        return True
    if not has(flood.rest[:], origin):
        return False
    flood.rest[origin >> 6] ^= 1 << (origin & 63)
    push(flood.part, origin)
    done = 0
    while done < len(flood.part):
        aim(search.probe, table, flood.part[done])
        take_neighbours(search, table, flood.rest[:], need, True)
        done += 1
    return True


@step
def _label_part(search: Search, level: Level) -> None:
    flood, label = search.flood, NOWHERE
    alone = len(flood.part) == 1 and len(flood.heads) == 0
    if alone and flood.part[0] < level.first_later:
        return
    search.lone += alone
    for head in flood.heads:
        label = attach(search, level, head, label)
    for position in flood.part:
        if position < level.first_later:
            label = attach(search, level, position, label)
    label = new_label(search.found) if label < 0 else label
    add_closure(search, level, label)
    for position in flood.part:
        if position >= level.first_later:
            add_item(search, level.table, position, label)
            level.homes[position] = label if search.keep_all or not alone else NOWHERE
    search.tally.work += 60 + 20 * len(flood.part)


@step
def label_parts(search: Search, level: Level) -> None:
    """The general way: flood each part in turn. It serves lists, and Lehmann's model on masks too."""
    flood, table = search.flood, level.table
    resize(level.homes, table.size)
    resize(flood.heads, 0)
    if table.words == 0:
        start_list_flood(flood, table)
    else:
        for word in range(len(resize(flood.rest, words_for(table.size)))):
            flood.rest[word] = bits_below(table.size - word * 64)
    first = 0 if search.lehmann else level.first_later
    for index in range(first, table.size):
        origin = first + table.size - 1 - index if search.hubs_last else index
        if _flood_part(search, level, origin) and not stopped(search.signal):
            _label_part(search, level)
