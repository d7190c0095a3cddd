"""Lets a front end hear that a kernel has to be compiled. The library itself prints nothing."""

import itertools
import time
from collections.abc import Callable

compile_listeners: list[Callable[[], None]] = []
"""Each hears of a process's first compilation."""

_compilations = itertools.count()
_last_start = [-1.0]


def announce_compiling() -> None:
    _last_start[0] = time.perf_counter()
    if next(_compilations) == 0:
        for listener in compile_listeners:
            listener()


def compiled_since(moment: float) -> bool:
    return _last_start[0] >= moment
