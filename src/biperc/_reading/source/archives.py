"""Lists the files of a zip or a tar."""

import contextlib
import io
import tarfile
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from biperc._errors import quoted
from biperc._reading.reading import Reading
from biperc._reading.source.packing import decompressed, deeper, is_tar, refuse_damage
from biperc._reading.source.streams import BLOCK, File, Source, Stream, check_expansion, check_size

MOST_MEMBERS = 10_000


def _in_memory(source: Source) -> Source:
    """For an archive that must be read out of order, and does not lie on a disk as it is."""
    data = source.whole()
    file = replace(source.file, size=len(data), open=partial(io.BytesIO, data), path=None, once=False)
    stream = Stream(file.open(), partial(refuse_damage, source.reading))
    return replace(source, file=file, stream=stream, stored=stream)


def _members(source: Source, entries: Sequence[tuple[str, int, Callable[[], Any]]]) -> list[File]:
    """From each one's name, size and way to open it."""
    if len(entries) > MOST_MEMBERS:
        source.reading.fail(
            f"it holds more than {MOST_MEMBERS:,} files, which is the limit. Unpack it, and give the folder."
        )
    layers = deeper(source.file, source.reading)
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
            self._stream = decompressed(self._file, self._reading, self._closing).stream
        while self._stream.read(min(offset - self._stream.position, BLOCK)):
            pass
        return Stream(self._stream, partial(refuse_damage, self._reading), size)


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


def opened_archive(file: File, source: Source) -> Source | list[File]:
    """Its files; or itself, if it is a zip that holds one document. `source` is the `file` decompressed."""
    try:
        return _from_tar(file, source) if is_tar(source) else _from_zip(source)
    except Exception as error:
        refuse_damage(source.reading, error)
        raise
