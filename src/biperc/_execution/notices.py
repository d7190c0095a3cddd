"""Lets a front end hear what a person would want to know of a run. The library itself prints nothing."""

import threading
import time
from collections.abc import Callable

listeners: list[Callable[[str], None]] = []
"""Each hears every notice, but only the first time that the process gives it."""

_COMPILING = "Compiling for this machine, which takes up to half a minute."
_NOT_KEPT = (
    "Warning: the compiled code cannot be kept, so the next run will compile too. Make room on the disk, or "
    "set BIPERC_CACHE_DIR to a folder that can be written."
)
_told: set[str] = set()
_telling = threading.Lock()
_last_start = [-1.0]


def tell(text: str) -> None:
    with _telling:
        if text not in _told:
            _told.add(text)
            for listener in listeners:
                listener(text)


def announce_compiling(is_kept: bool) -> None:
    _last_start[0] = time.perf_counter()
    if is_kept:
        tell(f"{_COMPILING} Later runs reuse what is compiled.")
    else:
        tell(_COMPILING)
        announce_not_kept()


def announce_not_kept() -> None:
    tell(_NOT_KEPT)


def compiled_code_is_kept() -> bool:
    return _NOT_KEPT not in _told


def compiled_since(moment: float) -> bool:
    return _last_start[0] >= moment
