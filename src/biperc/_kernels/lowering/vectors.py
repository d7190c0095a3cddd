"""The vectors of `_kernels/vectors.py`, as Numba types."""

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model

from biperc._kernels.cache import CHECKED
from biperc._kernels.records import ELEMENTS

I64 = ir.IntType(64)
ADDRESS = ir.IntType(8).as_pointer()
_FLOATS = {"Float32s": ir.FloatType(), "Float64s": ir.DoubleType()}


class _Sequence(types.IterableType):
    def __init__(self, kind: str) -> None:
        dtype = ELEMENTS[kind]
        self.kind, self.family, self.bits = kind, dtype.name, 8 * dtype.itemsize
        self.number = types.float64 if dtype.kind == "f" else types.int64  # What an element reads as.
        self.stored = _FLOATS.get(kind) or ir.IntType(self.bits)
        super().__init__(f"{type(self).__name__}{kind}")

    @property
    def iterator_type(self) -> "_Cursor":
        return _Cursor(Slice(self.kind))


class Vector(_Sequence):
    pass


class Slice(_Sequence):
    pass


class _Cursor(types.SimpleIteratorType):
    def __init__(self, items: Slice) -> None:
        self.items = items
        super().__init__(f"Cursor{items.kind}", items.number)


register_model(Vector)(models.OpaqueModel)


@register_model(Slice)
class _SliceModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("address", types.voidptr), ("length", types.int64)])


@register_model(_Cursor)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        members = [("items", kind.items), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, kind, members)


def tagged(builder: Any, access: Any, family: str) -> Any:
    """Tell LLVM that accesses of different families never overlap, so it can keep values in registers."""
    module = builder.module
    node = module.add_metadata([family, module.add_metadata(["biperc"]), I64(0)])
    access.set_metadata("tbaa", module.add_metadata([node, node, I64(0)]))
    return access


def slot(builder: Any, base: Any, index: int, kind: Any = I64) -> Any:
    return builder.bitcast(builder.gep(base, [I64(8 * index)], inbounds=True), kind.as_pointer())


def _parts(builder: Any, kind: Any, value: Any) -> tuple[Any, Any]:
    if isinstance(kind, Slice):
        return builder.extract_value(value, 0), builder.extract_value(value, 1)
    address = tagged(builder, builder.load(slot(builder, value, 0, ADDRESS)), "address")
    return address, tagged(builder, builder.load(slot(builder, value, 1)), "length")


def _check(context: Any, builder: Any, start: Any, stop: Any, length: Any) -> None:
    if CHECKED:
        outside = builder.or_(
            builder.icmp_unsigned(">", start, stop), builder.icmp_unsigned(">", stop, length)
        )
        with builder.if_then(outside, likely=False):
            context.call_conv.return_user_exc(builder, IndexError, (f"in {builder.function.name}",))


def element(context: Any, builder: Any, kind: Any, value: Any, index: Any, count: Any = None) -> Any:
    """The address of `count` elements (one by default) from `index` on."""
    address, length = _parts(builder, kind, value)
    _check(context, builder, index, builder.add(index, I64(1) if count is None else count), length)
    return builder.gep(builder.bitcast(address, kind.stored.as_pointer()), [index], inbounds=True)


def _read(context: Any, builder: Any, kind: Any, value: Any, index: Any) -> Any:
    loaded = tagged(builder, builder.load(element(context, builder, kind, value, index)), kind.family)
    return builder.fpext(loaded, ir.DoubleType()) if kind.kind in _FLOATS else builder.sext(loaded, I64)


def _write(builder: Any, kind: Any, address: Any, number: Any) -> None:
    narrow = builder.fptrunc if kind.kind in _FLOATS else builder.trunc
    tagged(builder, builder.store(narrow(number, kind.stored), address), kind.family)


def _slice(context: Any, builder: Any, kind: Any, value: Any, start: Any, stop: Any) -> Any:
    length = builder.sub(stop, start)
    address = builder.bitcast(element(context, builder, kind, value, start, length), ADDRESS)
    return cgutils.make_anonymous_struct(builder, [address, length])


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        if not isinstance(args[0], _Sequence):
            return None
        if isinstance(args[1], types.SliceType):
            return signature(Slice(args[0].kind), args[0], types.slice2_type)
        return signature(args[0].number, args[0], types.int64)


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        known = isinstance(args[0], _Sequence)
        return signature(types.none, args[0], types.int64, args[0].number) if known else None


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        return signature(types.int64, args[0]) if isinstance(args[0], _Sequence) else None


@lower_builtin(operator.getitem, _Sequence, types.Integer)
def _get_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return _read(context, builder, sig.args[0], *args)


@lower_builtin(operator.getitem, _Sequence, types.SliceType)
def _get_slice(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    bounds = context.make_helper(builder, sig.args[1], args[1])
    open_ended = builder.icmp_signed("==", bounds.stop, I64(2**63 - 1))
    stop = builder.select(open_ended, _parts(builder, sig.args[0], args[0])[1], bounds.stop)
    return _slice(context, builder, sig.args[0], args[0], bounds.start, stop)


@lower_builtin(operator.setitem, _Sequence, types.Integer, types.Number)
def _set_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    _write(builder, sig.args[0], element(context, builder, sig.args[0], args[0], args[1]), args[2])
    return context.get_dummy_value()


@lower_builtin(len, _Sequence)
def _length(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return _parts(builder, sig.args[0], args[0])[1]


@lower_builtin("getiter", _Sequence)
def _start(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    cursor = context.make_helper(builder, sig.return_type)
    cursor.items = cgutils.make_anonymous_struct(builder, _parts(builder, sig.args[0], args[0]))
    cursor.index = cgutils.alloca_once_value(builder, I64(0))
    return cursor._getvalue()


@lower_builtin("iternext", _Cursor)
@iternext_impl(RefType.UNTRACKED)
def _advance(context: Any, builder: Any, sig: Any, args: Any, result: Any) -> None:
    cursor = context.make_helper(builder, sig.args[0], args[0])
    index = builder.load(cursor.index)
    more = builder.icmp_signed("<", index, builder.extract_value(cursor.items, 1))
    result.set_valid(more)
    with builder.if_then(more):
        result.yield_(_read(context, builder, sig.args[0].items, cursor.items, index))
        builder.store(builder.add(index, I64(1), flags=["nsw"]), cursor.index)


def _grow_function(module: Any) -> Any:
    """grow(vector, capacity, element size): true if the memory was to be had."""
    name = "biperc_grow"
    if name in module.globals:
        return module.globals[name]
    function = ir.Function(module, ir.FunctionType(ir.IntType(1), [ADDRESS, I64, I64]), name)
    function.linkage = "linkonce_odr"
    function.attributes.add("noinline")
    function.attributes.add("cold")
    vector, capacity, size = function.args
    builder = ir.IRBuilder(function.append_basic_block())
    reallocate = cgutils.get_or_insert_function(
        module, ir.FunctionType(ADDRESS, [ADDRESS, I64]), "PyMem_RawRealloc"
    )
    old = builder.load(slot(builder, vector, 0, ADDRESS))
    borrowed = builder.icmp_signed("==", builder.load(slot(builder, vector, 2)), I64(0))
    new = builder.call(
        reallocate, [builder.select(borrowed, ADDRESS(None), old), builder.mul(capacity, size)]
    )
    with builder.if_then(cgutils.is_null(builder, new)):
        builder.ret(cgutils.false_bit)
    with builder.if_then(borrowed):
        length = builder.load(slot(builder, vector, 1))
        kept = builder.select(builder.icmp_signed("<", length, capacity), length, capacity)
        cgutils.raw_memcpy(builder, new, old, kept, size)
    builder.store(new, slot(builder, vector, 0, ADDRESS))
    builder.store(capacity, slot(builder, vector, 2))
    builder.ret(cgutils.true_bit)
    return function


def _resize(context: Any, builder: Any, kind: Any, vector: Any, length: Any) -> None:
    capacity = tagged(builder, builder.load(slot(builder, vector, 2)), "capacity")
    with builder.if_then(builder.icmp_signed(">", length, capacity), likely=False):
        wanted = builder.add(builder.add(length, builder.ashr(length, I64(1))), I64(16))
        grown = builder.call(_grow_function(builder.module), [vector, wanted, I64(kind.bits // 8)])
        with builder.if_then(builder.not_(grown), likely=False):
            context.call_conv.return_user_exc(builder, MemoryError, ())
    tagged(builder, builder.store(length, slot(builder, vector, 1)), "length")


@intrinsic
def resize(_typer: Any, vector: Any, length: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        _resize(context, builder, vector, *args)
        return cgutils.make_anonymous_struct(builder, _parts(builder, vector, args[0]))

    return Slice(vector.kind)(vector, types.int64), generate


@intrinsic
def push(_typer: Any, vector: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        length = _parts(builder, vector, args[0])[1]
        _resize(context, builder, vector, args[0], builder.add(length, I64(1)))
        _write(builder, vector, element(context, builder, vector, args[0], length), args[1])
        return context.get_dummy_value()

    return types.none(vector, vector.number), generate


@intrinsic
def fill(_typer: Any, sequence: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        with cgutils.for_range(builder, _parts(builder, sequence, args[0])[1]) as loop:
            _write(builder, sequence, element(context, builder, sequence, args[0], loop.index), args[1])
        return args[0]

    return sequence(sequence, sequence.number), generate


@intrinsic
def extend(_typer: Any, vector: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        start, count = _parts(builder, vector, args[0])[1], _parts(builder, source, args[1])[1]
        _resize(context, builder, vector, args[0], builder.add(start, count))
        with cgutils.for_range(builder, count) as loop:
            target = element(context, builder, vector, args[0], builder.add(start, loop.index))
            _write(builder, vector, target, _read(context, builder, source, args[1], loop.index))
        return context.get_dummy_value()

    return types.none(vector, source), generate
