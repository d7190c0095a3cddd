"""Pipes, devices and open descriptors. They are written where they stand, and never replaced."""

import contextlib
import errno
import io
import os
import re
import select
import stat
import sys
from pathlib import Path
from typing import Any, BinaryIO

StrPath = str | os.PathLike[str]

STANDARD_OUTPUT = 1
_DESCRIPTORS = re.compile(r"/dev/fd|/proc/(\d+)(/task/\d+)?/fd")
_MOST_LINKS = 40


class Forward(io.RawIOBase):
    """Writes to a raw file, and only forward: a writer that went back would damage what is appended."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._raw.isatty()

    def fileno(self) -> int:
        return self._raw.fileno()

    def write(self, data: Any) -> int:
        try:
            # Another program may have left the descriptor non-blocking.
            while (written := self._raw.write(data)) is None:
                select.select([], [self._raw], [])
        except OSError as error:
            if sys.platform == "win32" and error.errno == errno.EINVAL:  # Its word for a closed pipe.
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise
        return written

    def close(self) -> None:
        super().close()
        self._raw.close()


def _named_descriptor(path: StrPath) -> tuple[int, int] | None:
    """The process and descriptor behind a name such as /dev/stdout, whatever file is open there."""
    place = Path(path).absolute()
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(place.parent)
        if (match := _DESCRIPTORS.fullmatch(folder)) and place.name.isdecimal():
            # A container's /proc may count processes differently from getpid().
            ours = match[1] is None or os.path.realpath("/proc/self") == f"/proc/{match[1]}"
            return os.getpid() if ours else -1, int(place.name)
        if not place.is_symlink():
            break
        place = Path(folder) / place.readlink()
    return None


def our_descriptor(path: StrPath) -> int | None:
    named = _named_descriptor(path)
    return named[1] if named and named[0] == os.getpid() else None


def is_stream(path: StrPath) -> bool:
    if _named_descriptor(path):
        return True
    with contextlib.suppress(OSError):
        mode = Path(path).stat().st_mode
        return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))
    return False


def check_stream(path: StrPath) -> None:
    """Raise `OSError` if it cannot be written. It is not opened, as that would end a pipe's reader."""
    descriptor = our_descriptor(path)
    if descriptor is None:
        Path(path).stat()
        if not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return
    import fcntl

    if descriptor >= 2**31 or fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "it is not open for writing")


def open_stream(place: StrPath | int) -> BinaryIO:
    descriptor = place if isinstance(place, int) else our_descriptor(place)
    if descriptor is None:
        return io.BufferedWriter(Forward(io.FileIO(place, "a")))
    for printed in (sys.stdout, sys.stderr):  # What Python still holds comes first.
        with contextlib.suppress(AttributeError, OSError, ValueError):
            printed.flush()
    # Unlike `FileIO`, `open` knows that a console on Windows takes letters and not bytes.
    return io.BufferedWriter(Forward(open(os.dup(descriptor), "wb", 0)))  # noqa: PTH123
