"""The three decorators that make kernels.

`kernel` marks what Python calls, `step` what kernels call, and `inline` a step too small to be worth
a call. None of them counts references or holds the GIL: all memory belongs to records (`records.py`).
Numba is imported only to compile, so steps and primitives are stand-ins until it asks for their types.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from biperc._execution.notices import announce_compiling
from biperc._kernels.cache import KernelCache
from biperc._kernels.machine_code import load
from biperc._kernels.records import Record, as_vector

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiler() -> Any:
    from biperc._kernels.lowering import compiler

    return compiler


class _Step:
    def __init__(self, function: Callable[..., Any], inlined: bool) -> None:
        self._function, self._inlined = function, inlined

    @functools.cached_property
    def _numba_type_(self) -> Any:
        self._dispatcher = _compiler().new_step(self._function, self._inlined)  # Its type holds it weakly.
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


def kernel(function: Function) -> Function:
    loaded: dict[tuple[str, ...], Callable[..., Any]] = {}
    loading = threading.Lock()

    def prepare(kinds: tuple[str, ...]) -> Callable[..., Any]:
        with loading:
            if kinds not in loaded:
                cache = KernelCache(function, kinds)
                if (code := cache.load()) is None:
                    announce_compiling()
                    cache.save(code := _compiler().compile_kernel(function, kinds))
                loaded[kinds] = load(code, kinds)
        return loaded[kinds]

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        kinds, values = zip(*map(_lowered, arguments), strict=True)
        return (loaded.get(kinds) or prepare(kinds))(*values)

    return cast(Function, call)
