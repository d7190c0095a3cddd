"""Compiles several kernels at once. Numba compiles one at a time, so each further core gets a process.

A job says which kernels it is sure to need. That costs nothing until one of them is missing from the cache.
"""

import contextlib
import importlib
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from biperc._execution.memory import counting
from biperc._execution.notices import announce_compiling
from biperc._execution.processes import can_start_python, start_serving
from biperc._execution.threads import on_threads, thread_count
from biperc._execution.watch import Stopped, Watch, check_running

Names = Mapping[str, str]
"""Kernels by their modules under `biperc`, with blanks between those of one module."""

_WORK_A_PROCESS = 20_000  # Bytes of bytecode that take about twice as long as starting Numba.
_MEMORY_A_PROCESS = 450 << 20  # Bytes. A process that compiles half of the kernels grows to about this.
_NEARLY = 0.9
_expected: list[tuple[Watch, tuple[Names, ...]]] = []
_turn = threading.Lock()


@contextlib.contextmanager
def expecting(watch: Watch, *groups: Names) -> Iterator[None]:
    _expected.append(entry := (watch, groups))
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):
            _expected.remove(entry)


def compile_expected() -> None:
    """For a kernel that is missing from the cache, before it is compiled alone."""
    with _turn:
        entries, _expected[:] = list(_expected), []
        for watch in dict.fromkeys(job for job, _ in entries):
            groups = (names for job, listed in entries if job is watch for names in listed)
            with contextlib.suppress(Stopped):  # The job that was stopped need not be the caller's.
                compile_together([kernel for names in groups for kernel in named(names)], watch)
    check_running()


def named(names: Names) -> list[Any]:
    modules = {module: importlib.import_module(f"biperc.{module}") for module in names}
    return [getattr(modules[module], name) for module, words in names.items() for name in words.split()]


@contextlib.contextmanager
def _helper() -> Iterator[Callable[[Any], None]]:
    """Gives a function that has another process put a kernel in the cache."""
    process = start_serving(__name__)

    def compile_there(kernel: Any) -> None:
        process.stdin.write(f"{kernel.__module__} {kernel.__name__}\n".encode())
        if not process.stdout.readline():
            raise ChildProcessError

    with process, counting(process.pid):
        try:
            yield compile_there
        finally:
            process.kill()


def serve() -> None:
    for line in sys.stdin:
        module, name = line.split()
        getattr(importlib.import_module(module), name).compile()
        print(flush=True)


def compile_together(kernels: list[Any], watch: Watch) -> int:
    """Returns how many were missing. One that a helper fails at is left for its first call."""
    sizes = {kernel: kernel.size() for kernel in kernels if kernel.is_missing()}
    waiting, total = iter(sorted(sizes, key=lambda kernel: -sizes[kernel])), sum(sizes.values())
    caller, done = threading.get_ident(), dict.fromkeys(sizes, 0.0)
    begun: list[Any] = []

    def work_through(compile_one: Callable[[Any], None]) -> None:
        compiled = 0
        for kernel in waiting:
            watch.check()
            begun.append(kernel)
            compile_one(kernel)
            done[kernel], compiled = sizes[kernel], compiled + sizes[kernel]
            for other in begun:  # A large one that is in hand elsewhere has got about as far.
                done[other] = max(done[other], min(compiled, _NEARLY * sizes[other]))
            watch.aside = "compiling", sum(done.values()) / total

    def work() -> None:
        if threading.get_ident() == caller:
            work_through(lambda kernel: kernel.compile())
        elif can_start_python():
            with contextlib.suppress(OSError), _helper() as compile_there:
                work_through(compile_there)

    if sizes:
        announce_compiling(is_kept=True)
        watch.aside = "compiling", 0.0
        # Beyond the largest kernel's share, more processes would only wait for it.
        useful = -(-total // max(*sizes.values(), _WORK_A_PROCESS))
        affordable = max(1, watch.spare_memory() // _MEMORY_A_PROCESS)
        try:
            on_threads(work, min(watch.threads or thread_count(None), useful, affordable), watch)
        finally:
            watch.aside = None
    return len(sizes)
