"""Makes the local graphs in which sinks are sought."""

from biperc._communities.sink.sets import (
    assign,
    joined,
    list_bits,
    neighbours,
    neighbours_below,
    sharing_below,
    test_cost,
)
from biperc._communities.sink.state import Half, Hunt, RankedSide, Sheet
from biperc._kernels.bits import LANES, bits_below, extract_bits, popcount, shift_down
from biperc._kernels.compile import inline, step
from biperc._kernels.tables import words_for
from biperc._kernels.transposing import transpose
from biperc._kernels.vectors import Int64s, fill, resize

WORK_A_WEDGE, WORK_A_WORD = 5, 12  # Of a layout from lists, and of one from masks.


@inline
def _join(hunt: Hunt, row: int, column: int, bit: int) -> None:
    hunt.rows.masks[row * hunt.rows.words + (column >> 6)] |= bit << (column & 63)
    hunt.columns.masks[column * hunt.columns.words + (row >> 6)] |= bit << (row & 63)


@inline
def _fill_column(hunt: Hunt, column: int, bound: int) -> None:
    side, vertex, names = hunt.columns.side, hunt.columns.names[column], hunt.rows.names[:]
    around = neighbours_below(side, vertex, bound)
    if len(names) * test_cost(side, vertex) < len(around):
        for row in range(len(names)):
            _join(hunt, row, column, joined(side, vertex, names[row]))
    else:
        for other in around:
            place = side.other.counts[other]
            _join(hunt, max(place - 1, 0), column, int(place > 0))
    side.work += 3 * min(len(around), len(names) * test_cost(side, vertex))


@inline
def _from_lists(hunt: Hunt, side: RankedSide, bound: int) -> None:
    rows, columns = hunt.rows, hunt.columns
    sharing_below(side.other, columns.names[:], bound, rows.names)
    columns.words = words_for(len(rows.names))
    if len(rows.names) < side.need:
        return
    fill(resize(rows.masks, len(rows.names) * rows.words), 0)
    fill(resize(columns.masks, len(columns.names) * columns.words), 0)
    for row in range(len(rows.names)):
        side.counts[rows.names[row]] = row + 1
    for column in range(len(columns.names)):
        _fill_column(hunt, column, bound)
    for vertex in rows.names:
        side.counts[vertex] = 0


@step
def _copy_masks(columns: Sheet, bound: int) -> None:
    """Each column's neighbours below `bound` in the whole graph."""
    side, width = columns.side, words_for(bound)
    masks = fill(resize(columns.masks, len(columns.names) * width), 0)
    for column in range(len(columns.names)):
        vertex, mask = columns.names[column], masks[column * width :]
        if vertex < side.masked:
            for word in range(width):
                mask[word] = side.masks[vertex * side.words + word]
        else:
            for other in neighbours_below(side, vertex, bound):
                mask[other >> 6] |= 1 << (other & 63)


@step
def _from_masks(hunt: Hunt, side: RankedSide, bound: int) -> None:
    rows, columns, width = hunt.rows, hunt.columns, hunt.rows.words
    _copy_masks(columns, bound)
    transpose(columns.masks[:], len(columns.names), bound, rows.masks, hunt.scratch.packed)
    masks, names, kept = rows.masks[:], resize(rows.names, bound), 0
    for vertex in range(bound):
        shared, names[kept] = 0, vertex
        for word in range(width):
            shared += popcount(masks[vertex * width + word])
            masks[kept * width + word] = masks[vertex * width + word]
        kept += shared >= side.other.need
    resize(rows.names, kept)
    transpose(masks, kept, len(columns.names), columns.masks, hunt.scratch.packed)
    columns.words = words_for(kept)
    side.work += WORK_A_WORD * bound * width


@step
def lay_out(hunt: Hunt, side: RankedSide, centre: int, bound: int) -> None:
    """The columns are the centre's neighbours; the rows, the vertices below `bound` with enough of them.

    Below a root all rows have at least its degree, so the masks have no more bits than the graph has edges.
    """
    rows, columns = hunt.rows, hunt.columns
    rows.side, columns.side = side, side.other
    assign(columns.names, neighbours(side, centre))
    rows.words, wedges = words_for(len(columns.names)), 0
    for vertex in columns.names:
        wedges += len(neighbours_below(side.other, vertex, bound))
    if WORK_A_WORD * bound * rows.words < WORK_A_WEDGE * wedges:
        _from_masks(hunt, side, bound)
    else:
        _from_lists(hunt, side, bound)
    for sheet in (rows, columns):  # A sieve reads whole lanes.
        resize(sheet.masks, len(sheet.names) * sheet.words + LANES)


@inline
def mask_of(half: Half, place: int) -> Int64s:
    return half.sheet.masks[place * half.sheet.words :]


@step
def _pack(hunt: Hunt, half: Half) -> None:
    """Fill the spare sheet with the masks of the alive vertices, and one more: the other side's open set."""
    list_bits(hunt.scratch.places, half.alive[:])
    sheet, spare, places, kept = half.sheet, half.spare, hunt.scratch.places[:], half.other.alive[:]
    spare.side, spare.words, filled, size = sheet.side, words_for(half.other.alive_count), 0, len(places) + 1
    names, packed = resize(spare.names, len(places)), resize(hunt.scratch.packed, (size + 7) & -8)
    masks, width, stride = fill(resize(spare.masks, size * spare.words + LANES), 0), spare.words, sheet.words
    for index in range(len(places)):
        names[index] = sheet.names[places[index]]
    for word in range(len(kept)):
        bits, source = kept[word], sheet.masks[word:]
        if bits == 0:
            continue
        for index in range(len(places)):
            packed[index] = source[places[index] * stride]
        packed[len(places)] = half.other.open[word]
        for index in range(len(packed)):  # Apart, so that it is vectorised where it takes shifts.
            packed[index] = extract_bits(packed[index], bits)
        target, shift = masks[filled >> 6 :], filled & 63
        for index in range(size):
            target[index * width] |= packed[index] << shift
        for index in range(size if shift + popcount(bits) > 64 else 0):
            target[index * width + 1] = shift_down(packed[index], 64 - shift)
        filled += popcount(bits)


@inline
def repack(hunt: Hunt, half: Half) -> int:
    """Renumber both sides of a node so that only the alive vertices are left. Returns the work."""
    work = 60
    for either in (half, half.other):
        work += either.alive_count * (4 + 3 * len(either.other.alive))
        _pack(hunt, either)
    for either in (half, half.other):
        words, either.sheet = either.other.spare.words, either.spare
        alive, still_open = resize(either.alive, words), resize(either.open, words)
        for word in range(words):
            alive[word] = bits_below(either.alive_count - 64 * word)
            still_open[word] = either.other.spare.masks[either.other.alive_count * words + word]
    return work
