"""Hands bytes to PyArrow safely.

Its threads let go of their input some time after a read returns. If Python owns that input and is already
shutting down, the process aborts. So Arrow either gets its own copy, or is waited for.
"""

import threading
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._system.late import pa

_PATIENCE_SECONDS = 2


def copied(data: bytes) -> Any:
    """For readers whose results may point into their input."""
    buffer = pa.allocate_buffer(len(data))
    memoryview(buffer).cast("B")[:] = data
    return buffer


def lend(data: bytes, start: int, read: Callable[[Any], Any]) -> Any:
    """What `read` makes of the bytes from `start` on. It must keep no part of them."""
    loan, returned = [np.frombuffer(data, np.uint8)[start:]], threading.Event()
    weakref.finalize(loan[0], returned.set)
    result = read(pa.py_buffer(loan.pop()))
    returned.wait(_PATIENCE_SECONDS)
    return result
