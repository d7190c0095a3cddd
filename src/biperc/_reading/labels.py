"""Turns columns and lists of names into sorted labels, and their places among them."""

import itertools
import operator
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._model.building import sorted_labels
from biperc._reading.cells.table import is_text, text_column
from biperc._reading.edge_table import EdgeTable, declared_table
from biperc._reading.reading import Reading
from biperc._system.late import pa, pc

# Rows. In a new process, loading the kernels costs what they save from about 200,000 to 800,000.
WORTH_A_KERNEL = 400_000
PLAIN_INTEGER = r"^(0|-?[1-9][0-9]{0,18})$"


def _as_labels(distinct: Any, written: bool) -> Any:
    """Text from a file is trimmed, and is read as integers if every label is a plain one."""
    if pa.types.is_integer(distinct.type):
        return distinct.cast(pa.int64())
    if written:
        distinct = pc.utf8_trim_whitespace(distinct)
        if all(
            pc.all(pc.match_substring_regex(texts, PLAIN_INTEGER)).as_py()
            for texts in (distinct[:50], distinct)
        ):
            try:
                return distinct.cast(pa.int64())
            except pa.ArrowInvalid:
                pass
    return distinct


def dictionary_of(column: Any) -> tuple[Any, Array]:
    """The distinct values of a column, a null among them, and each row's place among those."""
    if len(column) > WORTH_A_KERNEL and is_text(column) and not column.null_count:
        from biperc._kernels.interning import TextInterner

        return TextInterner().number(
            column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])
        )
    if isinstance(column, pa.ChunkedArray) and len(column) == 0:
        column = column.combine_chunks()
    encoded = pc.dictionary_encode(column, null_encoding="encode")
    chunks = encoded.chunks if isinstance(encoded, pa.ChunkedArray) else [encoded]
    return chunks[-1].dictionary, np.concatenate([chunk.indices.to_numpy() for chunk in chunks])


def encode(column: Any, written: bool) -> tuple[Array, Array]:
    """An Arrow column of text or integers, with no gap, as sorted labels and each row's place among them."""
    return in_label_order(*dictionary_of(column), written)


def _leading_words(labels: Any) -> Array:
    """The eight bytes of each label that follow those which all share, as numbers that sort alike."""
    labels = labels.cast(pa.large_string())
    offsets = np.frombuffer(labels.buffers()[1], np.int64)[labels.offset : labels.offset + len(labels) + 1]
    text = np.append(np.frombuffer(labels.buffers()[2] or b"", np.uint8), np.zeros(8, np.uint8))
    least, most = (label.encode() for label in pc.min_max(labels).as_py().values())
    starts = offsets[:-1] + sum(itertools.takewhile(bool, map(operator.eq, least, most)))
    words = np.ndarray(len(text) - 7, ">u8", text, strides=1)[starts].astype(np.uint64)
    beyond = (8 * (8 - np.minimum(offsets[1:] - starts, 8))).astype(np.uint64)
    return words >> beyond << beyond


def _text_order(labels: Any) -> Array:
    """Numbers sort several times as fast as text, so Arrow only breaks their ties."""
    words = _leading_words(labels)
    order = np.argsort(words)
    same = np.diff(words[order]) == 0
    tied = np.append(same, False) | np.append(False, same)
    order[tied] = order[tied][pc.sort_indices(labels.take(order[tied])).to_numpy()]
    return order


def in_label_order(distinct: Any, codes: Array, written: bool) -> tuple[Array, Array]:
    """As `encode`, from a column's distinct values and each row's place among those."""
    if len(distinct) == 0:
        return np.empty(0, np.int64), np.empty(0, np.int32)
    labels = _as_labels(distinct, written)
    if labels.type == pa.int64():
        ordered, places = np.unique(labels.to_numpy(), return_inverse=True)
        return ordered, places.astype(np.int32).take(codes)
    order = _text_order(labels) if is_text(labels) else pc.sort_indices(labels).to_numpy()
    labels = labels.take(order)
    fresh = np.ones(len(labels), bool)  # Trimming can make two labels one.
    fresh[1:] = pc.not_equal(labels[1:], labels[:-1]).to_numpy(zero_copy_only=False)
    places = np.empty(len(labels), np.int32)
    places[order] = np.cumsum(fresh) - 1
    return (labels if fresh.all() else labels.filter(fresh)).to_numpy(zero_copy_only=False), places.take(
        codes
    )


def distinct_names(names: Sequence[str], ids: Sequence[Any], reading: Reading) -> list[str]:
    """Vertices that a file tells apart stay apart: one with no name takes its id, a namesake adds it."""
    names = [name.strip() or str(label).strip() or "unnamed" for name, label in zip(names, ids, strict=True)]
    counts = Counter(names)
    reading.note_count(
        sum(count for count in counts.values() if count > 1), "namesake", "told apart by their ids"
    )
    for place, name in enumerate(names):
        if counts[name] > 1:
            while names[place] in counts:
                names[place] += f" ({ids[place]})"
            counts[names[place]] = 1
    return names


def named_table(
    names: Sequence[Sequence[Any]], ends: Sequence[Any], written: bool = True, **more: Any
) -> EdgeTable:
    """From each side's distinct names, and edges as places among them. A vertex may have no edge."""
    labels, places = zip(
        *(
            encode(text_column(listed), True) if written else sorted_labels(listed, side)
            for side, listed in enumerate(names)
        ),
        strict=True,
    )
    return declared_table(labels, [places[side][np.asarray(ends[side], np.int64)] for side in (0, 1)], **more)


def is_blank(column: Any, written: bool = True) -> Array:
    if written and is_text(column):
        return np.asarray(pc.fill_null(pc.equal(pc.utf8_trim_whitespace(column), ""), True))
    return np.asarray(pc.is_null(column, nan_is_null=True))
