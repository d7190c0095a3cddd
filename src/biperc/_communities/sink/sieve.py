"""Counts, for 512 vertices at once, their neighbours in a *sieve*: the other side's best that are alive.

The counts are held one binary digit to a set of lanes, and start where one too many overflows.
"""

from typing import Any

from biperc._communities.sink.state import Half, Hunt
from biperc._kernels.bits import LANES, load_lanes, lowest_bit, same_lanes, store_chosen
from biperc._kernels.compile import inline
from biperc._kernels.vectors import Int64s, resize

# A longer sieve takes in vertices that few are joined to, and so tells little more.
SIEVE, MOST_COUNTED = 24, 15
BLOCK = 8  # A sieve's length is a multiple of it.


@inline
def fill_sieve(hunt: Hunt, sheet_words: int, vertices: Int64s, count: int) -> Int64s:
    """Where the masks start of the first of `count` vertices."""
    sieve, word, bits = hunt.scratch.sieve[: min(count, SIEVE) & -BLOCK], 0, vertices[0]
    for index in range(len(sieve)):
        while bits == 0:
            word += 1
            bits = vertices[word]
        sieve[index] = (64 * word + lowest_bit(bits)) * sheet_words
        bits &= bits - 1
    return sieve


@inline
def _add(digit: Any, first: Any, second: Any) -> tuple[Any, Any]:
    """The new digit, and the carry."""
    odd = first ^ second
    return digit ^ odd, (first & second) | (digit & odd)


@inline
def _add_four(masks: Int64s, sieve: Int64s, ones: Any, twos: Any) -> tuple[Any, Any, Any]:
    ones, first = _add(ones, load_lanes(masks, sieve[0]), load_lanes(masks, sieve[1]))
    ones, second = _add(ones, load_lanes(masks, sieve[2]), load_lanes(masks, sieve[3]))
    twos, carry = _add(twos, first, second)
    return ones, twos, carry


@inline
def too_many(hunt: Hunt, half: Half, sieve: Int64s, most: int) -> Int64s:
    """Marks the vertices of `half` that have more than `most` of the sieve."""
    words, start = len(half.open), MOST_COUNTED - most
    marks = resize(hunt.scratch.sifted, words + LANES)
    for word in range(0, words, LANES):
        masks, over = half.other.sheet.masks[word:], same_lanes(0)
        ones, twos = same_lanes(-(start & 1)), same_lanes(-(start >> 1 & 1))
        fours, eights = same_lanes(-(start >> 2 & 1)), same_lanes(-(start >> 3 & 1))
        for block in range(0, len(sieve), BLOCK):
            ones, twos, first = _add_four(masks, sieve[block:], ones, twos)
            ones, twos, second = _add_four(masks, sieve[block + 4 :], ones, twos)
            fours, carry = _add(fours, first, second)
            eights, over = eights ^ carry, over | (eights & carry)
        store_chosen(marks, word, over, 255)
    return marks
