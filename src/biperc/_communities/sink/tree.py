"""Lists the sinks whose two worst vertices are the ends of one edge.

The rest of such a sink is a maximal biclique of a fixed size among the better neighbours of those two. So
each alive vertex must be chosen, or missed by one that is chosen on the other side. A node branches on
these choices for the *pivot*, the vertex that has fewest.
"""

from biperc._communities.sink.last import judge_with, nothing_fits, try_each_last
from biperc._communities.sink.pairs import can_sift_pairs, keep_partnered, list_light
from biperc._communities.sink.sampling import draw, heavier
from biperc._communities.sink.sets import list_bits
from biperc._communities.sink.sheets import mask_of, repack
from biperc._communities.sink.small import search_small
from biperc._communities.sink.state import NOBODY, Fork, Half, Hunt, Sheet, halted, spend
from biperc._kernels.bits import bits_below, lowest_bit, popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.tables import words_for
from biperc._kernels.vectors import Int64s, push, resize

_PIVOTS = 16  # Tried on each side.
_OF_THE_PIVOT, _SKIPPED = 1, 2  # Flags of a branch, under its vertex's place.
_WORK_A_NODE = 60
# Trying a light vertex takes this small a part of a pivot's branch, and finding the pivot as long as a few.
_LIGHT_A_BRANCH, _FEW_LIGHT = 6, 8
_VERTICES_A_BRANCH = 4  # Repacking this many takes about as long as a branch that ends at once.


@inline
def _shared(mask: Int64s, vertices: Int64s) -> int:
    count = 0
    for word in range(len(vertices)):
        count += popcount(mask[word] & vertices[word])
    return count


@step
def _choose(half: Half, place: int) -> None:
    """Make the node's child by one more vertex of `half`."""
    other, mask = half.other, mask_of(half, place)
    ours, theirs = half.child, other.child
    alive, still_open = resize(ours.alive, len(half.alive)), resize(ours.open, len(half.alive))
    for word in range(len(alive)):
        kept = ~((word == place >> 6) << (place & 63))
        alive[word], still_open[word] = half.alive[word] & kept, half.open[word] & kept
    alive, still_open = resize(theirs.alive, len(other.alive)), resize(theirs.open, len(other.alive))
    for word in range(len(alive)):
        alive[word], still_open[word] = other.alive[word] & mask[word], other.open[word] & mask[word]
    ours.sheet, ours.room, theirs.sheet, theirs.room = half.sheet, half.room - 1, other.sheet, other.room
    half.sheet.side.chosen[ours.room] = half.sheet.names[place]


@step
def _close(hunt: Hunt, full: Half, weight: int) -> None:
    """One side is full. So all that is alive of the other must be chosen, and no more of this one may fit."""
    other = full.other
    if not _shared(other.alive[:], other.alive[:]) == _shared(other.open[:], other.open[:]) == other.room:
        return
    list_bits(hunt.scratch.places, other.alive[:])
    if nothing_fits(full, hunt.scratch.places[:], NOBODY):
        judge_with(hunt, other, hunt.scratch.places[:], weight)


@step
def _best_pivot(half: Half) -> int:
    """Its number of branches, above its place."""
    best, tried = 1 << 62, 0
    for word in range(len(half.alive)):
        bits = half.alive[word]
        while bits:
            place, is_open = 64 * word + lowest_bit(bits), (half.open[word] >> lowest_bit(bits)) & 1
            missing = half.other.open_count - _shared(mask_of(half, place), half.other.open[:])
            best, tried = min(best, (missing + is_open) << 32 | place), tried + 1
            if tried == _PIVOTS or missing == 0:
                return best
            bits &= bits - 1
    return best


@inline
def _find_pivot(hunt: Hunt, fork: Fork) -> int:
    ours, theirs = _best_pivot(fork.rows), _best_pivot(fork.rows.other)
    fork.pivot = fork.rows if ours <= theirs else fork.rows.other
    spend(hunt, _PIVOTS * (6 + len(fork.rows.alive) + len(fork.rows.other.alive)), fork.weight)
    return min(ours, theirs)


@step
def _list_branches(hunt: Hunt, fork: Fork, best: int) -> None:
    half, pivot, fork.gap = fork.pivot, best & 0xFFFFFFFF, 1
    for word in range(len(half.other.open)):
        bits = half.other.open[word] & ~mask_of(half, pivot)[word]
        while bits:
            push(fork.branches, (64 * word + lowest_bit(bits)) << 2)
            bits &= bits - 1
    if (half.open[pivot >> 6] >> (pivot & 63)) & 1:
        push(fork.branches, pivot << 2 | _OF_THE_PIVOT)
    if hunt.sample.until:
        fork.gap, start = draw(hunt, len(fork.branches), 0)
        for index in range(len(fork.branches)):
            fork.branches[index] |= _SKIPPED * (index % fork.gap != start)


@inline
def _branch(hunt: Hunt, fork: Fork, tighter: Half) -> None:
    """Repack a node that has thinned out, unless its children are few and end at once."""
    other = tighter.other
    packed = words_for(tighter.alive_count) + words_for(other.alive_count)
    thin = packed == 2 or 2 * packed <= len(tighter.alive) + len(other.alive)
    if not thin or tighter.room == 2:
        best = _find_pivot(hunt, fork)
        gain = _VERTICES_A_BRANCH * (best >> 32) * (other.room - 1) ** 2
        if not thin or gain <= tighter.alive_count + other.alive_count:
            _list_branches(hunt, fork, best)
            return
    spend(hunt, repack(hunt, fork.rows), fork.weight)
    if packed == 2:
        search_small(hunt, fork.rows, fork.weight)
    else:
        _list_branches(hunt, fork, _find_pivot(hunt, fork))


@inline
def _branch_on_light(hunt: Hunt, fork: Fork, half: Half) -> bool:
    """Unless a pivot has far fewer branches."""
    list_light(hunt, fork, half)
    light = len(fork.branches)
    if light > _FEW_LIGHT and light > _LIGHT_A_BRANCH * (_find_pivot(hunt, fork) >> 32):
        resize(fork.branches, 0)
        return False
    keep_partnered(hunt, fork, half)
    return True


@step
def _visit(hunt: Hunt, fork: Fork) -> None:
    """Settle a node, or list its branches."""
    rows, columns = fork.rows, fork.rows.other
    resize(fork.branches, 0)
    for half in (rows, columns):
        half.alive_count = _shared(half.alive[:], half.alive[:])
        half.open_count = _shared(half.open[:], half.open[:])
    spend(hunt, _WORK_A_NODE + 4 * (len(rows.alive) + len(columns.alive)), fork.weight)
    hunt.totals.nodes += 1
    if rows.open_count < rows.room or columns.open_count < columns.room:
        return
    tighter = rows if rows.room <= columns.room else columns
    if tighter.room == 0:
        _close(hunt, tighter, fork.weight)
    elif tighter.room == 1:
        try_each_last(hunt, tighter, fork.weight)
    elif not (can_sift_pairs(tighter) and _branch_on_light(hunt, fork, tighter)):
        _branch(hunt, fork, tighter)


@inline
def _start(half: Half, sheet: Sheet, worst: int, room: int, mask: Int64s) -> None:
    alive, still_open = resize(half.alive, words_for(worst)), resize(half.open, words_for(worst))
    for word in range(len(alive)):
        alive[word] = still_open[word] = mask[word] & bits_below(worst - 64 * word)
    half.sheet, half.room = sheet, room
    sheet.side.chosen[room] = sheet.names[worst]


@step
def search_edge(hunt: Hunt, row: int, column: int, room: int) -> None:
    """Judge each sink of the sheets that ends in this edge, and has `room` more rows."""
    fork, rows, columns = hunt.top, hunt.rows, hunt.columns
    _start(fork.rows, rows, row, room, columns.masks[column * columns.words :])
    _start(fork.rows.other, columns, column, columns.side.need - 1, rows.masks[row * rows.words :])
    _visit(hunt, fork)
    while (len(fork.branches) or fork.depth) and not halted(hunt):
        if len(fork.branches) == 0:
            fork = fork.parent
            continue
        branch = fork.branches[len(fork.branches) - 1]
        resize(fork.branches, len(fork.branches) - 1)
        half, place = fork.pivot if branch & _OF_THE_PIVOT else fork.pivot.other, branch >> 2
        half.open[place >> 6] &= ~(1 << (place & 63))
        if branch & _SKIPPED == 0:
            _choose(half, place)
            fork.child.weight = heavier(fork.weight, fork.gap)
            fork = fork.child
            _visit(hunt, fork)
