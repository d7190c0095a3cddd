"""Settles a node of `tree.py` in which one side has room for just one more vertex.

That vertex must leave exactly the other side's room alive, all of it open, and be alone in fitting it.
"""

from biperc._communities.sink.sheets import mask_of
from biperc._communities.sink.sieve import MOST_COUNTED, fill_sieve, too_many
from biperc._communities.sink.state import Half, Hunt, spend
from biperc._communities.sink.verdicts import judge
from biperc._kernels.bits import lowest_bit, popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.vectors import Int32s, Int64s, resize


@inline
def leaves_room(other: Half, alive: Int64s, mask: Int64s, rest: Int32s) -> bool:
    """Whether a mask has exactly the side's room among `alive`, all open. Those go to `rest`."""
    count = 0
    for word in range(len(alive)):
        bits = mask[word] & alive[word]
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
    other, rest = half.other, resize(hunt.scratch.places, half.other.room)
    sifting = other.room <= MOST_COUNTED and half.open_count > 2 * len(half.open)
    sieve = fill_sieve(hunt, other.sheet.words, other.alive[:], other.alive_count * sifting)
    heavy, work = too_many(hunt, half, sieve, min(other.room, MOST_COUNTED)), 2 * len(sieve)
    for word in range(len(half.open)):
        bits = half.open[word] & ~heavy[word]
        work += 4 + popcount(bits) * (6 + len(other.alive))
        while bits:
            place = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if leaves_room(other, other.alive[:], mask_of(half, place), rest) and nothing_fits(
                half, rest, place
            ):
                half.sheet.side.chosen[0] = half.sheet.names[place]
                judge_with(hunt, other, rest, weight)
    spend(hunt, work, weight)
