"""Whether a text's quotes are regular, judged 64 bytes at a time as in Langdale and Lemire's simdjson.

Each byte becomes a bit. The running parity of the quotes' bits then marks what is inside quotes.
"""

import numpy as np

from biperc._arrays import Array

_AT_ONCE = 1 << 18  # Bytes, which stay in the cache for all of their comparisons.
_ONE, _LAST = np.uint64(1), np.uint64(63)


def _bits(codes: Array, marks: bytes) -> Array:
    """For each mark, words with a bit for each byte that is it. There is always a bit beyond the end."""
    packed = np.zeros((len(marks), 8 * (len(codes) // 64 + 1)), np.uint8)
    for start in range(0, len(codes), _AT_ONCE):
        for row, mark in zip(packed, marks, strict=True):
            some = np.packbits(codes[start : start + _AT_ONCE] == mark, bitorder="little")
            row[start // 8 : start // 8 + len(some)] = some
    return packed.view("<u8")


def _inside(quotes: Array) -> Array:
    """From each quote that opens up to, but without, the one that closes."""
    parity = quotes.copy()
    for shift in (1, 2, 4, 8, 16, 32):
        parity ^= parity << np.uint64(shift)
    parity[1:] ^= np.negative(np.bitwise_xor.accumulate(parity[:-1] >> _LAST))
    return parity


def are_regular(codes: Array, separator: str) -> bool:
    """Whether every quote opens or closes a cell, or is doubled inside one; and no cell spans lines."""
    quotes, line_ends, separators = _bits(codes, f'"\n{separator}'.encode())
    line_ends[-1] |= _ONE << np.uint64(len(codes) % 64)
    inside, bounds = _inside(quotes), quotes | line_ends | separators
    after_a_bound = bounds << _ONE | np.append(_ONE, bounds[:-1] >> _LAST)
    before_a_bound = bounds >> _ONE | np.append(bounds[1:] << _LAST, np.uint64(0))
    return not (inside & (line_ends | quotes & ~after_a_bound) | ~inside & quotes & ~before_a_bound).any()
