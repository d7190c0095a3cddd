"""The machine code of `_kernels/signals.py` and `_kernels/floats.py`."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from biperc._kernels.lowering.vectors import I64, element


@intrinsic
def stopped(_typer: Any, signal: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        flag = builder.load_atomic(element(context, builder, signal, args[0], I64(0)), "monotonic", 8)
        return builder.icmp_signed("!=", flag, I64(0))

    return types.boolean(signal), generate


@intrinsic
def advance(_typer: Any, signal: Any, amount: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        builder.atomic_rmw("add", element(context, builder, signal, args[0], I64(1)), args[1], "monotonic")
        return context.get_dummy_value()

    return types.none(signal, types.int64), generate


@intrinsic
def as_float(_typer: Any, word: Any) -> Any:
    return types.float64(types.int64), lambda _c, builder, _s, args: builder.bitcast(args[0], ir.DoubleType())


@intrinsic
def as_word(_typer: Any, number: Any) -> Any:
    return types.int64(types.float64), lambda _c, builder, _s, args: builder.bitcast(args[0], I64)


@intrinsic
def log_gamma(_typer: Any, number: Any) -> Any:
    """The C library's, as `math.lgamma` would call into Numba and make every run load it."""

    def generate(_context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, "lgamma"), args)

    return types.float64(types.float64), generate
