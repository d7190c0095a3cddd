"""Makes the next part of a file while the last one is written."""

import functools
import threading
from collections.abc import Callable, Iterable
from typing import TypeVar

from biperc._execution.threads import on_threads, thread_count
from biperc._execution.watch import Watch

Part = TypeVar("Part")


def write_behind(parts: Iterable[Part], write: Callable[[Part], object]) -> None:
    """Parts are made on this thread, where the job's limits apply. With a second one, that writes them."""
    if thread_count(None) == 1:
        for part in parts:
            write(part)
        return
    stream, maker = iter(parts), threading.current_thread()
    made = [next(stream, None)]

    def make_or_write(part: Part) -> None:
        if threading.current_thread() is maker:
            made.append(next(stream, None))
        else:
            write(part)

    while (ready := made.pop()) is not None:
        on_threads(functools.partial(make_or_write, ready), 2, Watch())
