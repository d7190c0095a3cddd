"""Algorithm 1: the MBE tree, with pivots, on bit sets of each root's local graph.

The paper's U is the items here and its V the rows. A node's C_U and X_U are the entries of its table, those
of X_U flagged; C_V and X_V are masks; R_U and R_V are stacks. A vertex joined to all of the other side's
candidates is a pivot with a single branch, so each such chain of nodes is taken in one step.

`walk_on` takes one step and says what happened, so counting, listing, bounding and the paper's partial
communities all drive the same tree.
"""

from __future__ import annotations

from biperc._kernels.bits import (
    LANES,
    bits_below,
    extract_bits,
    lanes_and,
    lanes_at_least,
    lanes_popcount,
    load_lanes,
    lowest_bit,
    popcount,
    shift_down,
)
from biperc._kernels.compile import inline, step
from biperc._kernels.lists import Tally, project, rows_of, survey
from biperc._kernels.records import Record
from biperc._kernels.sequences import lower_bound
from biperc._kernels.tables import (
    FLAG,
    Probe,
    Table,
    aim_at,
    build_masks,
    item_at,
    narrow,
    overlaps,
    push_rows,
    words_for,
)
from biperc._kernels.vectors import Int32s, Int64s, extend, fill, push, resize

PRUNED, FOUND, ENTERED, LEFT, FINISHED, TOO_DEEP = range(6)
ROOT_BRANCH = -1


class Node(Record):
    table: Table
    parent: Node
    child: Node
    depth: int
    candidates: Int64s  # C_V
    excluded: Int64s  # X_V
    item_count: int  # |R_U|
    row_count: int  # |R_V|
    branches: Int32s  # Twice an item's position, or twice a row's bit plus one.
    cursor: int
    taken: int  # The latest branch.


class Enumerator(Record):
    a: int
    b: int
    signal: Int64s
    graph: Table
    root: Node
    node: Node
    active: int  # Whether a root is under way.
    depth_limit: int
    whole_sets: int  # Keep X_U even where no branch can need it.
    items: Int32s  # R_U
    rows: Int32s  # R_V
    probe: Probe
    tally: Tally
    chosen: Int32s
    open_items: Int32s  # The positions of the next node's C_U.
    candidates: Int64s  # The next node's C_V and X_V, before any repacking.
    excluded: Int64s
    scratch: Int64s
    row_counts: Int32s


@step
def start_root(walk: Enumerator, root: int) -> None:
    """The first level follows the order of the items: earlier ones are X_U and later ones C_U."""
    node, tally = walk.root, walk.tally
    survey(walk.graph, root, walk.b, tally)
    earlier = lower_bound(tally.kept[:], root)
    if tally.full[0] < root or len(tally.full) + len(tally.kept) - earlier < walk.a:
        return
    if earlier == len(tally.kept) and not walk.whole_sets:
        earlier = len(resize(tally.kept, 0))
    resize(walk.items, 0)
    extend(walk.items, tally.full[:])
    project(walk.graph, node.table, root, tally.kept[:], 0, tally)
    build_masks(node.table)
    for position in range(earlier):
        node.table.entries[position] |= FLAG
    fill(resize(node.excluded, node.table.words), 0)
    for word in range(len(resize(node.candidates, node.table.words))):
        node.candidates[word] = bits_below(len(rows_of(walk.graph, root)) - 64 * word)
    resize(node.branches, 1)[0] = ROOT_BRANCH
    node.item_count, node.row_count, node.cursor = len(walk.items), 0, 0
    walk.node, walk.active = node, 1


@inline
def _take_branch(walk: Enumerator, node: Node, branch: int) -> None:
    """Line 13 on the rows' side, and the move of a row to X_V for the branches to come."""
    table, place = node.table, branch >> 1
    candidates, excluded = resize(walk.candidates, table.words), resize(walk.excluded, table.words)
    for word in range(table.words):
        mask = -1 if branch & 1 else table.masks[word * table.stride + place]
        candidates[word], excluded[word] = node.candidates[word] & mask, node.excluded[word] & mask
    resize(walk.items, node.item_count)
    resize(walk.rows, node.row_count)
    if branch & 1 == 0:
        push(walk.items, item_at(table, place))
    elif branch != ROOT_BRANCH:
        push(walk.rows, table.space.rows[place])
        candidates[place >> 6] ^= 1 << (place & 63)
        node.candidates[place >> 6] ^= 1 << (place & 63)
        node.excluded[place >> 6] |= 1 << (place & 63)


@inline
def _filter_items(walk: Enumerator, table: Table, branch: int) -> bool:
    """Line 13 on the items' side. Items with all of C_V join R_U; false if one of X_U has them all."""
    probe, place, need = walk.probe, branch >> 1, walk.b - len(walk.rows)
    chosen, opened = resize(walk.chosen, (table.size + 7) >> 3), 0
    open_items = resize(walk.open_items, table.size)
    for block in range(len(chosen)):
        first = block * LANES
        counts = overlaps(probe, table, first)
        kept = lanes_at_least(counts, need) & bits_below(table.size - first)
        if branch & 1 == 0:
            kept &= ~((block == place >> 3) << (place & 7))
        elif branch != ROOT_BRANCH:
            holders = lanes_and(
                load_lanes(table.masks, (place >> 6) * table.stride + first), 1 << (place & 63)
            )
            kept &= lanes_at_least(lanes_popcount(holders), 1)
        full, unflagged = (
            kept & lanes_at_least(counts, probe.support),
            lanes_at_least(load_lanes(table.entries, first), 0),
        )
        if full & ~unflagged:
            return False
        chosen[block] = kept & ~full
        kept &= unflagged & ~full
        while kept:
            open_items[opened] = first + lowest_bit(kept)
            opened += 1
            kept &= kept - 1
        while full:
            push(walk.items, item_at(table, first + lowest_bit(full)))
            for word in range(table.words):
                walk.excluded[word] &= table.masks[word * table.stride + first + lowest_bit(full)]
            full &= full - 1
    resize(walk.open_items, opened)
    return True


@inline
def _absorb_rows(walk: Enumerator, table: Table) -> bool:
    """Rows with all of C_U join R_V, and are left in `scratch`; false if one of X_V has them all."""
    absorbed = resize(walk.scratch, table.words)
    for word in range(table.words):
        common, masks = walk.candidates[word] | walk.excluded[word], table.masks[word * table.stride :]
        for position in walk.open_items:
            common &= masks[position]
            if common == 0:
                break
        if common & walk.excluded[word]:
            return False
        absorbed[word] = common
        walk.candidates[word] ^= common
        push_rows(walk.rows, table, word, common)
    return True


@inline
def _repack_mask(target: Int64s, source: Int64s, live: Int64s, words: int) -> None:
    out, place = fill(resize(target, words + 1), 0), 0
    for word in range(len(live)):
        packed = extract_bits(source[word], live[word])
        out[place >> 6] |= packed << (place & 63)
        if (place & 63) + popcount(live[word]) > 64:
            out[(place >> 6) + 1] = shift_down(packed, 64 - (place & 63))
        place += popcount(live[word])


@step
def _build_child(walk: Enumerator, node: Node) -> None:
    table, child, probe, live = node.table, node.child, walk.probe, walk.scratch[:]
    aim_at(probe, table, live, 0, 1)
    if probe.support:  # X_U keeps only those with the absorbed rows.
        for block in range(len(walk.chosen)):
            walk.chosen[block] &= lanes_at_least(overlaps(probe, table, block * LANES), probe.support)
    for word in range(table.words):
        live[word] = walk.candidates[word] | walk.excluded[word]
    aim_at(probe, table, live, 0, 1)
    repack = 2 * words_for(probe.support) <= table.words
    narrow(table, child.table, walk.chosen[:], probe, repack)
    if repack:
        _repack_mask(child.candidates, walk.candidates[:], live, child.table.words)
        _repack_mask(child.excluded, walk.excluded[:], live, child.table.words)
    else:
        resize(child.candidates, table.words)
        resize(child.excluded, table.words)
        for word in range(table.words):
            child.candidates[word], child.excluded[word] = walk.candidates[word], walk.excluded[word]
    child.item_count, child.row_count, child.cursor = len(walk.items), len(walk.rows), 0


@inline
def candidate_count(node: Node, position: int) -> int:
    """How many rows of C_V an item has."""
    count = 0
    for word in range(node.table.words):
        count += popcount(node.table.masks[word * node.table.stride + position] & node.candidates[word])
    return count


@step
def _branch_from_row_pivot(walk: Enumerator, node: Node, to_beat: int) -> bool:
    """Take the row with the most items of C_U as the pivot, if that leaves fewer branches."""
    table, best, most = node.table, -1, len(walk.open_items) - to_beat + 1
    counts = fill(resize(walk.row_counts, 64 * table.words), 0)
    for position in range(table.size):
        for word in range(table.words if table.entries[position] >= 0 else 0):
            bits = table.masks[word * table.stride + position]
            while bits:
                row = 64 * word + lowest_bit(bits)
                counts[row] += 1
                if counts[row] > most:
                    best, most = row, counts[row]
                bits &= bits - 1
    if best < 0:
        return False
    if (node.candidates[best >> 6] >> (best & 63)) & 1:
        push(node.branches, 2 * best + 1)
    for position in range(table.size):
        if (
            table.entries[position] >= 0
            and not (table.masks[(best >> 6) * table.stride + position] >> (best & 63)) & 1
        ):
            push(node.branches, 2 * position)
    return True


@step
def _choose_branches(walk: Enumerator, node: Node) -> None:
    """The pivot is the vertex with the fewest candidates that it is not joined to."""
    table, probe, pivot, most = node.table, walk.probe, 0, -1
    aim_at(probe, table, node.candidates[:], 0, 1)
    for first in range(0, table.size, LANES):
        counts = overlaps(probe, table, first)
        better = lanes_at_least(counts, most + 1)
        while better:
            pivot = first + lowest_bit(better)
            most = candidate_count(node, pivot)
            better = lanes_at_least(counts, most + 1)
    resize(node.branches, 0)
    branches = probe.support - most + (table.entries[pivot] >= 0)
    if branches > 2 and len(walk.open_items) < 3 * branches and _branch_from_row_pivot(walk, node, branches):
        return
    if table.entries[pivot] >= 0:
        push(node.branches, 2 * pivot)
    for word in range(table.words):
        bits = node.candidates[word] & ~table.masks[word * table.stride + pivot]
        while bits:
            push(node.branches, 2 * (64 * word + lowest_bit(bits)) + 1)
            bits &= bits - 1


@step
def walk_on(walk: Enumerator) -> int:
    """Try the current node's next branch. After FOUND, `items` and `rows` are a maximal biclique."""
    node = walk.node
    if node.cursor >= len(node.branches):
        walk.node, walk.active = node.parent, node.depth > 0
        return LEFT if node.depth else FINISHED
    if node.depth == walk.depth_limit:
        return TOO_DEEP
    table, branch = node.table, node.branches[node.cursor]
    node.cursor, node.taken = node.cursor + 1, branch
    _take_branch(walk, node, branch)
    if branch & 1 == 0:
        table.entries[branch >> 1] |= FLAG
    aim_at(walk.probe, table, walk.candidates[:], 0, 1)
    if len(walk.rows) + walk.probe.support < walk.b or not _filter_items(walk, table, branch):
        return PRUNED
    if len(walk.items) + len(walk.open_items) < walk.a or not _absorb_rows(walk, table):
        return PRUNED
    if len(walk.open_items) == 0:
        return FOUND
    _build_child(walk, node)
    _choose_branches(walk, node.child)
    walk.node = node.child
    return ENTERED
