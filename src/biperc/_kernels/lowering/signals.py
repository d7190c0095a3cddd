"""The machine code of `_kernels/signals.py`."""

from typing import Any

from numba.core import types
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
