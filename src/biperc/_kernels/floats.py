"""Vectors hold integers, so a float travels as the word with the same bits: pass `array.view(np.int64)`."""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from biperc._kernels.vectors import I64


@intrinsic
def as_float(_typer: Any, word: Any) -> Any:
    return types.float64(types.int64), lambda _c, builder, _s, args: builder.bitcast(args[0], ir.DoubleType())


@intrinsic
def as_word(_typer: Any, number: Any) -> Any:
    return types.int64(types.float64), lambda _c, builder, _s, args: builder.bitcast(args[0], I64)
