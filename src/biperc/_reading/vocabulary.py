"""Numbers the labels of one side as its batches come, so that each batch can be let go."""

from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError
from biperc._model.building import sorted_labels
from biperc._model.graph import MOST_VERTICES
from biperc._reading.cells.nested import ID_MARK, told_apart
from biperc._reading.cells.table import is_text, text_column
from biperc._reading.cells.typed import as_labels, chained, plain_column
from biperc._reading.edge_table import Side
from biperc._reading.labels import WORTH_A_KERNEL, dictionary_of, in_label_order, is_blank
from biperc._reading.pile import in_slices
from biperc._system.late import pa, pc

_NULL = np.int32(-1)


def _own_values(column: Any) -> Side:
    """A program's floats and truths stay what they are, and a missing one is a gap."""
    gaps = is_blank(column, False)
    values, codes = np.unique(
        column.filter(pa.array(~gaps)).to_numpy(zero_copy_only=False), return_inverse=True
    )
    everyone = np.full(len(gaps), len(values), np.int32)
    everyone[~gaps] = codes
    return Side(pa.array([*range(len(values)), None], pa.int64()), everyone, values.tolist())


def _as_column(values: Any) -> Any:
    if not isinstance(values, np.ndarray):
        return values
    return text_column(list(map(str, values))) if values.dtype == object else pa.array(values)


class Vocabulary:
    """A code is a place among all the values that it has entered. A label may be entered more than once."""

    def __init__(self, written: bool, objects: list[Any] | None = None) -> None:
        self._written, self._objects = written, objects
        self._parts: list[Any] = []  # Arrow columns, or the labels that an input declares.
        self._size = self._rows = 0
        self._blanks, self._has_nulls = np.empty(0, np.int32), False
        self._interner: Any = None  # It knows the values from `_base` on.
        self._base = 0
        self.namesakes = 0  # How many were told apart by their ids.

    def _enter(self, values: Any) -> None:
        if not isinstance(values, np.ndarray):
            blanks = self._size + np.flatnonzero(is_blank(values, self._written))
            self._blanks = np.append(self._blanks, blanks)
        self._parts.append(values)
        self._size += len(values)
        if self._size > MOST_VERTICES:
            raise InputError(f"A side has more than {MOST_VERTICES:,} vertices, which is the limit.")

    def _adopted(self, side: Side) -> Array:
        base, self._interner, self._objects = self._size, None, side.objects or self._objects
        self._enter(side.values)
        codes = np.asarray(side.codes, np.int32)
        return codes + np.int32(base) if base else codes

    def _interned(self, column: Any, wanted: Array | None) -> Array:
        from biperc._kernels.interning import IntegerInterner, TextInterner

        kind = TextInterner if is_text(column) else IntegerInterner
        if not isinstance(self._interner, kind):
            self._interner, self._base = kind(), self._size
        values, codes = self._interner.number(chained([column]), wanted)
        self._enter(values)
        return codes + np.int32(self._base) if self._base else codes

    def number(self, column: Any, wanted: Array | None = None) -> Array:
        """The code of each cell. A row that is not `wanted` may get any."""
        if isinstance(column, Side):
            return self._adopted(column)
        if not self._written and self._objects is None and plain_column(column) is None:
            return self._adopted(_own_values(column))
        return self.number_text(column, wanted)

    def number_text(self, column: Any, wanted: Array | None = None) -> Array:
        """As `number`, but whatever the column holds is taken as text or as integers."""
        column = column if column.type == pa.string() else as_labels(column)
        self._rows += len(column)
        if self._rows <= WORTH_A_KERNEL:
            return self._adopted(Side(*dictionary_of(column)))
        if not column.null_count:
            return self._interned(column, wanted)
        self._has_nulls, valid = True, np.asarray(pc.is_valid(column))
        filled = pc.fill_null(column, "" if is_text(column) else 0)
        return np.where(valid, self._interned(filled, valid if wanted is None else valid & wanted), _NULL)

    def gaps(self, codes: Array) -> Array:
        """Which of them stand for an empty cell."""
        blanks = np.append(self._blanks, [_NULL] * self._has_nulls).astype(np.int32)
        return np.isin(codes, blanks) if len(blanks) else np.zeros(len(codes), bool)

    def one_code_a_value(self, codes: Array) -> Array:
        return codes if len(self._parts) == 1 else dictionary_of(chained(self._parts))[1].take(codes)

    def _in_use(self, codes: Array) -> Array:
        used = np.concatenate([np.full(len(part), isinstance(part, np.ndarray)) for part in self._parts])
        for some in in_slices(codes):
            used[some] = True
        return np.flatnonzero(used)

    def labelled(self, codes: Array, all_are_used: bool, side: int) -> Side:
        """The sorted labels, and places among them, which overwrite the codes. Then it is spent."""
        self._interner = None
        if len(self._parts) == 1 and isinstance(self._parts[0], np.ndarray):
            return Side(self._parts.pop(), codes)
        used = np.arange(self._size) if all_are_used else self._in_use(codes)
        values = chained(list(map(_as_column, self._parts)))
        values = values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()
        if is_text(values) and pc.any(pc.match_substring(values, ID_MARK)).as_py():
            texts, self.namesakes = told_apart(values.to_pylist())
            values = text_column(texts)
        values, self._parts = values if all_are_used else values.take(used), []
        places = np.zeros(self._size, np.int32)
        if self._objects is None:
            labels, places[used] = in_label_order(values, np.arange(len(used)), self._written)
        else:
            labels, places[used] = sorted_labels([self._objects[at] for at in values.to_pylist()], side)
        codes = codes if codes.flags.writeable else codes.copy()
        for some in in_slices(codes):
            some[:] = places.take(some)
        return Side(labels, codes)
