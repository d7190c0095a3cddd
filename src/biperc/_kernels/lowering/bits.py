"""The machine code of `_kernels/bits.py`.

Lanes are LLVM vectors, which it lowers to whatever the
processor has. Only bit extraction (BMI2) and vector compress (AVX2, AVX-512) need forms of their own; the
portable ones are used where those are missing, or with BIPERC_PORTABLE=1.
"""

import operator
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from biperc._kernels.bits import LANES
from biperc._kernels.cache import PORTABLE
from biperc._kernels.lowering.lanes import lanes_type
from biperc._kernels.lowering.vectors import ADDRESS, I64, element, tagged

_SLOW_EXTRACTORS = ("bdver4", "znver1", "znver2")  # Their instruction takes up to 300 cycles.
_I32 = ir.IntType(32)
_WIDE = ir.VectorType(I64, LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)
_lanes = lanes_type(
    "Lanes", _WIDE, {operator.add: "add", operator.and_: "and_", operator.or_: "or_", operator.xor: "xor"}
)
_word = types.int64


def _has(context: Any, feature: str) -> bool:
    return not PORTABLE and f"+{feature}" in context.codegen().magic_tuple()[2].split(",")


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def _plain(signature: Any, build: Callable[..., Any]) -> Any:
    return signature, lambda _context, builder, _sig, args: build(builder, *args)


def _spread(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_WIDE(None), word, _I32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_I32, LANES)(None))


def _as_bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), I64)


def _lanes_at(context: Any, builder: Any, kind: Any, vector: Any, index: Any) -> Any:
    return builder.bitcast(element(context, builder, kind, vector, index, I64(LANES)), _WIDE.as_pointer())


@intrinsic
def popcount(_typer: Any, word: Any) -> Any:
    return _plain(_word(_word), lambda builder, x: builder.ctpop(x))


@intrinsic
def lowest_bit(_typer: Any, word: Any) -> Any:
    return _plain(_word(_word), lambda builder, x: builder.cttz(x, cgutils.false_bit))


@intrinsic
def highest_bit(_typer: Any, word: Any) -> Any:
    return _plain(_word(_word), lambda builder, x: builder.sub(I64(63), builder.ctlz(x, cgutils.false_bit)))


@intrinsic
def shift_down(_typer: Any, word: Any, places: Any) -> Any:
    return _plain(_word(_word, _word), lambda builder, x, n: builder.lshr(x, n))


@intrinsic
def bits_below(_typer: Any, count: Any) -> Any:
    def build(builder: Any, count: Any) -> Any:
        places = _call(builder, "llvm.smax.i64", I64, count, I64(0))
        some = builder.not_(builder.shl(I64(-1), builder.and_(places, I64(63))))
        return builder.select(builder.icmp_signed(">", places, I64(63)), I64(-1), some)

    return _plain(_word(_word), build)


def _extracted_by_shifts(builder: Any, word: Any, mask: Any) -> Any:
    """Each bit moves down by the number of gaps below it, one binary digit of that number at a time.

    Most steps depend on the mask alone, so LLVM lifts them out of a loop over words, and vectorises the rest.
    """
    word, gaps = builder.and_(word, mask), builder.shl(builder.not_(mask), I64(1))
    for digit in range(6):
        odd = gaps
        for span in range(6):
            odd = builder.xor(odd, builder.shl(odd, I64(1 << span)))
        moving = builder.and_(odd, mask)
        word, mask = (
            builder.or_(builder.xor(whole, part), builder.lshr(part, I64(1 << digit)))
            for whole, part in ((word, builder.and_(word, moving)), (mask, moving))
        )
        gaps = builder.and_(gaps, builder.not_(odd))
    return word


@intrinsic
def extract_bits(_typer: Any, word: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        if _has(context, "bmi2") and context.codegen().magic_tuple()[1] not in _SLOW_EXTRACTORS:
            return _call(builder, "llvm.x86.bmi.pext.64", I64, *args)
        return _extracted_by_shifts(builder, *args)

    return _word(_word, _word), generate


@intrinsic
def load_lanes(_typer: Any, vector: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        return tagged(builder, builder.load(_lanes_at(context, builder, vector, *args), align=8), "int64")

    return _lanes(vector, _word), generate


def _halves(builder: Any, lanes: Any) -> list[Any]:
    return [
        builder.shuffle_vector(lanes, lanes, ir.VectorType(_I32, 4)([*range(at, at + 4)])) for at in (0, 4)
    ]


def _shuffles(module: Any) -> Any:
    """For each choice among four words, the halves of the chosen ones."""
    name, row = "biperc_shuffles", ir.VectorType(_I32, 8)
    if name not in module.globals:
        chosen = ([half for half in range(8) if bits >> (half // 2) & 1] for bits in range(16))
        table = ir.GlobalVariable(module, ir.ArrayType(row, 16), name)
        table.initializer = ir.ArrayType(row, 16)([row((halves + [0] * 8)[:8]) for halves in chosen])
        table.global_constant, table.linkage = True, "linkonce_odr"
    return module.globals[name]


def _store_by_shuffles(builder: Any, target: Any, lanes: Any, chosen: Any) -> None:
    place, row = builder.bitcast(target, I64.as_pointer()), ir.VectorType(_I32, 8)
    for half in _halves(builder, lanes):
        bits, chosen = builder.and_(chosen, I64(15)), builder.lshr(chosen, I64(4))
        order = builder.load(builder.gep(_shuffles(builder.module), [I64(0), bits]))
        packed = _call(builder, "llvm.x86.avx2.permd", row, builder.bitcast(half, row), order)
        tagged(builder, builder.store(packed, builder.bitcast(place, row.as_pointer()), align=8), "int64")
        place = builder.gep(place, [builder.ctpop(bits)])


@intrinsic
def store_chosen(_typer: Any, vector: Any, index: Any, lanes: Any, chosen: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        target = _lanes_at(context, builder, vector, args[0], args[1])
        flags = builder.bitcast(builder.trunc(args[3], ir.IntType(LANES)), _FLAGS)
        if _has(context, "avx512f"):
            # Compressing in a register and then storing is far quicker on AMD than the store form.
            packed = _call(builder, "llvm.x86.avx512.mask.compress.v8i64", _WIDE, args[2], args[2], flags)
            tagged(builder, builder.store(packed, target, align=8), "int64")
        elif _has(context, "avx2"):
            _store_by_shuffles(builder, target, args[2], args[3])
        else:
            place = builder.bitcast(target, I64.as_pointer())
            for lane in map(_I32, range(LANES)):
                tagged(builder, builder.store(builder.extract_element(args[2], lane), place), "int64")
                place = builder.gep(place, [builder.zext(builder.extract_element(flags, lane), I64)])
        return context.get_dummy_value()

    return types.none(vector, _word, _lanes, _word), generate


@intrinsic
def clear_lanes(_typer: Any, vector: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        tagged(
            builder, builder.store(_WIDE(None), _lanes_at(context, builder, vector, *args), align=8), "int64"
        )
        return context.get_dummy_value()

    return types.none(vector, _word), generate


@intrinsic
def lanes_and(_typer: Any, lanes: Any, word: Any) -> Any:
    return _plain(_lanes(_lanes, _word), lambda builder, x, y: builder.and_(x, _spread(builder, y)))


@intrinsic
def same_lanes(_typer: Any, word: Any) -> Any:
    return _plain(_lanes(_word), _spread)


@intrinsic
def lanes_popcount(_typer: Any, lanes: Any) -> Any:
    return _plain(_lanes(_lanes), lambda builder, x: _call(builder, "llvm.ctpop.v8i64", _WIDE, x))


@intrinsic
def lanes_at_least(_typer: Any, lanes: Any, least: Any) -> Any:
    def build(builder: Any, values: Any, bound: Any) -> Any:
        return _as_bits(builder, builder.icmp_signed(">=", values, _spread(builder, bound)))

    return _plain(_word(_lanes, _word), build)


@intrinsic
def lanes_numbered(_typer: Any, lanes: Any, first: Any) -> Any:
    def build(builder: Any, values: Any, start: Any) -> Any:
        numbers = builder.add(_spread(builder, start), _WIDE(list(range(LANES))))
        return builder.or_(values, builder.shl(numbers, _WIDE([32] * LANES)))

    return _plain(_lanes(_lanes, _word), build)


def _compared(relation: str, vector: Any) -> Any:
    """One bit for each of 64 elements."""
    bits = vector.bits

    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        kind = ir.VectorType(ir.IntType(bits), 64)
        address = builder.bitcast(
            element(context, builder, vector, args[0], args[1], I64(64)), kind.as_pointer()
        )
        first = builder.insert_element(kind(None), builder.trunc(args[2], kind.element), _I32(0))
        bound = builder.shuffle_vector(first, first, ir.VectorType(_I32, 64)(None))
        values = tagged(builder, builder.load(address, align=bits // 8), f"int{bits}")
        return builder.bitcast(builder.icmp_signed(relation, values, bound), I64)

    return _word(vector, _word, _word), generate


@intrinsic
def counts_at_least(_typer: Any, counts: Any, index: Any, least: Any) -> Any:
    return _compared(">=", counts)


@intrinsic
def load_word(_typer: Any, text: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        address = builder.bitcast(element(context, builder, text, args[0], args[1], I64(8)), I64.as_pointer())
        word = tagged(builder, builder.load(address, align=1), "int8")
        return word if sys.byteorder == "little" else builder.bswap(word)

    return _word(text, _word), generate


@intrinsic
def store_word(_typer: Any, text: Any, index: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        address = builder.bitcast(element(context, builder, text, args[0], args[1], I64(8)), I64.as_pointer())
        word = args[2] if sys.byteorder == "little" else builder.bswap(args[2])
        tagged(builder, builder.store(word, address, align=1), "int8")
        return context.get_dummy_value()

    return types.none(text, _word, _word), generate


@intrinsic
def prefetch(_typer: Any, vector: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        address = builder.bitcast(element(context, builder, vector, args[0], args[1], I64(0)), ADDRESS)
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _I32(0), _I32(3), _I32(1))
        return context.get_dummy_value()

    return types.none(vector, _word), generate
