"""Branches on a node of `tree.py` in which one side has room for just two more vertices.

Together they must miss all of the sieve but the other side's room. So one of them is *light*: it misses at
least half of those. In a dense graph few vertices are, and fewer still have a partner that completes
a sink.
"""

from biperc._communities.sink.last import leaves_room, nothing_fits
from biperc._communities.sink.sheets import mask_of
from biperc._communities.sink.sieve import BLOCK, MOST_COUNTED, SIEVE, fill_sieve, too_many
from biperc._communities.sink.state import Fork, Half, Hunt, spend
from biperc._kernels.bits import lowest_bit, popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.vectors import Int64s, push, resize

_PARTNER_SIEVE, _WORK_A_SIFTING = 16, 50


@inline
def can_sift_pairs(half: Half) -> bool:
    other = half.other
    return half.room == 2 and other.alive_count >= BLOCK and (SIEVE + other.room) >> 1 <= MOST_COUNTED


@step
def list_light(hunt: Hunt, fork: Fork, half: Half) -> None:
    other = half.other
    sieve = fill_sieve(hunt, other.sheet.words, other.alive[:], other.alive_count)
    heavy = too_many(hunt, half, sieve, (len(sieve) + other.room) >> 1)
    for word in range(len(half.open)):
        bits = half.open[word] & ~heavy[word]
        while bits:
            push(fork.branches, (64 * word + lowest_bit(bits)) << 2)
            bits &= bits - 1
    spend(hunt, _WORK_A_SIFTING + 4 * len(half.open) + len(fork.branches), fork.weight)


@inline
def _completes(hunt: Hunt, half: Half, left: Int64s, partner: int) -> bool:
    """Whether a last vertex makes a sink. Most leave too many, which a plain count shows soonest."""
    other, mask, shared = half.other, mask_of(half, partner), 0
    for word in range(len(left)):
        shared += popcount(left[word] & mask[word])
    if shared != other.room:
        return False
    rest = resize(hunt.scratch.places, other.room)
    return leaves_room(other, left, mask, rest) and nothing_fits(half, rest, partner)


@inline
def _has_partner(hunt: Hunt, half: Half, place: int) -> bool:
    other, mask, count = half.other, mask_of(half, place), 0
    left = resize(hunt.scratch.left_alive, len(other.alive))
    for word in range(len(left)):
        left[word] = other.alive[word] & mask[word]
        count += popcount(left[word])
    heavy = too_many(
        hunt, half, fill_sieve(hunt, other.sheet.words, left, min(count, _PARTNER_SIEVE)), other.room
    )
    for word in range(len(half.open) if count >= other.room else 0):
        bits = half.open[word] & ~heavy[word]
        while bits:
            if _completes(hunt, half, left, 64 * word + lowest_bit(bits)):
                return True
            bits &= bits - 1
    return False


@step
def keep_partnered(hunt: Hunt, fork: Fork, half: Half) -> None:
    """Of the light vertices. One with no partner is in no sink here, and is no longer open."""
    kept = 0
    spend(
        hunt,
        len(fork.branches) * (_WORK_A_SIFTING + 4 * (len(half.open) + len(half.other.open))),
        fork.weight,
    )
    for branch in fork.branches:
        place = branch >> 2
        word, bit = place >> 6, 1 << (place & 63)
        half.open[word] ^= bit
        half.alive[word] ^= bit
        is_partnered = _has_partner(hunt, half, place)
        half.alive[word] ^= bit
        if is_partnered:
            half.open[word] ^= bit
            fork.branches[kept] = branch
            kept += 1
    resize(fork.branches, kept)
    fork.pivot, fork.gap = half.other, 1
