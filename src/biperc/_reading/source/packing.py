"""Takes compression off a file, and lists the files of an archive."""

import bz2
import contextlib
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._reading.reading import Reading
from biperc._reading.source.streams import (
    BLOCK,
    File,
    Source,
    Stream,
    check_expansion,
    check_size,
    refuse_unreadable,
)

MOST_LAYERS = 4
MOST_MEMBERS = 10_000
_SUFFIXES = dict.fromkeys((".gz", ".bz2", ".xz", ".zst", ".zstd"), "")
_SUFFIXES |= dict.fromkeys((".tgz", ".tbz2", ".txz"), ".tar")
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    NotImplementedError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


def _open_zstd(stream: Stream) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(pa.PythonFile(stream, "r"), "zstd")


_COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    # It may open with a skippable frame, as pzstd writes them.
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _open_zstd),
}


def unpacked_name(name: str) -> str:
    suffix = PurePosixPath(name).suffix
    return name.removesuffix(suffix) + _SUFFIXES[suffix.lower()] if suffix.lower() in _SUFFIXES else name


def _refuse_damage(reading: Reading, error: Exception) -> None:
    if isinstance(error, _DAMAGE) and not isinstance(error, BipercError):
        reading.fail(f"the archive is cut off or damaged ({quoted(error, 90)}). Download or create it again.")


def _refuse(file: File, reading: Reading, error: Exception) -> None:
    if file.layers:
        _refuse_damage(reading, error)
    elif isinstance(error, OSError | ValueError) and not isinstance(error, BipercError):
        refuse_unreadable(error, file.path or file.shown, reading)


def _deeper(file: File, reading: Reading) -> int:
    if file.layers == MOST_LAYERS:
        reading.fail(
            f"it is packed more than {MOST_LAYERS} layers deep, which is the limit. Unpack it first."
        )
    return file.layers + 1


def _decompressed(file: File, reading: Reading, closing: contextlib.ExitStack) -> Source:
    try:
        raw = closing.enter_context(contextlib.closing(file.open()))
    except Exception as error:
        _refuse(file, reading, error)
        raise
    stream = Stream(raw, partial(_refuse, file, reading))
    source = Source(file, file.base, stream, reading, stream, closing)
    while kinds := [kind for kind, (magic, _) in _COMPRESSIONS.items() if re.match(magic, stream.start)]:
        reading.note(kinds[0])
        stream = Stream(_COMPRESSIONS[kinds[0]][1](stream), partial(_refuse_damage, reading))
        inner = replace(source.file, layers=_deeper(source.file, reading))
        source = replace(source, file=inner, name=unpacked_name(source.name), stream=stream)
    return source


def _in_memory(source: Source) -> Source:
    """For an archive that must be read out of order, and does not lie on a disk as it is."""
    data = source.whole()
    file = replace(source.file, size=len(data), open=partial(io.BytesIO, data), path=None, once=False)
    stream = Stream(file.open(), partial(_refuse_damage, source.reading))
    return replace(source, file=file, stream=stream, stored=stream)


def _members(source: Source, entries: Sequence[tuple[str, int, Callable[[], Any]]]) -> list[File]:
    """From each one's name, size and way to open it."""
    if len(entries) > MOST_MEMBERS:
        source.reading.fail(
            f"it holds more than {MOST_MEMBERS:,} files, which is the limit. Unpack it, and give the folder."
        )
    layers = _deeper(source.file, source.reading)
    return [
        File(name, f"{source.file.shown}, file {quoted(name)}", size, opener, layers=layers)
        for name, size, opener in entries
    ]


def _zip_kind(names: set[str]) -> str | None:
    if names & {"xl/workbook.xml", "xl/workbook.bin"} or {"mimetype", "content.xml"} <= names:
        return "excel"
    if "biperc.json" in names:
        return "biperc"
    return "npz" if names and all(name.endswith(".npy") for name in names) else None


def _from_zip(source: Source) -> Source | list[File]:
    packed, source = source.file.size, source if source.path else _in_memory(source)
    archive = zipfile.ZipFile(source.closing.enter_context(source.file.open()))
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    kind = _zip_kind({entry.filename for entry in entries})
    check = check_size if kind else check_expansion
    check(sum(entry.file_size for entry in entries), packed or source.file.size, source.reading)
    if kind:
        return replace(source, zip_kind=kind)
    entries.sort(key=lambda entry: entry.filename)
    return _members(source, [(one.filename, one.file_size, partial(archive.open, one)) for one in entries])


class _Tar:
    """Compressed data cannot be skipped, so its files are read in their order, in one pass if possible."""

    def __init__(self, file: File, reading: Reading, closing: contextlib.ExitStack) -> None:
        self._file, self._reading = file, replace(reading, notes={})
        self._closing = closing.enter_context(contextlib.ExitStack())
        self._stream: Stream | None = None

    def open(self, offset: int, size: int) -> Stream:
        if self._stream is None or self._stream.position > offset:
            self._closing.close()
            self._stream = _decompressed(self._file, self._reading, self._closing).stream
        while self._stream.read(min(offset - self._stream.position, BLOCK)):
            pass
        return Stream(self._stream, partial(_refuse_damage, self._reading), size)


def _from_tar(file: File, source: Source) -> list[File]:
    if file.once:
        source = _in_memory(source)
        file = source.file
    entries, members = [], _Tar(file, source.reading, source.closing)
    with tarfile.open(fileobj=source.stream, mode="r|", bufsize=1 << 18) as archive:
        for entry in archive:
            check_expansion(entry.offset_data + entry.size, file.size, source.reading)
            source.reading.advance(None)
            if entry.isfile() and not entry.issparse():
                entries.append((entry.name, entry.size, partial(members.open, entry.offset_data, entry.size)))
        if archive.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError("its end is missing")
    for _ in source.blocks():  # The compression's checksum comes last.
        pass
    return _members(source, entries)


@contextlib.contextmanager
def unpacked(file: File, reading: Reading) -> Iterator[Source | list[File]]:
    """Its content; or if it is an archive, its files."""
    with contextlib.ExitStack() as closing:
        found: Source | list[File]
        found = source = _decompressed(file, reading, closing)
        start = source.stream.start
        try:
            if start[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
                found = _from_zip(source)
            elif start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
                found = _from_tar(file, source)
        except Exception as error:
            _refuse_damage(reading, error)
            raise
        yield found


def whole_file(file: File, reading: Reading) -> bytes:
    """Of a file that goes with a graph's own, such as a list of names."""
    with contextlib.ExitStack() as closing:
        return _decompressed(file, replace(reading, name=file.shown, notes={}), closing).whole()
