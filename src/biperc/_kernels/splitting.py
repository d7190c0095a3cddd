"""Numbers the cells of one column straight from a long text, so that no copy of the column is made."""

from __future__ import annotations

from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._kernels.bits import bytes_equal, lowest_bit, popcount
from biperc._kernels.compile import inline, kernel
from biperc._kernels.interning import Interner
from biperc._kernels.records import Record
from biperc._kernels.vectors import Int8s, Int64s, resize

_PIECE = 1 << 19  # Bytes. It is cut and then numbered while it is in the cache.
_LINE_FEED, _QUOTE, _TAB, _BLANK, _HASH, _PERCENT, _SLASH = b'\n"\t #%/'
# A line that starts with one of these may be blank or a comment.
_DOUBTFUL_STARTS = sum(1 << own for own in (_LINE_FEED, _TAB, _BLANK, _HASH, _PERCENT, _SLASH))


class Cutter(Record):
    text: Int8s
    separator: int
    width: int
    column: int
    quotes: int  # In a piece.
    ends: Int64s  # Of all cells in a piece, after that of the line before it.
    starts: Int64s  # Of the column's cells.
    stops: Int64s


@inline
def _bytes_like(text: Int8s, first: int, stop: int, byte: int) -> int:
    if first + 64 <= stop:
        return bytes_equal(text, first, byte)
    bits = 0
    for place in range(first, stop):
        bits |= (text[place] == byte) << (place - first)
    return bits


@inline
def _find_ends(cutter: Cutter, start: int, stop: int) -> int:
    """The number of lines; -1 if they have other widths, or a tab or a gap between blanks."""
    text, separator, ends = cutter.text[:], cutter.separator, resize(cutter.ends, stop - start + 10)
    ends[0], count, lines, quotes, doubts, last = start - 1, 1, 1, 0, 0, 0
    for first in range(start, stop, 64):
        feeds = _bytes_like(text, first, stop, _LINE_FEED)
        bits = feeds | _bytes_like(text, first, stop, separator)
        quotes += popcount(_bytes_like(text, first, stop, _QUOTE))
        if separator == _BLANK:
            doubts |= _bytes_like(text, first, stop, _TAB) | bits & (bits << 1 | last)
        out, last = ends[count:], int(bits < 0)
        count, lines = count + popcount(bits), lines + popcount(feeds)
        while bits:  # Eight at a time, of which some may be junk, as a branch for each would be mispredicted.
            for index in range(8):
                out[index] = first + lowest_bit(bits)
                bits &= bits - 1
            out = out[8:]
    ends[count], cutter.quotes = stop, quotes
    gap_at_end = separator == _BLANK and text[stop - 1] == _BLANK
    return -1 if doubts or gap_at_end or count != lines * cutter.width else lines


@inline
def _is_quoted(text: Int8s, start: int, stop: int) -> bool:
    return stop - start >= 2 and text[start] == _QUOTE and text[stop - 1] == _QUOTE


@inline
def _quotes_are_plain(cutter: Cutter, cells: int) -> bool:
    """Whether each quote is at an end of a cell that has one at both."""
    text, ends, left = cutter.text[:], cutter.ends[:], cutter.quotes
    for cell in range(cells if left else 0):
        left -= 2 * _is_quoted(text, ends[cell] + 1, ends[cell + 1])
    return left == 0


@kernel
def _cut(cutter: Cutter, start: int, stop: int) -> bool:
    """Find the column's cells in some whole lines, without the last line feed. False unless all are plain."""
    lines, column = _find_ends(cutter, start, stop), cutter.column
    if lines < 0 or not _quotes_are_plain(cutter, lines * cutter.width):
        return False
    text, starts, stops = cutter.text[:], resize(cutter.starts, lines), resize(cutter.stops, lines)
    for line in range(lines):
        ends = cutter.ends[line * cutter.width :]
        opening = text[ends[0] + 1]
        doubtful = (opening >> 6 == 0) & (_DOUBTFUL_STARTS >> (opening & 63)) & 1
        if doubtful or (line > 0 and text[ends[0]] != _LINE_FEED):
            return False
        quoted = cutter.quotes > 0 and _is_quoted(text, ends[column] + 1, ends[column + 1])
        starts[line], stops[line] = ends[column] + 1 + quoted, ends[column + 1] - quoted
    return True


def number_column(
    data: bytes, start: int, separator: str, width: int, column: int
) -> tuple[Any, Array] | None:
    """As `intern`, for the lines from `start` on. None unless each is `width` plain cells."""
    text, end = np.frombuffer(data, np.int8), len(data) - data.endswith(b"\n")
    cutter, interner, numbers = (
        Cutter(text=text, separator=ord(separator), width=width, column=column),
        Interner(),
        [],
    )
    while start <= end:
        stop = data.find(b"\n", start + _PIECE, end)
        stop = end if stop < 0 else stop
        if start == stop or not _cut(cutter, start, stop):
            return None
        numbers.append(interner.number(text, cutter.starts, cutter.stops))
        start = stop + 1
    return interner.distinct(), np.concatenate(numbers)
