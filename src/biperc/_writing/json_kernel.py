"""Puts millions of lines of JSON together from labels that are each encoded once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._kernels.bits import load_word, store_word
from biperc._kernels.compile import inline, kernel
from biperc._kernels.records import Record
from biperc._kernels.vectors import Int8s, Int32s, Int64s
from biperc._model.graph import Graph
from biperc._system.safe_text import json_label
from biperc._tables.batches import GroupBatch

_WORD = 8  # Text is copied by whole words, so each buffer has that many spare bytes.
_LONGEST_ID = 20
_COMMA = b", "
_JOINTS = (b'{"id": ', b', "left": [', b'], "right": [', b"]", b"}\n")


class Texts(Record):
    start: Int64s
    text: Int8s


class Lines(Record):
    """What a batch of lines is made of."""

    ids: Int64s
    left_start: Int64s
    left: Int32s  # Places in `left_labels`.
    left_labels: Texts  # Each with its comma.
    right_start: Int64s
    right: Int32s
    right_labels: Texts
    endings: Texts  # One for each line, or none.
    joints: Texts


@inline
def _put_text(out: Int8s, size: int, texts: Texts, number: int) -> int:
    first, length = texts.start[number], texts.start[number + 1] - texts.start[number]
    store_word(out, size, load_word(texts.text, first))
    for offset in range(_WORD, length, _WORD):
        store_word(out, size + offset, load_word(texts.text, first + offset))
    return size + length


@inline
def _put_number(out: Int8s, size: int, number: int) -> int:
    digits, rest = 1, number // 10
    while rest:
        digits, rest = digits + 1, rest // 10
    for place in range(size + digits - 1, size - 1, -1):
        out[place], number = 48 + number % 10, number // 10
    return size + digits


@inline
def _put_list(out: Int8s, size: int, labels: Texts, places: Int32s) -> int:
    for place in places:
        size = _put_text(out, size, labels, place)
    return size - 2 if len(places) else size  # The last label has no comma.


@kernel
def _put_lines(lines: Lines, out: Int8s) -> int:
    size, joints = 0, lines.joints
    for line in range(len(lines.ids)):
        left = lines.left[lines.left_start[line] : lines.left_start[line + 1]]
        right = lines.right[lines.right_start[line] : lines.right_start[line + 1]]
        size = _put_number(out, _put_text(out, size, joints, 0), lines.ids[line])
        size = _put_list(out, _put_text(out, size, joints, 1), lines.left_labels, left)
        size = _put_list(out, _put_text(out, size, joints, 2), lines.right_labels, right)
        size = _put_text(out, size, joints, 3)
        if len(lines.endings.start) > 1:
            size = _put_text(out, size, lines.endings, line)
        size = _put_text(out, size, joints, 4)
    return size


def _texts(lengths: list[int] | Array, text: bytes) -> Texts:
    return Texts(
        start=starts_of(np.asarray(lengths, np.int64)), text=np.frombuffer(text + bytes(_WORD), np.int8)
    )


def _texts_of(parts: Sequence[bytes]) -> Texts:
    return _texts(list(map(len, parts)), b"".join(parts))


class _Labels:
    """One side's labels as JSON, each encoded when it is first needed."""

    def __init__(self, graph: Graph, side: int) -> None:
        self._graph, self._side = graph, side
        self._places = np.full(graph.shape[side], -1, np.int32)
        self._lengths, self._text = np.empty(0, np.int32), b""
        self.texts = _texts_of([])

    def _encode(self, vertices: Array) -> None:
        parts = [json_label(label).encode() + _COMMA for label in self._graph.labels_of(self._side, vertices)]
        self._places[vertices] = len(self._lengths) + np.arange(len(parts))
        self._lengths = np.concatenate((self._lengths, np.fromiter(map(len, parts), np.int32, len(parts))))
        self._text += b"".join(parts)
        self.texts = _texts(self._lengths, self._text)

    def look_up(self, lists: Lists) -> tuple[Array, int]:
        """The members' places in `texts`, and the bytes that they take."""
        places = self._places.take(lists.members)
        if (unknown := places < 0).any():
            self._encode(np.unique(lists.members[unknown]))
            places = self._places.take(lists.members)
        return places, int(self._lengths.take(places).sum(dtype=np.int64))


class LineEncoder:
    def __init__(self, graph: Graph) -> None:
        self._labels, self._joints = [_Labels(graph, side) for side in (0, 1)], _texts_of(_JOINTS)

    def __call__(self, batch: GroupBatch, endings: list[bytes]) -> memoryview:
        """`endings` has what follows the members on each line, or is empty."""
        left, left_bytes = self._labels[0].look_up(batch.members[0])
        right, right_bytes = self._labels[1].look_up(batch.members[1])
        lines = Lines(
            ids=batch.ids,
            left_start=batch.members[0].start,
            left=left,
            left_labels=self._labels[0].texts,
            right_start=batch.members[1].start,
            right=right,
            right_labels=self._labels[1].texts,
            endings=_texts_of(endings),
            joints=self._joints,
        )
        framing = len(batch.ids) * (_LONGEST_ID + sum(map(len, _JOINTS)))
        out = np.empty(framing + left_bytes + right_bytes + sum(map(len, endings)) + _WORD, np.int8)
        return out[: _put_lines(lines, out)].data
