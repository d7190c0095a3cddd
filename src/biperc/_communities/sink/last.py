"""Settles a node of `tree.py` in which one side has room for just one more vertex.

That vertex must leave exactly the other side's room alive, all of it open, and be alone in fitting it.
"""

from biperc._communities.sink.sheets import mask_of
from biperc._communities.sink.state import Half, Hunt, spend
from biperc._communities.sink.verdicts import judge
from biperc._kernels.bits import lowest_bit, popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.vectors import Int32s, Int64s, resize

_SIEVE = 24  # Vertices.


@inline
def _list_first(hunt: Hunt, vertices: Int64s) -> Int32s:
    first, count = resize(hunt.sieve, _SIEVE), 0
    for word in range(len(vertices)):
        bits = vertices[word]
        while bits and count < _SIEVE:
            first[count] = 64 * word + lowest_bit(bits)
            bits, count = bits & (bits - 1), count + 1
        if count == _SIEVE:
            break
    return first[:count]


@inline
def _sifted(other: Half, sieve: Int32s, word: int, bits: int) -> int:
    """Those of 64 vertices that have no more of the sieve than there is room for.

    Their counts are held one binary digit to a word, and start where one too many overflows.
    """
    start, masks, width = 15 - other.room, other.sheet.masks[word:], other.sheet.words
    ones, twos, fours, eights = -(start & 1), -(start >> 1 & 1), -(start >> 2 & 1), -(start >> 3 & 1)
    for place in sieve:
        carry = masks[place * width]
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, bits = eights ^ carry, bits & ~(eights & carry)
        if bits == 0:
            break
    return bits


@inline
def _leaves_room(other: Half, mask: Int64s, rest: Int32s) -> bool:
    """Whether a mask has exactly the side's room, all open. Those go to `rest`."""
    count = 0
    for word in range(len(other.alive)):
        bits = mask[word] & other.alive[word]
        if count + popcount(bits) > other.room or bits & ~other.open[word]:
            return False
        while bits:
            rest[count] = 64 * word + lowest_bit(bits)
            bits, count = bits & (bits - 1), count + 1
    return count == other.room


@inline
def nothing_fits(half: Half, rest: Int32s, apart_from: int) -> bool:
    for word in range(len(half.alive)):
        fitting = half.alive[word] & ~((word == apart_from >> 6) << (apart_from & 63))
        for place in rest:
            fitting &= mask_of(half.other, place)[word]
        if fitting:
            return False
    return True


@step
def judge_with(hunt: Hunt, half: Half, rest: Int32s, weight: int) -> None:
    for index in range(len(rest)):
        half.sheet.side.chosen[index] = half.sheet.names[rest[index]]
    judge(hunt, weight)


@step
def try_each_last(hunt: Hunt, half: Half, weight: int) -> None:
    """Most open vertices have too many even among the other side's best, and are sifted out together."""
    other, rest = half.other, resize(hunt.places, half.other.room)
    sifting = other.room < 16 and half.open_count > 2 * len(half.open)
    sieve = _list_first(hunt, other.alive[: len(other.alive) * sifting])
    work = len(sieve)
    for word in range(len(half.open)):
        bits = _sifted(other, sieve, word, half.open[word])
        work += len(sieve) + popcount(bits) * (6 + len(other.alive))
        while bits:
            place = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if _leaves_room(other, mask_of(half, place), rest) and nothing_fits(half, rest, place):
                half.sheet.side.chosen[0] = half.sheet.names[place]
                judge_with(hunt, other, rest, weight)
    spend(hunt, work, weight)
