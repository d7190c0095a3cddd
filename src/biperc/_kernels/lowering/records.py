"""The records of `_kernels/records.py`, as Numba types."""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from biperc._kernels.lowering.vectors import ADDRESS, I64, Vector, slot, tagged
from biperc._kernels.records import CLASSES, ELEMENTS


def type_of(kind: str) -> Any:
    """A field's or an argument's type, from its name."""
    if kind in ELEMENTS:
        return Vector(kind)
    return {"int": types.int64, "float": types.float64}.get(kind) or _RecordType(kind)


class _RecordType(types.Type):
    def field(self, name: str) -> tuple[int, Any]:
        index, kind = CLASSES[self.name]._layout[name]
        return index, type_of(kind)


register_model(_RecordType)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> Any:
        return record.field(name)[1] if name in CLASSES[record.name]._layout else None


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
