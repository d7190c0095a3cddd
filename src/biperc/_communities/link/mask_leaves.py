"""Splits a leaf's link into its connected parts, when it is held as masks.

Most links are almost one part. So the neighbours of a hub open the *main* part in one pass, and every
other item only looks for one neighbour in it, which is usually among the first eight that it tries. An
earlier item may join only through earlier ones, as one look-up serves just such a group; those that
cannot are *strays*, with a look-up each.
"""

from biperc._communities.link.labels import (
    add_closure,
    add_item,
    add_row_bits,
    attach,
    joined,
    new_label,
    sibling_label,
)
from biperc._communities.link.state import NOWHERE, Level, Search
from biperc._communities.link.trie import close_level
from biperc._communities.members import add_member
from biperc._kernels.bits import LANES, bits_below, highest_bit, lanes_at_least, lowest_bit
from biperc._kernels.compile import inline, step
from biperc._kernels.sequences import find
from biperc._kernels.signals import stopped
from biperc._kernels.tables import Table, aim, item_at, origin_of, overlaps, push_rows, words_for
from biperc._kernels.vectors import Int64s, extend, fill, push, resize


@inline
def _span(word: int, start: int, stop: int) -> int:
    """The bits of one word of a set that stand for the positions from `start` up to `stop`."""
    return bits_below(stop - word * 64) & ~bits_below(start - word * 64)


@inline
def has(bits: Int64s, position: int) -> int:
    return (bits[position >> 6] >> (position & 63)) & 1


@inline
def _put(bits: Int64s, position: int) -> None:
    bits[position >> 6] |= 1 << (position & 63)


@inline
def _touches_main(search: Search, table: Table, start: int, stop: int) -> bool:
    """Whether the probe is joined to a main item from `start` up to `stop`. Hubs are tried first."""
    first, stride = ((stop - 1) & -LANES, -LANES) if search.hubs_last else (start & -LANES, LANES)
    blocks = ((stop - 1) >> 3) - (start >> 3) + 1
    for tried in range(blocks):
        wanted = (search.flood.main[first >> 6] & _span(first >> 6, start, stop)) >> (first & 63)
        if lanes_at_least(overlaps(search.probe, table, first), search.b) & wanted:
            search.tally.work += 8 + (tried + 1) * search.probe.count
            return True
        first += stride
    search.tally.work += 8 + blocks * search.probe.count
    return False


@step
def take_neighbours(search: Search, table: Table, among: Int64s, need: int, remove: bool) -> None:
    """Append the probe's neighbours in a set to `flood.part`."""
    for word in range(len(among)):
        wanted = among[word]
        while wanted:
            shift = lowest_bit(wanted) & -LANES
            hits = (lanes_at_least(overlaps(search.probe, table, word * 64 + shift), need) << shift) & wanted
            wanted &= ~(0xFF << shift)
            search.tally.work += 1 + search.probe.count
            if remove:
                among[word] &= ~hits
            while hits:
                push(search.flood.part, word * 64 + lowest_bit(hits))
                hits &= hits - 1


@step
def _open_main(search: Search, level: Level) -> None:
    """Start the main part at a hub, an earlier one if there is any, and sort out the earlier items."""
    table, flood, split = level.table, search.flood, level.first_later
    aim(search.probe, table, (split or table.size) - 1 if search.hubs_last else 0)
    main = resize(flood.main, words_for(table.size))
    for word in range(len(main)):
        bits = shift = 0
        while shift < min(64, table.size - word * 64):
            bits |= lanes_at_least(overlaps(search.probe, table, word * 64 + shift), search.b) << shift
            shift += LANES
        main[word] = bits
    search.tally.work += 30 + ((table.size + 7) >> 3) * search.probe.count
    resize(flood.strays, 0)
    for word in range(words_for(split)):
        outside = ~main[word] & _span(word, 0, split)
        while outside:
            position = word * 64 + lowest_bit(outside)
            outside &= outside - 1
            aim(search.probe, table, position)
            if _touches_main(search, table, 0, split):
                _put(main, position)
            else:
                push(flood.strays, position)


@step
def _attach_main(search: Search, level: Level) -> int:
    """The main part's label, through whichever of its earlier items is cheapest to look up."""
    if level.first_later == 0:
        return new_label(search.found)
    latest = -1
    for word in range(words_for(level.first_later) - 1, -1, -1):
        bits = search.flood.main[word] & _span(word, 0, level.first_later)
        while bits:
            position = word * 64 + highest_bit(bits)
            bits ^= 1 << highest_bit(bits)
            latest = max(latest, position)
            if origin_of(level.table, position) < level.parent.first_later or level.depth == 1:
                return attach(search, level, latest, NOWHERE)
            home = sibling_label(search, level, position)
            if home != NOWHERE:
                return find(search.found.parents, home)
    return attach(search, level, latest, NOWHERE)


@step
def _flood_later(search: Search, level: Level, origin: int) -> int:
    """Grow a later item's part until it meets the main one. Return how many items stay outside that."""
    flood, table = search.flood, level.table
    resize(flood.part, 1)[0] = origin
    done = 0
    while done < len(flood.part):
        aim(search.probe, table, flood.part[done])
        if _touches_main(search, table, 0, table.size):
            for position in flood.part:
                _put(flood.main[:], position)
            return 0
        take_neighbours(search, table, flood.rest[:], search.b, True)
        done += 1
    label = new_label(search.found) if done > 1 else NOWHERE
    for position in flood.part:
        level.homes[position] = label
    return done


@step
def _attach_strays(search: Search, level: Level, main_label: int, lesser: Int64s) -> None:
    """Look up each stray that is joined to a later item, for all the parts that it touches."""
    flood, table = search.flood, level.table
    for stray in flood.strays:
        aim(search.probe, table, stray)
        in_main = main_label >= 0 and _touches_main(search, table, level.first_later, table.size)
        resize(flood.part, 0)
        take_neighbours(search, table, lesser, search.b, False)
        if in_main or len(flood.part):
            label = attach(search, level, stray, main_label if in_main else NOWHERE)
            for position in flood.part:
                level.homes[position] = label = joined(search.found, level.homes[position], label)


@step
def _add_main(search: Search, level: Level, label: int) -> None:
    """Add the main part's members. The masks of the lesser parts have been cleared."""
    table, space = level.table, level.space
    add_closure(search, level, label)
    for position in range(level.first_later, table.size):
        if has(search.flood.main[:], position):
            add_member(search.found.items, label, item_at(table, position))
    if space.seen_label < 0 or find(search.found.parents, space.seen_label) != label:
        fill(resize(space.seen, table.words), 0)
        space.seen_label = label
    for word in range(table.words):
        if space.seen[word] != -1:
            bits = 0
            for mask in table.masks[
                word * table.stride + level.first_later : word * table.stride + table.size
            ]:
                bits |= mask
            if bits & ~space.seen[word]:
                add_row_bits(search, table, label, word, bits & ~space.seen[word])
                space.seen[word] |= bits
    search.tally.work += 20 + (table.size - level.first_later) * (2 + (table.words >> 2))


@inline
def _add_lone(search: Search, level: Level, position: int) -> None:
    table, lone = level.table, search.found.lone
    extend(lone, search.closure[: level.closure_size])
    push(lone, item_at(table, position))
    start = len(lone)
    push(lone, 0)
    for word in range(table.words):
        push_rows(lone, table, word, table.masks[word * table.stride + position])
    lone[start] = len(lone) - start - 1


@step
def _add_lesser(search: Search, level: Level, main_label: int) -> None:
    table, homes = level.table, level.homes
    for position in range(level.first_later, table.size):
        if has(search.flood.main[:], position):
            homes[position] = main_label
            continue
        # An item with no neighbour is a whole community, and no look-up can lead to it.
        alone = homes[position] == NOWHERE
        search.lone += alone
        if alone and not search.keep_all:
            _add_lone(search, level, position)
        else:
            label = new_label(search.found) if alone else find(search.found.parents, homes[position])
            if search.keep_all:
                homes[position] = label
            add_closure(search, level, label)
            add_item(search, table, position, label)
        for word in range(table.words):
            table.masks[word * table.stride + position] = 0
        search.tally.work += 100


@step
def label_mask_leaf(search: Search, level: Level) -> int:
    """Label the parts of a link, and return the leaf's home."""
    flood, split, size = search.flood, level.first_later, level.table.size
    _open_main(search, level)
    rest, outside = resize(flood.rest, len(flood.main)), 0
    resize(level.homes, size)
    for word in range(len(rest)):
        rest[word] = ~flood.main[word] & _span(word, split, size)
    for word in range(split >> 6, len(rest)):
        while rest[word] and not stopped(search.signal):
            origin = word * 64 + lowest_bit(rest[word])
            rest[word] &= rest[word] - 1
            outside += _flood_later(search, level, origin)
    if stopped(search.signal):
        return NOWHERE
    label = _attach_main(search, level) if outside < size - split else NOWHERE
    if len(flood.strays):
        for word in range(len(rest)):
            rest[word] = ~flood.main[word] & _span(word, split, size)
        _attach_strays(search, level, label, rest[: len(rest) if outside else 0])
    if outside:
        _add_lesser(search, level, label)
    if label >= 0:
        _add_main(search, level, find(search.found.parents, label))
    return close_level(search, level, False) if outside else label


@step
def attach_mask_groups(search: Search, level: Level) -> int:
    """One label for all of a link's earlier items."""
    _open_main(search, level)
    label = _attach_main(search, level)
    for stray in search.flood.strays:
        label = attach(search, level, stray, label)
    return label
