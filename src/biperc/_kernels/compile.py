"""The three decorators that make kernels.

`kernel` marks what Python calls, `step` what kernels call, and `inline` a step too small to be worth
a call. None of them counts references or holds the GIL: all memory belongs to records (`records.py`).
Numba is imported only to compile, so steps and primitives are stand-ins until it asks for their types.
"""

import functools
import inspect
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from biperc._execution.notices import announce_compiling
from biperc._kernels.ahead import compile_expected
from biperc._kernels.cache import KernelCache, cache_folder
from biperc._kernels.machine_code import MachineCode, load
from biperc._kernels.records import Record, as_vector

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiler() -> Any:
    from biperc._kernels.lowering import compiler

    return compiler


class _Step:
    def __init__(self, function: Callable[..., Any], inlined: bool) -> None:
        self.function, self._inlined = function, inlined

    @functools.cached_property
    def _numba_type_(self) -> Any:
        self._dispatcher = _compiler().new_step(self.function, self._inlined)  # Its type holds it weakly.
        return self._dispatcher._numba_type_


class _Primitive:
    def __init__(self, module: str, name: str) -> None:
        self._place = module, name

    @functools.cached_property
    def _numba_type_(self) -> Any:
        return _compiler().primitive_type(*self._place)


def primitive(module: str, name: str) -> Any:
    """What a module of `lowering` writes in LLVM's own terms."""
    return _Primitive(module, name)


def step(function: Function) -> Function:
    return cast(Function, _Step(function, False))


def inline(function: Function) -> Function:
    return cast(Function, _Step(function, True))


def _lowered(value: Any) -> tuple[str, Any]:
    """An argument's kind, as a record's field would name it, and what is passed."""
    if isinstance(value, np.ndarray):
        return as_vector(value)
    if isinstance(value, Record):
        return type(value).__name__, value._address
    if isinstance(value, float):
        return "float", value
    if not (isinstance(value, int | np.integer | np.bool_) and -(2**63) <= int(value) < 2**63):
        raise TypeError(f"kernels cannot take {value!r}")
    return "int", int(value)


def _kind_of(annotation: Any) -> str:
    name = getattr(annotation, "__metadata__", [getattr(annotation, "__name__", annotation)])[0]
    return "int" if name == "bool" else name


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._loading = function, threading.Lock()
        self.loaded: dict[tuple[str, ...], Callable[..., Any]] = {}  # By the kinds of its arguments.

    def __call__(self, *arguments: Any) -> Any:
        kinds, values = zip(*map(_lowered, arguments), strict=True)
        return (self.loaded.get(kinds) or self._load(kinds))(*values)

    def _load(self, kinds: tuple[str, ...]) -> Callable[..., Any]:
        with self._loading:
            if kinds not in self.loaded:
                if (code := KernelCache(self._function, kinds).load()) is None:
                    compile_expected()
                self.loaded[kinds] = load(code or self.compile(kinds), kinds)
        return self.loaded[kinds]

    def declared_kinds(self) -> tuple[str, ...]:
        parameters = inspect.signature(self._function).parameters.values()
        return tuple(_kind_of(parameter.annotation) for parameter in parameters)

    def compile(self, kinds: tuple[str, ...] | None = None) -> MachineCode:
        """Unless the cache has it."""
        cache = KernelCache(self._function, kinds := kinds or self.declared_kinds())
        if (code := cache.load()) is None:
            announce_compiling(is_kept=cache_folder() is not None)
            cache.save(code := _compiler().compile_kernel(self._function, kinds))
        return code

    def is_missing(self) -> bool:
        """From a cache that could keep it."""
        return cache_folder() is not None and not KernelCache(self._function, self.declared_kinds()).load()

    def size(self) -> int:
        """Its bytecode with that of all its steps, which the time to compile it follows."""
        functions = [self._function]
        for function in functions:
            called = map(function.__globals__.get, function.__code__.co_names)
            functions += [s.function for s in called if isinstance(s, _Step) and s.function not in functions]
        return sum(len(function.__code__.co_code) for function in functions)


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function))
