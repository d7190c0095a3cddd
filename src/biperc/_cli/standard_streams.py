"""Makes standard output and error safe to print to. A failure is noted for the end, and never raised."""

import codecs
import io
import os
import sys
from typing import Any

from biperc._streams import Forward

_PLAIN = {"α": "alpha", "β": "beta", "×": "x", "−": "-", "─": "-", "━": "-", "…": "...", "·": "-"}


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


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Our own symbols become words where the terminal lacks them; other letters become their codes."""
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_PLAIN.get(own) or own.encode("unicode_escape").decode() for own in letters), error.end


def _fill_closed_descriptors() -> None:
    """Or the next file to be opened would get that number, and our notices with it."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            # It is opened the wrong way round, so that using it still fails.
            os.open(os.devnull, os.O_RDONLY if number else os.O_WRONLY)


def _guarded(stream: Any, number: int) -> io.TextIOWrapper:
    raw = io.FileIO(number, "w", closefd=False) if stream is None else stream.buffer
    return io.TextIOWrapper(
        io.BufferedWriter(_Patient(getattr(raw, "raw", raw))),
        getattr(stream, "encoding", "utf-8"),
        "biperc",
        line_buffering=True,
    )


def guard() -> None:
    _fill_closed_descriptors()
    codecs.register_error("biperc", _spell)
    sys.stdout, sys.stderr = _guarded(sys.stdout, 1), _guarded(sys.stderr, 2)


def lost_output() -> OSError | None:
    """Why something printed did not arrive. A reader that has left is no loss."""
    sys.stdout.flush()
    failure = getattr(getattr(sys.stdout.buffer, "raw", None), "failure", None)
    return None if isinstance(failure, BrokenPipeError) else failure
