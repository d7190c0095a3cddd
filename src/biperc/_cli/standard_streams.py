"""Makes standard output and error safe to print to. A failure is noted for the end, and never raised."""

import io
import os
import sys
from typing import Any

from biperc._system.streams import Forward


class _Patient(Forward):
    """After a failure it drops what it is given."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        if self.failure is None:
            try:
                return super().write(data)
            except OSError as error:
                self.failure = error
        return len(data)


def _fill_closed_descriptors() -> None:
    """Or the next file to be opened would get that number, and our notices with it."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            # It is opened the wrong way round, so that using it still fails.
            os.open(os.devnull, os.O_RDONLY if number else os.O_WRONLY)


def _guarded(stream: Any, number: int) -> io.TextIOWrapper:
    """What is redirected is UTF-8, whatever the system's code page, so that every label arrives as it is."""
    raw = io.FileIO(number, "w", closefd=False) if stream is None else stream.buffer
    return io.TextIOWrapper(
        io.BufferedWriter(_Patient(getattr(raw, "raw", raw))),
        stream.encoding if stream and stream.isatty() else "utf-8",
        "backslashreplace",
        line_buffering=True,
    )


def guard() -> None:
    _fill_closed_descriptors()
    sys.stdout, sys.stderr = _guarded(sys.stdout, 1), _guarded(sys.stderr, 2)


def lost_output() -> OSError | None:
    """Why something printed did not arrive. A reader that has left is no loss."""
    sys.stdout.flush()
    failure = getattr(getattr(sys.stdout.buffer, "raw", None), "failure", None)
    return None if isinstance(failure, BrokenPipeError) else failure
