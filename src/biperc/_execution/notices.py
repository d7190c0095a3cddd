"""Lets a front end hear what a person would want to know of a run. The library itself prints nothing."""

import threading
import time
from collections.abc import Callable

listeners: list[Callable[[str], None]] = []
"""Each hears every notice, but only the first time that the process gives it."""

_COMPILING = "Compiling for this machine, which takes up to half a minute."
_told: set[str] = set()
_telling = threading.Lock()
_last_start = [-1.0]


def tell(text: str) -> None:
    with _telling:
        if text not in _told:
            _told.add(text)
            for listener in listeners:
                listener(text)


def announce_compiling() -> None:
    _last_start[0] = time.perf_counter()
    tell(f"{_COMPILING} Later runs reuse what is compiled.")


def compiled_since(moment: float) -> bool:
    return _last_start[0] >= moment
