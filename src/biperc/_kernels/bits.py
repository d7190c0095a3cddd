"""Bit tricks on one word, and on eight words at once (*lanes*). Words are int64 like every other number."""

from biperc._kernels.compile import primitive

LANES = 8

popcount = primitive("bits", "popcount")  # (word)
lowest_bit = primitive("bits", "lowest_bit")  # (word): the position of the lowest set bit.
highest_bit = primitive("bits", "highest_bit")  # (word)
shift_down = primitive("bits", "shift_down")  # (word, places): `>>` without copying the sign bit.
# (count): a word with its lowest `count` bits set: none if that is negative, all from 64 up.
bits_below = primitive("bits", "bits_below")
# (word, mask): the bits of `word` that `mask` selects, packed at the low end.
extract_bits = primitive("bits", "extract_bits")

# Two lanes can be joined by +, &, | and ^.
load_lanes = primitive("bits", "load_lanes")  # (vector, index)
# (vector, index, lanes, chosen): write the chosen lanes side by side. All eight places may be overwritten.
store_chosen = primitive("bits", "store_chosen")
clear_lanes = primitive("bits", "clear_lanes")  # (vector, index)
lanes_and = primitive("bits", "lanes_and")  # (lanes, word)
same_lanes = primitive("bits", "same_lanes")  # (word)
lanes_popcount = primitive("bits", "lanes_popcount")  # (lanes)
lanes_at_least = primitive("bits", "lanes_at_least")  # (lanes, least): one bit a lane.
# (lanes, first): put `first`, `first + 1`, ... in the upper halves of the lanes, which must be clear.
lanes_numbered = primitive("bits", "lanes_numbered")

# (counts, index, least): one bit for each of the 64 counts, of any width, from `index` on.
counts_at_least = primitive("bits", "counts_at_least")
# (text, index): eight bytes from any place, the first of them lowest.
load_word = primitive("bits", "load_word")
store_word = primitive("bits", "store_word")  # (text, index, word): the reverse.
# (vector, index): start to fetch an element that will soon be needed.
prefetch = primitive("bits", "prefetch")
