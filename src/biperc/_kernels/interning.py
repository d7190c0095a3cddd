"""Numbers the distinct strings or integers of a long column, which may come in batches.

With a million names nearly every look-up misses the cache twice, once for the slot and once for the name.
Taking rows in batches, and asking for all of a batch's memory before using any, overlaps those waits.
Names are always compared in full.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._kernels.bits import bits_below, load_word, prefetch, shift_down
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.vectors import Int8s, Int32s, Int64s, extend, push, resize

_BATCH, _ROWS, _ROWS_AHEAD = 64, 1 << 16, 24
_PLACE, _LENGTH = (1 << 40) - 1, (1 << 32) - 1
# For each length up to 24, the bytes of three words that a name fills.
_KEPT = (-(np.arange(24) < np.arange(25)[:, None]).astype(np.int8)).view("<i8").astype(np.int64).ravel()


class Names(Record):
    slots: Int64s  # 0, or the top of a name's hash above its place in `words`.
    words: Int64s  # For each name: its number above its length, and its bytes, in three words at least.
    slot_count: int  # Python would copy the slots to count them.
    used: int
    count: int
    batch: Int64s  # For each row: its hash, and its first three words.
    spelling: Int8s  # The new names, one after another,
    ends: Int64s  # and where each ends.


@step
def _last_word(text: Int8s, start: int, stop: int) -> int:
    word = 0
    for place in range(start, stop):
        word |= (text[place] & 0xFF) << 8 * (place - start)
    return word


@inline
def _word_at(text: Int8s, start: int, stop: int) -> int:
    if start + 8 <= len(text):
        return load_word(text, start) & bits_below(8 * (stop - start))
    return _last_word(text, start, stop)


@inline
def _mixed(code: int, word: int) -> int:
    code = (code ^ word) * 0x61C8864680B583EB
    return code ^ shift_down(code, 32)


@inline
def _words_of(length: int) -> int:
    return 1 + max(3, (length + 7) >> 3)


@step
def _long_hash(text: Int8s, start: int, stop: int, key: Int64s) -> None:
    code = stop - start
    for word in range(3):
        key[1 + word] = _word_at(text, start + 8 * word, stop)
        code = _mixed(code, key[1 + word])
    for place in range(start + 24, stop, 8):
        code = _mixed(code, _word_at(text, place, stop))
    key[0] = _mixed(code, 0)


@inline
def _hash(text: Int8s, start: int, stop: int, key: Int64s) -> None:
    """Most names fit three words, which are taken with no branch on the length."""
    code = length = stop - start
    if (length > 24) | (start + 24 > len(text)):
        _long_hash(text, start, stop, key)
        return
    for word in range(3):
        key[1 + word] = load_word(text, start + 8 * word) & _KEPT[3 * length + word]
        code = _mixed(code, key[1 + word])
    key[0] = _mixed(code, 0)


@step
def _same_tail(known: Int64s, text: Int8s, start: int, stop: int) -> bool:
    differences = 0
    for word in range(4, _words_of(stop - start)):
        differences |= known[word] ^ _word_at(text, start + 8 * (word - 1), stop)
    return differences == 0


@step
def _enter(names: Names, text: Int8s, start: int, stop: int) -> int:
    entry = names.words[names.used :]
    entry[0] = names.count << 32 | (stop - start)
    for word in range(1, _words_of(stop - start)):
        entry[word] = _word_at(text, start + 8 * (word - 1), stop)
    names.used += _words_of(stop - start)
    names.count += 1
    extend(names.spelling, text[start:stop])
    push(names.ends, len(names.spelling))
    return names.count - 1


@inline
def _number(names: Names, text: Int8s, start: int, stop: int, key: Int64s) -> int:
    slots, code = names.slots[:], key[0]
    slot = code & (len(slots) - 1)
    while slots[slot]:
        if (slots[slot] ^ code) & ~_PLACE == 0:
            known = names.words[slots[slot] & _PLACE :]
            head = (known[1] ^ key[1]) | (known[2] ^ key[2]) | (known[3] ^ key[3])
            alike = head | (known[0] & _LENGTH) ^ (stop - start) == 0
            if alike and (stop - start <= 24 or _same_tail(known, text, start, stop)):
                return known[0] >> 32
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = code & ~_PLACE | names.used
    return _enter(names, text, start, stop)


@kernel
def _rehash(names: Names) -> None:
    place, slots = 1, names.slots[:]
    while place < names.used:
        code = length = names.words[place] & _LENGTH
        for word in range(1, _words_of(length)):
            code = _mixed(code, names.words[place + word])
        code = _mixed(code, 0)
        slot = code & (len(slots) - 1)
        while slots[slot]:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = code & ~_PLACE | place
        place += _words_of(length)


@kernel
def _number_rows(names: Names, text: Int8s, starts: Int64s, stops: Int64s, numbers: Int32s) -> None:
    batch, slots = resize(names.batch, 4 * _BATCH), names.slots[:]
    for first in range(0, len(numbers), _BATCH):
        size = min(_BATCH, len(numbers) - first)
        for row in range(size):
            _hash(text, starts[first + row], stops[first + row], batch[4 * row :])
            prefetch(slots, batch[4 * row] & (len(slots) - 1))
        for row in range(size):
            place = slots[batch[4 * row] & (len(slots) - 1)] & _PLACE
            prefetch(names.words, place)
            prefetch(names.words, place + 3)
        for row in range(first, first + size):
            numbers[row] = _number(names, text, starts[row], stops[row], batch[4 * (row - first) :])


class Integers(Record):
    slots: Int64s  # Pairs of a value and its number plus 1, which is 0 in a free slot.
    count: int
    fresh: Int64s  # The new values.


@kernel
def _number_integers(integers: Integers, values: Int64s, numbers: Int32s) -> None:
    slots = integers.slots[:]
    last = len(slots) - 2
    for row in range(len(values)):
        prefetch(slots, 2 * _mixed(0, values[min(row + _ROWS_AHEAD, len(values) - 1)]) & last)
        value = values[row]
        slot = 2 * _mixed(0, value) & last
        while slots[slot + 1] and slots[slot] != value:
            slot = (slot + 2) & last
        if not slots[slot + 1]:
            integers.count += 1
            slots[slot], slots[slot + 1] = value, integers.count
            push(integers.fresh, value)
        numbers[row] = slots[slot + 1] - 1


def _numbered(column: Any, wanted: Array | None, number_part: Callable[[Any, Any], Array]) -> Array:
    """A part of a chunked column at a time. Rows that are not `wanted` are passed over, and get 0."""
    numbers, done = np.zeros(len(column), np.int32), 0
    for chunk in column.chunks:
        for part in (chunk.slice(start, _ROWS) for start in range(0, len(chunk), _ROWS)):
            span = slice(done, done := done + len(part))
            rows = slice(None) if wanted is None or wanted[span].all() else np.flatnonzero(wanted[span])
            numbers[span][rows] = number_part(part, rows)
    return numbers


class TextInterner:
    def __init__(self) -> None:
        self._names, self._words = Names(used=1), np.zeros(1, np.int64)

    def _make_room(self, rows: int, size: int) -> None:
        """For so many more names of so many bytes. NumPy's large arrays are quicker to fill."""
        names = self._names
        if (room := names.used + 5 * rows + size // 8 + 8) > len(self._words):
            words = np.empty(3 * room, np.int64)
            words[: names.used] = self._words[: names.used]
            names.words = self._words = words
        if (room := 2 * (names.count + rows)) > names.slot_count:
            names.slot_count = 2 << room.bit_length()
            names.slots = np.zeros(names.slot_count, np.int64)
            _rehash(names)

    def _number_part(self, part: Any, rows: Any) -> Array:
        _, offsets, text = part.buffers()
        offsets = np.frombuffer(offsets, np.int64 if part.type == pa.large_string() else np.int32)
        offsets = offsets[part.offset : part.offset + len(part) + 1].astype(np.int64)
        found = np.empty(len(starts := offsets[:-1][rows]), np.int32)
        self._make_room(len(found), int(offsets[-1] - offsets[0]))
        _number_rows(self._names, np.frombuffer(text or b"", np.int8), starts, offsets[1:][rows], found)
        return found

    def number(self, column: Any, wanted: Array | None = None) -> tuple[Any, Array]:
        """The values that no earlier column had, and each row's place among all. It takes no nulls."""
        numbers = _numbered(column, wanted, self._number_part)
        ends, spelling = np.append(0, self._names.take("ends")), self._names.take("spelling")
        fresh = pa.LargeStringArray.from_buffers(len(ends) - 1, pa.py_buffer(ends), pa.py_buffer(spelling))
        return fresh, numbers


class IntegerInterner:
    def __init__(self) -> None:
        self._integers, self._slot_count = Integers(), 0
        self._known = [np.empty(0, np.int64)]  # In the order of their numbers.

    def _make_room(self, rows: int) -> None:
        """At most half of the slots are taken."""
        if (room := 2 * (self._integers.count + rows)) > self._slot_count:
            self._slot_count, known = 1 << room.bit_length(), np.concatenate(self._known)
            self._integers = Integers(slots=np.zeros(2 * self._slot_count, np.int64))
            _number_integers(self._integers, known, np.empty(len(known), np.int32))
            self._integers.take("fresh")

    def _number_part(self, part: Any, rows: Any) -> Array:
        values = part.to_numpy()[rows]
        self._make_room(len(values))
        _number_integers(self._integers, values, found := np.empty(len(values), np.int32))
        self._known.append(self._integers.take("fresh"))
        return found

    def number(self, column: Any, wanted: Array | None = None) -> tuple[Any, Array]:
        """As `TextInterner.number`, for 64-bit integers."""
        before = len(self._known)
        numbers = _numbered(column, wanted, self._number_part)
        self._known[before:] = [np.concatenate([self._known[0], *self._known[before:]])]
        return pa.array(self._known[-1]), numbers
