"""Files wherever they lie, and their bytes as streams that are read once, within the limits on size."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NoReturn

from biperc._execution.memory import default_memory_limit, format_size
from biperc._reading.reading import Reading

# Larger blocks are no quicker. A file of up to this size is judged on rows from all over it.
BLOCK = 1 << 25
_START = 512  # Bytes that show a format.
_NEAR = 1 << 16
_MOST_EXPANSION = 300
_ALWAYS_ALLOWED = 1 << 28


def check_expansion(size: int, packed: int | None, reading: Reading) -> None:
    if packed is not None and size > max(_ALWAYS_ALLOWED, _MOST_EXPANSION * packed):
        reading.fail(
            f"it expands more than {_MOST_EXPANSION} times, which is the limit. "
            "If it is a real graph, unpack it first."
        )


def check_size(size: int, packed: int | None, reading: Reading) -> None:
    """Of something that is held in memory whole."""
    check_expansion(size, packed, reading)
    if size > _ALWAYS_ALLOWED and size > (most := default_memory_limit() // 3):
        reading.fail(
            f"it is larger than {format_size(most)}, a third of the free memory, which is the limit for "
            "what must be held whole. Save it as a table of edges in CSV or Parquet, or use a larger machine."
        )


@dataclass(frozen=True)
class File:
    """On a disk, in an archive or in a pipe."""

    name: str  # Inside its folder or archive, with / between folders.
    shown: str  # In messages.
    size: int  # 0 if it is not known.
    open: Callable[[], Any]
    path: Path | None = None  # If it lies on a disk.
    once: bool = False  # Whether it can be opened only once.
    layers: int = 0  # Of packing around it.
    beside: Mapping[str, "File"] = field(default_factory=dict)  # The others of its folder, by their names.
    partition: Mapping[str, str | None] = field(default_factory=dict)  # Columns that its folders give.
    is_tenx: bool = False  # Whether it is the matrix of a 10x Genomics folder.

    @property
    def base(self) -> str:
        return PurePosixPath(self.name).name


class Stream(io.RawIOBase):
    """It shows its first bytes before they are read, and counts those that have been."""

    def __init__(self, raw: Any, refuse: Callable[[Exception], None], length: int | None = None) -> None:
        """`refuse` words what goes wrong in `raw`. Of that, only `length` bytes belong to this stream."""
        self._raw, self._refuse, self._left = raw, refuse, length
        self.position = 0
        self.start = self._waiting = self._take(_START)

    def rewind(self) -> None:
        """For a file on a disk, before any read. Joining its first bytes to the rest would copy a block."""
        self._raw.seek(0)
        self._waiting = b""

    def to_a_line_end(self, size: int) -> int:
        """Likewise: so many bytes, and more up to a line's end if one is near. That spares another copy."""
        self._raw.seek(self.position + size)
        size += self._raw.read(_NEAR).find(b"\n") + 1
        self._raw.seek(self.position)
        return size

    def _take(self, size: int) -> bytes:
        parts, wanted = list[bytes](), size if self._left is None else min(size, self._left)
        try:
            while wanted and (part := self._raw.read(wanted)):
                parts.append(part)
                wanted -= len(part)
            if wanted and self._left is not None:
                raise EOFError("its end is missing")
        except Exception as error:
            self._refuse(error)
            raise
        if self._left is not None:
            self._left -= sum(map(len, parts))
        return b"".join(parts)

    def readable(self) -> bool:
        return True

    def read(self, size: int = BLOCK) -> bytes:
        """Fewer bytes than `size` only at the end."""
        data, self._waiting = self._waiting[:size], self._waiting[size:]
        data += self._take(size - len(data))
        self.position += len(data)
        return data


@dataclass
class Source:
    """A file with its packing taken off."""

    file: File
    name: str  # Without its folders, and without the suffix of any compression.
    stream: Stream
    reading: Reading
    stored: Stream  # The bytes before they are unpacked.
    closing: ExitStack  # It ends when the file has been read.
    zip_kind: str | None = None  # Workbooks, SciPy matrices and saved results are zip files too.

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def path(self) -> Path | None:
        """Where these very bytes lie on a disk."""
        return self.file.path if self.stream is self.stored else None

    def blocks(self) -> Iterator[tuple[bytes, bool]]:
        """Each with whether it is the last."""
        while True:
            block = self.stream.read(size := self.stream.to_a_line_end(BLOCK) if self.path else BLOCK)
            if self.stream is not self.stored:
                check_expansion(self.stream.position, self.file.size or self.stored.position, self.reading)
            self.reading.advance(self.stored.position / self.file.size if self.file.size else None)
            yield block, len(block) < size
            if len(block) < size:
                return

    def whole(self) -> bytes:
        check_size(self.file.size, None, self.reading)
        return held_whole((block for block, _ in self.blocks()), self.reading)


def held_whole(blocks: Iterator[bytes], reading: Reading) -> bytes:
    out = io.BytesIO()
    for block in blocks:
        out.write(block)
        check_size(out.tell(), None, reading)
    return out.getvalue()


def refuse_unreadable(error: Exception, path: object, reading: Reading) -> NoReturn:
    # Windows allows neither mark in a name, so there the error is of an invalid argument.
    absent = isinstance(error, FileNotFoundError) or getattr(error, "errno", None) == errno.EINVAL
    if absent and any(mark in str(path) for mark in "*?"):
        reading.fail("no file matches this pattern. Check the path.")
    if isinstance(error, FileNotFoundError):
        reading.fail(
            f"there is no such file{'' if str(path) == reading.name else f' as {path}'}. Check the path."
        )
    if isinstance(path, Path) and os.path.isdir(path):  # noqa: PTH112  (it never raises)
        reading.fail("it is a folder. Give the graph's file.")
    reading.fail(
        f"it cannot be read ({getattr(error, 'strerror', error)}). Check the file and its permissions."
    )


def file_at(path: Path, name: str, shown: str) -> File:
    """A file that is missing or locked is refused when it is opened."""
    is_plain = os.path.isfile(path)  # noqa: PTH113  (it never raises)
    size = path.stat().st_size if is_plain else 0
    return File(name, shown, size, partial(path.open, "rb"), path if is_plain else None, once=not is_plain)


def piped_file(place: Any, reading: Reading) -> File:
    """`place` is "-" for standard input, or an open file."""
    if place != "-":
        content = place.read()
        data = content.encode() if isinstance(content, str) else bytes(content)
        return File(reading.name, reading.name, len(data), partial(io.BytesIO, data))
    if sys.stdin is None or sys.stdin.isatty():
        reading.fail("nothing is piped in. Pipe a graph in, or give its file.")
    return File("", reading.name, 0, lambda: _LeftOpen(sys.stdin.buffer), once=True)


class _LeftOpen:
    def __init__(self, stream: Any) -> None:
        self.read = stream.read

    def close(self) -> None:
        pass


def read_bytes(path: Path, reading: Reading) -> bytes:
    try:
        with path.open("rb") as file:
            if path.is_file():
                check_size(path.stat().st_size, None, reading)
                return file.read()
            first = file.read(BLOCK)
            if not first.strip(b"\0"):
                return first  # It may be an endless device.
            return first + held_whole(iter(partial(file.read, BLOCK), b""), reading)
    except (OSError, ValueError) as error:
        refuse_unreadable(error, path, reading)
