"""Lets a front end hear that a kernel has to be compiled. The library itself prints nothing."""

from collections.abc import Callable

compile_listeners: list[Callable[[], None]] = []


def announce_compiling() -> None:
    for listener in compile_listeners:
        listener()
