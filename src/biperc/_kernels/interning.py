"""Numbers the distinct strings of a long Arrow column.

With a million names nearly every look-up misses the cache twice, once for the slot and once for the name.
Taking rows in batches, and asking for all of a batch's memory before using any, overlaps those waits.
Names are always compared in full.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._kernels.bits import bits_below, load_word, prefetch, shift_down
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.vectors import Int8s, Int32s, Int64s, push, resize

_BATCH = 64
_PLACE = (1 << 40) - 1


class Names(Record):
    slots: Int64s  # 0, or the top of a name's hash above its place in `words`.
    words: Int64s  # For each name: its number, its length, its hash, and its bytes.
    used: int
    count: int
    hashes: Int64s
    fresh: Int32s  # The rows of the latest chunk that brought a new name.


@inline
def _word_at(text: Int8s, start: int, stop: int) -> int:
    if start + 8 <= len(text):
        return load_word(text, start) & bits_below(8 * (stop - start))
    word = 0
    for place in range(start, stop):
        word |= (text[place] & 0xFF) << 8 * (place - start)
    return word


@inline
def _hash(text: Int8s, start: int, stop: int) -> int:
    code = stop - start
    for place in range(start, stop, 8):
        code = (code ^ _word_at(text, place, stop)) * 0x61C8864680B583EB
        code ^= shift_down(code, 32)
    code *= 0x61C8864680B583EB
    return code ^ shift_down(code, 29)


@step
def _number(names: Names, text: Int8s, start: int, stop: int, code: int) -> int:
    slots, words = names.slots[:], names.words[:]
    slot = code & (len(slots) - 1)
    while slots[slot]:
        known = words[slots[slot] & _PLACE :]
        if (slots[slot] ^ code) & ~_PLACE == 0 and known[1] == stop - start:
            differences = 0
            for word in range((stop - start + 7) >> 3):
                differences |= known[3 + word] ^ _word_at(text, start + 8 * word, stop)
            if differences == 0:
                return known[0]
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot], entry = code & ~_PLACE | names.used, words[names.used :]
    entry[0], entry[1], entry[2] = names.count, stop - start, code
    for word in range((stop - start + 7) >> 3):
        entry[3 + word] = _word_at(text, start + 8 * word, stop)
    names.used += 3 + ((stop - start + 7) >> 3)
    names.count += 1
    return names.count - 1


@kernel
def _rehash(names: Names) -> None:
    place, slots = 1, names.slots[:]
    while place < names.used:
        code = names.words[place + 2]
        slot = code & (len(slots) - 1)
        while slots[slot]:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = code & ~_PLACE | place
        place += 3 + ((names.words[place + 1] + 7) >> 3)


@kernel
def _number_rows(names: Names, text: Int8s, offsets: Int64s, numbers: Int32s) -> None:
    hashes, last = resize(names.hashes, _BATCH), len(names.slots) - 1
    for first in range(0, len(numbers), _BATCH):
        size = min(_BATCH, len(numbers) - first)
        for row in range(size):
            hashes[row] = _hash(text, offsets[first + row], offsets[first + row + 1])
            prefetch(names.slots, hashes[row] & last)
        for row in range(size):
            place = names.slots[hashes[row] & last] & _PLACE
            prefetch(names.words, place)
            prefetch(names.words, place + 4)
        for row in range(first, first + size):
            known = names.count
            numbers[row] = _number(names, text, offsets[row], offsets[row + 1], hashes[row - first])
            if names.count > known:
                push(names.fresh, row)


def intern(column: Any) -> tuple[Any, Array]:
    """The distinct values of a chunked column of text with no nulls, and each row's place among them."""
    slots, words, numbers = np.zeros(1, np.int64), np.zeros(1, np.int64), np.empty(len(column), np.int32)
    names, distinct, done = Names(used=1), [], 0
    for chunk in (
        own.slice(start, 1 << 17) for own in column.chunks for start in range(0, len(own), 1 << 17)
    ):
        _, offsets, text = chunk.buffers()
        offsets = np.frombuffer(offsets, np.int64 if chunk.type == pa.large_string() else np.int32)
        offsets = offsets[chunk.offset : chunk.offset + len(chunk) + 1].astype(np.int64)
        # NumPy makes the room, as its large arrays get huge pages.
        if (room := names.used + 4 * len(chunk) + int(offsets[-1] - offsets[0]) // 8 + 8) > len(words):
            words, old = np.empty(3 * room, np.int64), words
            words[: names.used] = old[: names.used]
            names.words = words
        if (room := 2 * (names.count + len(chunk))) > len(slots):
            names.slots = slots = np.zeros(2 << room.bit_length(), np.int64)
            _rehash(names)
        _number_rows(names, np.frombuffer(text or b"", np.int8), offsets, numbers[done : done + len(chunk)])
        distinct.append(chunk.take(names.take("fresh")))
        done += len(chunk)
    return pa.concat_arrays(distinct), numbers
