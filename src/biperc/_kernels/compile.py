"""The three decorators that make kernels.

`kernel` marks what Python calls, `step` what kernels call, and `inline` a step too small to be worth
a call. None of them counts references or holds the GIL: all memory belongs to records (`records.py`).
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba.core import codegen, compiler, types
from numba.core.registry import CPUDispatcher

from biperc._kernels.cache import KernelCache
from biperc._kernels.records import Argument

Function = TypeVar("Function", bound=Callable[..., Any])

_WHOLE = (bool, np.integer, np.bool_)
_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Unbuilt(codegen.JITCodeLibrary):
    """A step's code is optimised once, inside its kernel, not again at each level of the call tree."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def add_ir_module(self, module: Any) -> None:
        # Keeping steps apart compiles sooner, and lets a profiler name them.
        for function in module.functions:
            if function.blocks and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _StepCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.library = _Unbuilt(state.targetctx.codegen(), function.__qualname__)
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        compiled = super().compile_extra(function)._replace(entry_point=object())
        state.targetctx.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
        return compiled


class _Step(CPUDispatcher):
    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled  # There is nothing for Python to call.

    def _make_finalizer(self) -> Callable[[], None]:
        return lambda: None

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Otherwise each constant argument would compile the step once more.
        return super().get_call_template(tuple(types.unliteral(arg) for arg in args), kws)


def step(function: Function) -> Function:
    options = {**_OPTIONS, "forceinline": False}
    return cast(Function, _Step(function, targetoptions=options, pipeline_class=_StepCompiler))


def inline(function: Function) -> Function:
    options = {**_OPTIONS, "forceinline": True}
    return cast(Function, _Step(function, targetoptions=options, pipeline_class=_StepCompiler))


def _lowered(value: Any) -> Any:
    """Fix types at the border, as each new one would compile the kernel again."""
    if isinstance(value, np.ndarray):
        return Argument(value)
    return int(value) if isinstance(value, _WHOLE) else value


def kernel(function: Function) -> Function:
    @functools.cache
    def dispatcher() -> CPUDispatcher:
        entry = CPUDispatcher(function, targetoptions={**_OPTIONS, "nogil": True})
        if function.__module__.startswith("biperc."):
            entry._cache = KernelCache(function)
        return entry

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return dispatcher()(*map(_lowered, arguments))

    call.dispatcher = dispatcher  # type: ignore[attr-defined]
    return cast(Function, call)
