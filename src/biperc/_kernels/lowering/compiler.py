"""Compiles steps and kernels. Neither has a wrapper for Python, or counts references."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from numba.core import codegen, compiler, config, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.imputils import lower_constant
from numba.core.registry import CPUDispatcher, cpu_target
from numba.extending import models, register_model

from biperc._kernels.lowering import bits, floats, signals, vectors
from biperc._kernels.lowering.records import type_of
from biperc._kernels.machine_code import MachineCode

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_RESULTS = {types.none: "none", types.boolean: "bool", types.int64: "int"}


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


class _KernelCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        compiled = super().compile_extra(function)._replace(entry_point=object())
        state.targetctx.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
        return compiled


class _StepCompiler(_KernelCompiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unbuilt(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _StepType(types.Dispatcher):
    """Numba would write a step's address in this process into its callers, for the optimiser to remove."""


register_model(_StepType)(models.OpaqueModel)
lower_constant(_StepType)(lambda context, *_: context.get_dummy_value())


class _StepDispatcher(CPUDispatcher):
    @property
    def _numba_type_(self) -> Any:
        return _StepType(self)

    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled  # There is nothing for Python to call.

    def _make_finalizer(self) -> Callable[[], None]:
        return lambda: None

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Otherwise each constant argument would compile the step once more.
        return super().get_call_template(tuple(types.unliteral(arg) for arg in args), kws)


def new_step(function: Callable[..., Any], inlined: bool) -> CPUDispatcher:
    return _StepDispatcher(
        function, targetoptions={**_OPTIONS, "forceinline": inlined}, pipeline_class=_StepCompiler
    )


def primitive_type(module: str, name: str) -> Any:
    home = {"bits": bits, "floats": floats, "signals": signals, "vectors": vectors}[module]
    return cpu_target.typing_context.resolve_value_type(getattr(home, name))


@contextlib.contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is for debugging a program's own functions. Kernels cannot run as plain Python."""
    with global_compiler_lock:
        config.reload_config()  # Otherwise the compiler might, and so bring the setting back.
        disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0
        try:
            yield
        finally:
            config.DISABLE_JIT = disabled


def compile_kernel(function: Callable[..., Any], kinds: tuple[str, ...]) -> MachineCode:
    entry, signature = (
        _StepDispatcher(function, targetoptions=_OPTIONS, pipeline_class=_KernelCompiler),
        tuple(map(type_of, kinds)),
    )
    with _jit_enabled():
        entry.compile(signature)
        compiled = entry.overloads[signature]
        library = compiled.library
        library._ensure_finalized()
    if library.has_dynamic_globals:
        raise TypeError(f"{function.__qualname__} refers to an object of this process")
    module = library._final_module
    needs = [symbol.name for symbol in (*module.functions, *module.global_variables) if symbol.is_declaration]
    result = _RESULTS[types.unliteral(compiled.signature.return_type)]
    return MachineCode(library._get_compiled_object(), compiled.fndesc.llvm_func_name, needs, result)
