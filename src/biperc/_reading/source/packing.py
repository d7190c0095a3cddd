"""Takes compression off a file."""

import contextlib
import importlib
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from biperc._errors import BipercError, quoted
from biperc._reading.reading import Reading
from biperc._reading.source.streams import (
    File,
    Source,
    Stream,
    refuse_unreadable,
)
from biperc._system.late import pa

MOST_LAYERS = 4
_SUFFIXES = dict.fromkeys((".gz", ".bz2", ".xz", ".zst", ".zstd"), "")
_SUFFIXES |= dict.fromkeys((".tgz", ".tbz2", ".txz"), ".tar")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSIONS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    # It may open with a skippable frame, as pzstd writes them.
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}


def _decompressor(kind: str, stream: Stream) -> Any:
    if kind == "zstd":
        return pa.CompressedInputStream(pa.PythonFile(stream, "r"), "zstd")
    return importlib.import_module("lzma" if kind == "xz" else kind).open(stream)


def unpacked_name(name: str) -> str:
    suffix = PurePosixPath(name).suffix
    return name.removesuffix(suffix) + _SUFFIXES[suffix.lower()] if suffix.lower() in _SUFFIXES else name


def refuse_damage(reading: Reading, error: Exception) -> None:
    import lzma
    import tarfile
    import zipfile
    import zlib

    of_formats = zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError
    if isinstance(error, (OSError, EOFError, ValueError, RuntimeError, *of_formats)) and not isinstance(
        error, BipercError
    ):
        reading.fail(f"the archive is cut off or damaged ({quoted(error, 90)}). Download or create it again.")


def _refuse(file: File, reading: Reading, error: Exception) -> None:
    if file.layers:
        refuse_damage(reading, error)
    elif isinstance(error, OSError | ValueError) and not isinstance(error, BipercError):
        refuse_unreadable(error, file.path or file.shown, reading)


def deeper(file: File, reading: Reading) -> int:
    if file.layers == MOST_LAYERS:
        reading.fail(
            f"it is packed more than {MOST_LAYERS} layers deep, which is the limit. Unpack it first."
        )
    return file.layers + 1


def decompressed(file: File, reading: Reading, closing: contextlib.ExitStack) -> Source:
    try:
        raw = closing.enter_context(contextlib.closing(file.open()))
    except Exception as error:
        _refuse(file, reading, error)
        raise
    stream = Stream(raw, partial(_refuse, file, reading))
    if file.path:
        stream.rewind()
    source = Source(file, file.base, stream, reading, stream, closing)
    while kinds := [kind for kind, magic in _COMPRESSIONS.items() if re.match(magic, stream.start)]:
        reading.note(kinds[0])
        stream = Stream(_decompressor(kinds[0], stream), partial(refuse_damage, reading))
        inner = replace(source.file, layers=deeper(source.file, reading))
        source = replace(source, file=inner, name=unpacked_name(source.name), stream=stream)
    return source


def is_tar(source: Source) -> bool:
    start = source.stream.start
    return start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257] and not start.startswith(_ZIP)


@contextlib.contextmanager
def unpacked(file: File, reading: Reading) -> Iterator[Source | list[File]]:
    """Its content; or if it is an archive, its files."""
    with contextlib.ExitStack() as closing:
        source = decompressed(file, reading, closing)
        if source.stream.start.startswith(_ZIP) or is_tar(source):
            from biperc._reading.source.archives import opened_archive

            yield opened_archive(file, source)
        else:
            yield source


def whole_file(file: File, reading: Reading) -> bytes:
    """Of a file that goes with a graph's own, such as a list of names."""
    with contextlib.ExitStack() as closing:
        return decompressed(file, replace(reading, name=file.shown, notes={}), closing).whole()
