"""Named, mutable state that Python and kernels share.

Subclass `Record` and annotate its fields as `int`, `float`, a vector of `vectors.py` or another
record. A kernel receives one pointer, so grouping state costs nothing: Numba's named tuples are passed
array by array, and its structrefs count references at each use. Python owns the record and frees
whatever its vectors grew to.
"""

import ctypes
import inspect
from typing import Any, ClassVar

import numpy as np

from biperc._arrays import Array

ELEMENTS = {
    f"{name.title()}s": np.dtype(name) for name in ("int8", "int16", "int32", "int64", "float32", "float64")
}
_KINDS = {dtype: kind for kind, dtype in ELEMENTS.items()} | {np.dtype(bool): "Int8s"}
CLASSES: dict[str, type["Record"]] = {}

_free = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)(("PyMem_RawFree", ctypes.pythonapi))


class _Memory:
    """Shows a vector's elements to NumPy, and frees them with the last array if it is their owner."""

    def __init__(self, address: int, length: int, dtype: np.dtype[Any], owner: bool) -> None:
        self._release = (lambda free=_free: free(address)) if owner else None
        self.__array_interface__ = {
            "shape": (length,),
            "typestr": dtype.str,
            "data": (address, False),
            "version": 3,
        }

    def __del__(self) -> None:
        if self._release:
            self._release()


_Vector = ctypes.c_int64 * 3


def _address_of(array: Array) -> int:
    if array.flags.writeable and array.size:  # Several times quicker than `array.ctypes`.
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    return array.ctypes.data


def as_vector(array: Array) -> tuple[str, Any]:
    """A NumPy array on its way into a kernel: the kind of vector that it is there, and its slots."""
    if array.ndim != 1 or array.dtype not in _KINDS or not array.flags.c_contiguous:
        raise TypeError("kernels take contiguous vectors of signed integers or floats")
    return _KINDS[array.dtype], _Vector(_address_of(array), len(array), 0)


class _Field:
    def __init__(self, name: str, index: int, kind: str) -> None:
        self.name, self.index, self.kind = name, index, kind

    def __get__(self, record: "Record", _owner: type) -> Any:
        slots = record._slots
        if self.kind == "int":
            return slots[self.index]
        if self.kind == "float":
            return ctypes.c_double.from_buffer(slots, 8 * self.index).value
        if self.kind not in ELEMENTS:
            return record._held[self.name]
        return record._array(self.name, owner=False).copy()

    def __set__(self, record: "Record", value: Any) -> None:
        slots, index = record._slots, self.index
        if self.kind == "int":
            slots[index] = int(value)
        elif self.kind == "float":
            ctypes.c_double.from_buffer(slots, 8 * index).value = value
        elif self.kind in ELEMENTS:
            if slots[index + 2]:
                _free(slots[index])
            array = record._held[self.name] = np.ascontiguousarray(value, ELEMENTS[self.kind])
            slots[index : index + 3] = [_address_of(array), len(array), 0]
        else:
            record._held[self.name] = value
            slots[index] = value._address


class Record:
    """Numbers start at 0 and vectors empty. An array that is assigned is borrowed; one read is a copy."""

    _layout: ClassVar[dict[str, tuple[int, str]]]
    _vector_slots: ClassVar[list[int]]
    _block: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        # Field kinds are read by name, so a record's module needs `from __future__ import annotations`.
        cls._layout, size = {}, 0
        for name, kind in inspect.get_annotations(cls).items():
            cls._layout[name] = (size, kind)
            setattr(cls, name, _Field(name, size, kind))
            size += 3 if kind in ELEMENTS else 1
        cls._vector_slots = [index for index, kind in cls._layout.values() if kind in ELEMENTS]
        cls._block = ctypes.c_int64 * (size + 8)  # The padding keeps threads off each other's cache lines.
        if CLASSES.setdefault(cls.__name__, cls).__module__ != cls.__module__:
            raise TypeError(f"two records are named {cls.__name__}")

    def __init__(self, **values: Any) -> None:
        self._slots = self._block()
        self._address = ctypes.addressof(self._slots)
        self._held: dict[str, Any] = {}
        for name, value in values.items():
            type(self).__dict__[name].__set__(self, value)

    def __del__(self, free: Any = _free) -> None:
        for index in self._vector_slots:
            if self._slots[index + 2]:
                free(self._slots[index])

    def _array(self, name: str, owner: bool) -> Array:
        index, kind = self._layout[name]
        address, length, capacity = self._slots[index : index + 3]
        if capacity:
            return np.asarray(_Memory(address, length, ELEMENTS[kind], owner))
        return self._held[name][:length] if name in self._held else np.empty(0, ELEMENTS[kind])

    def take(self, name: str) -> Array:
        """Move a vector out without copying it. The record is left with an empty one."""
        array = self._array(name, owner=True)
        index = self._layout[name][0]
        self._slots[index : index + 3] = [0, 0, 0]
        self._held.pop(name, None)
        return array

    def point(self, name: str, other: "Record") -> None:
        """Refer to a record that is kept alive elsewhere, without making a reference cycle."""
        self._slots[self._layout[name][0]] = other._address
