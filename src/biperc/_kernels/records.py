"""Named, mutable state that Python and kernels share.

Subclass `Record` and annotate its fields as `int`, `float`, `Int8s`, `Int32s`, `Int64s` or another
record. A kernel receives one pointer, so grouping state costs nothing: Numba's named tuples are passed
array by array, and its structrefs count references at each use. Python owns the record and frees
whatever its vectors grew to.
"""

import ctypes
import inspect
from typing import Any, ClassVar

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numpy.typing import NDArray

from biperc._kernels.vectors import ADDRESS, I64, Vector, slot, tagged

_BITS = {"Int8s": 8, "Int32s": 32, "Int64s": 64}
_DTYPES = {kind: np.dtype(f"int{bits}") for kind, bits in _BITS.items()}
_VECTORS = {bits: Vector(bits) for bits in _BITS.values()}
_CLASSES: dict[str, type["Record"]] = {}

_free = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)(("PyMem_RawFree", ctypes.pythonapi))


class _RecordType(types.Type):
    def field(self, name: str) -> tuple[int, Any]:
        index, kind = _CLASSES[self.name]._layout[name]
        if kind in _BITS:
            return index, _VECTORS[_BITS[kind]]
        return index, {"int": types.int64, "float": types.float64}.get(kind) or _RecordType(kind)


class _Memory:
    """Shows a vector's elements to NumPy, and frees them with the last array if it is their owner."""

    def __init__(self, address: int, length: int, bits: int, owner: bool) -> None:
        self._release = (lambda free=_free: free(address)) if owner else None
        self.__array_interface__ = {
            "shape": (length,),
            "typestr": _DTYPES[f"Int{bits}s"].str,
            "data": (address, False),
            "version": 3,
        }

    def __del__(self) -> None:
        if self._release:
            self._release()


_Vector = ctypes.c_int64 * 3


def _address_of(array: NDArray[Any]) -> int:
    if array.flags.writeable and array.size:  # Several times quicker than `array.ctypes`.
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    return array.ctypes.data


class Argument:
    """A NumPy array on its way into a kernel, where it is a vector."""

    def __init__(self, array: NDArray[Any]) -> None:
        if array.ndim != 1 or array.dtype.kind not in "ib" or not array.flags.c_contiguous:
            raise TypeError("kernels take contiguous vectors of signed integers")
        self._array = array
        self._slots = _Vector(_address_of(array), len(array), 0)
        self._address = ctypes.addressof(self._slots)
        self._numba_type_ = _VECTORS[8 * array.itemsize]


class _Field:
    def __init__(self, name: str, index: int, kind: str) -> None:
        self.name, self.index, self.kind = name, index, kind

    def __get__(self, record: "Record", _owner: type) -> Any:
        slots = record._slots
        if self.kind == "int":
            return slots[self.index]
        if self.kind == "float":
            return ctypes.c_double.from_buffer(slots, 8 * self.index).value
        if self.kind not in _BITS:
            return record._held[self.name]
        return record._array(self.name, owner=False).copy()

    def __set__(self, record: "Record", value: Any) -> None:
        slots, index = record._slots, self.index
        if self.kind == "int":
            slots[index] = int(value)
        elif self.kind == "float":
            ctypes.c_double.from_buffer(slots, 8 * index).value = value
        elif self.kind in _BITS:
            if slots[index + 2]:
                _free(slots[index])
            array = record._held[self.name] = np.ascontiguousarray(value, _DTYPES[self.kind])
            slots[index : index + 3] = [_address_of(array), len(array), 0]
        else:
            record._held[self.name] = value
            slots[index] = value._address


class Record:
    """Numbers start at 0 and vectors empty. An array that is assigned is borrowed; one read is a copy."""

    _layout: ClassVar[dict[str, tuple[int, str]]]
    _vector_slots: ClassVar[list[int]]
    _block: ClassVar[Any]
    _numba_type_: ClassVar[_RecordType]

    def __init_subclass__(cls) -> None:
        # Field kinds are read by name, so a record's module needs `from __future__ import annotations`.
        cls._layout, size = {}, 0
        for name, kind in inspect.get_annotations(cls).items():
            cls._layout[name] = (size, kind)
            setattr(cls, name, _Field(name, size, kind))
            size += 3 if kind in _BITS else 1
        cls._vector_slots = [index for index, kind in cls._layout.values() if kind in _BITS]
        cls._block = ctypes.c_int64 * (size + 8)  # The padding keeps threads off each other's cache lines.
        cls._numba_type_ = _RecordType(cls.__name__)
        if _CLASSES.setdefault(cls.__name__, cls).__module__ != cls.__module__:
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

    def _array(self, name: str, owner: bool) -> NDArray[Any]:
        index, kind = self._layout[name]
        address, length, capacity = self._slots[index : index + 3]
        if capacity:
            return np.asarray(_Memory(address, length, _BITS[kind], owner))
        return self._held[name][:length] if name in self._held else np.empty(0, _DTYPES[kind])

    def take(self, name: str) -> NDArray[Any]:
        """Move a vector out without copying it. The record is left with an empty one."""
        array = self._array(name, owner=True)
        index = self._layout[name][0]
        self._slots[index : index + 3] = [0, 0, 0]
        self._held.pop(name, None)
        return array

    def point(self, name: str, other: "Record") -> None:
        """Refer to a record that is kept alive elsewhere, without making a reference cycle."""
        self._slots[self._layout[name][0]] = other._address


register_model(_RecordType)(models.OpaqueModel)


@unbox(_RecordType)
@unbox(Vector)
def _unbox(_kind: Any, value: Any, boxer: Any) -> NativeValue:
    number = boxer.pyapi.object_getattr_string(value, "_address")
    address = boxer.pyapi.long_as_voidptr(number)
    boxer.pyapi.decref(number)
    return NativeValue(address)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> Any:
        return record.field(name)[1] if name in _CLASSES[record.name]._layout else None


def _storage(kind: Any) -> Any:
    return {types.int64: I64, types.float64: ir.DoubleType()}.get(kind, ADDRESS)


@lower_getattr_generic(_RecordType)
def _get_field(_context: Any, builder: Any, record: _RecordType, value: Any, name: str) -> Any:
    index, kind = record.field(name)
    if isinstance(kind, Vector):
        return builder.gep(value, [I64(8 * index)], inbounds=True)
    return tagged(builder, builder.load(slot(builder, value, index, _storage(kind))), f"{record}.{name}")


@lower_setattr_generic(_RecordType)
def _set_field(context: Any, builder: Any, sig: Any, args: Any, name: str) -> None:
    record = sig.args[0]
    index, kind = record.field(name)
    if isinstance(kind, Vector):
        raise TypeError(f"{record}.{name} is a vector: resize or fill it")
    value = context.cast(builder, args[1], sig.args[1], kind)
    tagged(builder, builder.store(value, slot(builder, args[0], index, _storage(kind))), f"{record}.{name}")
