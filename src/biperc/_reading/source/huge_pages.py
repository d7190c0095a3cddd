"""Reads a large file into huge pages. Most of an ordinary read's time goes on faulting in small ones."""

import ctypes
import mmap
from io import BufferedReader

_WORTH_IT = 1 << 22  # Bytes.


def _unfilled(size: int) -> tuple[bytes, memoryview]:
    """New bytes, and a view to fill them through, as Python's C API allows before they are shared."""
    kind = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_ssize_t)
    data = kind(("PyBytes_FromStringAndSize", ctypes.pythonapi))(None, size)
    address = ctypes.cast(data, ctypes.c_void_p).value or 0
    skipped = -address % mmap.PAGESIZE
    # This is only advice, so a refusal changes nothing.
    ctypes.CDLL(None).madvise(
        ctypes.c_void_p(address + skipped), ctypes.c_size_t(size - skipped), mmap.MADV_HUGEPAGE
    )
    return data, memoryview((ctypes.c_char * size).from_address(address))


def read_whole(file: BufferedReader, size: int) -> bytes:
    """`size` is what the file is expected to hold."""
    if size >= _WORTH_IT and hasattr(mmap, "MADV_HUGEPAGE"):
        data, view = _unfilled(size)
        if file.readinto(view) == size and not file.read(1):
            return data
        file.seek(0)
    return file.read()
