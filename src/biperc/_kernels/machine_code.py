"""Loads and calls a compiled kernel with LLVM alone, which starts far sooner than Numba.

A kernel has Numba's native form: it takes places for its result and for an exception, and returns a status.
"""

import ctypes
import pickle
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from llvmlite import binding as llvm

_ARGUMENTS: dict[str, Any] = {"int": ctypes.c_int64, "float": ctypes.c_double}
_Places = ctypes.c_int64 * 2
_loading = threading.Lock()


class MachineCode(NamedTuple):
    body: bytes  # An object file.
    symbol: str
    needs: list[str]  # The functions of others that it calls, and LLVM's intrinsics.
    result: str  # none, bool or int.


class _Raised(ctypes.Structure):
    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int32))


@cache
def processor() -> tuple[str, ...]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


@cache
def _engine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


@cache
def _libraries() -> list[ctypes.CDLL]:
    """Python's and C's. A process on Windows may hold older C libraries too, which LLVM could find first."""
    windows = sys.platform == "win32"
    return [ctypes.pythonapi, *map(ctypes.CDLL, ("ucrtbase",) if windows else (None,))]


@cache
def _provide(name: str) -> None:
    """Tell LLVM where a function is. It may turn one of its intrinsics into a call of the C function."""
    plain = name.split(".")[1] if name.startswith("llvm.") else name
    if functions := [getattr(library, plain) for library in _libraries() if hasattr(library, plain)]:
        llvm.add_symbol(plain, ctypes.cast(functions[0], ctypes.c_void_p).value)
    elif plain == name:  # One of Numba's helpers, as unoptimised code has.
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()


def _raise(address: int) -> None:
    raised = _Raised.from_address(address)
    kind, arguments, _ = pickle.loads(ctypes.string_at(raised.pickled, raised.size))
    raise kind(*arguments or ())


def load(code: MachineCode, kinds: tuple[str, ...]) -> Callable[..., Any]:
    """A function of numbers and addresses. It runs without the GIL."""
    for name in code.needs:
        _provide(name)
    with _loading:
        _engine().add_object_file(llvm.ObjectFileRef.from_data(code.body))
        address = _engine().get_function_address(code.symbol)
    arguments = [_ARGUMENTS.get(kind, ctypes.c_void_p) for kind in kinds]
    native = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, *arguments)(address)
    convert: Any = {"int": int, "bool": bool, "none": lambda _: None}[code.result]

    def call(*values: Any) -> Any:
        places = _Places()
        if native(places, ctypes.byref(places, 8), *values) > 0:
            _raise(places[1])
        return convert(places[0])

    return call
