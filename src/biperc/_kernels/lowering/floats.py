"""The machine code of `_kernels/floats.py`."""

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from biperc._kernels.bits import LANES
from biperc._kernels.lowering.lanes import lanes_type
from biperc._kernels.lowering.vectors import I64, element, tagged

_I32 = ir.IntType(32)
_WIDE = ir.VectorType(ir.FloatType(), LANES)
_lanes = lanes_type("FloatLanes", _WIDE, {operator.add: "fadd", operator.iadd: "fadd", operator.mul: "fmul"})


def _place(context: Any, builder: Any, vector: Any, args: Any) -> Any:
    if vector.kind != "Float32s":
        raise TypeError(f"float lanes need a Float32s, not a {vector.kind}")
    return builder.bitcast(
        element(context, builder, vector, args[0], args[1], I64(LANES)), _WIDE.as_pointer()
    )


def _picked(builder: Any, lanes: Any, places: Any) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.VectorType(_I32, len(places))(list(places)))


@intrinsic
def load_floats(_typer: Any, vector: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        return tagged(builder, builder.load(_place(context, builder, vector, args), align=4), vector.family)

    return _lanes(vector, types.int64), generate


@intrinsic
def store_floats(_typer: Any, vector: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        tagged(
            builder, builder.store(args[2], _place(context, builder, vector, args), align=4), vector.family
        )
        return context.get_dummy_value()

    return types.none(vector, types.int64, _lanes), generate


@intrinsic
def same_floats(_typer: Any, number: Any) -> Any:
    def generate(_context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        first = builder.insert_element(_WIDE(None), builder.fptrunc(args[0], ir.FloatType()), _I32(0))
        return _picked(builder, first, [0] * LANES)

    return _lanes(types.float64), generate


@intrinsic
def floats_sum(_typer: Any, lanes: Any) -> Any:
    def generate(_context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        rest = args[0]
        while half := rest.type.count // 2:
            rest = builder.fadd(*(_picked(builder, rest, range(first, first + half)) for first in (0, half)))
        return builder.fpext(builder.extract_element(rest, _I32(0)), ir.DoubleType())

    return types.float64(_lanes), generate


@intrinsic
def log_gamma(_typer: Any, number: Any) -> Any:
    """The C library's, as `math.lgamma` would call into Numba and make every run load it."""

    def generate(_context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, "lgamma"), args)

    return types.float64(types.float64), generate
