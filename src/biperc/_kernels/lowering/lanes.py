"""Numba types for LLVM's vectors."""

from collections.abc import Callable
from typing import Any

from numba.core import types
from numba.extending import lower_builtin, models, register_model, type_callable


def lanes_type(name: str, vector: Any, instructions: dict[Callable[..., Any], str]) -> Any:
    """`instructions` names the builder's method for each of Python's operators."""
    kind = type(name, (types.Type,), {"__module__": __name__})
    globals()[name], lanes = kind, kind(name)  # Numba pickles types by name.

    @register_model(kind)
    class Model(models.PrimitiveModel):
        def __init__(self, manager: Any, described: Any) -> None:
            super().__init__(manager, described, vector)

    def typer(first: Any, second: Any) -> Any:
        return lanes if first == second == lanes else None

    for operation, instruction in instructions.items():
        type_callable(operation)(lambda _context: typer)
        lower_builtin(operation, kind, kind)(
            lambda _context, builder, _sig, args, method=instruction: getattr(builder, method)(*args)
        )
    return lanes
