"""Finds the label of a maximal biclique from its key, its first `a` items.

The trie is the search tree with everything left out that agrees with its parent. A node is a run of
numbers: its usual label, the two lengths that follow, the items that its closure added, the generators of
its unusual children, and their homes. A home below NOWHERE is a node's offset. Nothing is hashed.
"""

from biperc._communities.link.state import NOWHERE, Level, Search
from biperc._kernels.compile import inline, step
from biperc._kernels.sequences import contains, find, lower_bound
from biperc._kernels.tables import item_at
from biperc._kernels.vectors import Int32s, extend, push

HEADER = 3


@inline
def node_offset(home: int) -> int:
    """A node's offset from its home, and the other way round."""
    return -2 - home


@step
def walk(nodes: Int32s, home: int, key: Int32s) -> int:
    """Follow the rest of a key down from a home. The key is used up."""
    while home < NOWHERE:
        node = nodes[node_offset(home) :]
        added, unusual = node[HEADER : HEADER + node[1]], node[2]
        generators = node[HEADER + len(added) : HEADER + len(added) + unusual]
        generator = -1
        for index in range(len(key)):
            if len(added) and contains(added, key[index]):
                key[index] = -1
            if generator < 0:
                generator, key[index] = key[index], -1
        place = lower_bound(generators, generator)
        known = place < unusual and generators[place] == generator
        home = node[HEADER + len(added) + unusual + place] if known else node[0]
    return home


@step
def close_level(search: Search, level: Level, list_all: bool) -> int:
    """Fold a finished level's homes into one: a plain label if they all agree."""
    found, homes, usual = search.found, level.homes[:], NOWHERE
    for position in range(level.first_later, level.table.size):
        if homes[position] >= 0:
            label = homes[position] = find(found.parents, homes[position])
            if not list_all and (usual < 0 or label < usual):
                usual = label  # The oldest label is most often the giant community's.
    unusual = 0
    for home in homes[level.first_later : level.table.size]:
        unusual += home != usual and home != NOWHERE
    if unusual == 0 and not list_all:
        return usual
    offset = len(found.nodes)
    added = search.closure[level.parent.closure_size + 1 : level.closure_size]
    push(found.nodes, usual)
    push(found.nodes, len(added))
    push(found.nodes, unusual)
    extend(found.nodes, added)
    for generators in (True, False):
        for position in range(level.first_later, level.table.size):
            if homes[position] != usual and homes[position] != NOWHERE:
                push(found.nodes, item_at(level.table, position) if generators else homes[position])
    return node_offset(offset)
