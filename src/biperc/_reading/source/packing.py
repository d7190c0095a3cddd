"""Gets a graph's bytes out of a file, a stream, compression and archives."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from biperc._errors import BipercError, quoted
from biperc._execution.memory import default_memory_limit, format_size
from biperc._reading.reading import Reading
from biperc._system.flags import flag

MOST_LAYERS = 4
MOST_MEMBERS = 10_000
_MOST_EXPANSION = 300
_ALWAYS_ALLOWED = 1 << 28
_CHUNK = 1 << 24
_SUFFIXES = {
    ".gz": "",
    ".bz2": "",
    ".xz": "",
    ".zst": "",
    ".zstd": "",
    ".tgz": ".tar",
    ".tbz2": ".tar",
    ".txz": ".tar",
}
_COMPANION = re.compile(r"(readme|licen[sc]e|citation|meta\.|ent\.|rel\.|\.).*", re.IGNORECASE)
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


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    companions: dict[str, Callable[[], bytes]] = field(default_factory=dict)  # KONECT's files beside it.

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def _open_zstd(stream: IO[bytes]) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(pa.BufferReader(stream.read()), "zstd")


_COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    # It may open with a skippable frame, as pzstd writes them.
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _open_zstd),
}


def check_size(size: int, packed: int | None, reading: Reading) -> None:
    if size <= _ALWAYS_ALLOWED:
        return
    if packed is not None and size > _MOST_EXPANSION * packed:
        reading.fail(
            f"it expands more than {_MOST_EXPANSION} times, which is the limit. "
            "If it is a real graph, unpack it first."
        )
    if size > (most := default_memory_limit() // 3):
        reading.fail(
            f"it is larger than {format_size(most)}, a third of the free memory, which is the limit. "
            "Use a larger machine."
        )


def _drain(stream: Any, packed: int | None, reading: Reading) -> bytes:
    out = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if packed is None and not out.tell() and len(chunk) == _CHUNK and not chunk.strip(b"\0"):
            return chunk  # An endless device; it is refused as binary.
        out.write(chunk)
        check_size(out.tell(), packed, reading)
    return out.getvalue()


def read_bytes(path: Path, reading: Reading) -> bytes:
    try:
        with path.open("rb") as file:
            if not path.is_file():
                return _drain(file, None, reading)
            check_size(path.stat().st_size, None, reading)
            return file.read()
    except FileNotFoundError:
        reading.fail(
            f"there is no such file{'' if str(path) == reading.name else f' as {path}'}. Check the path."
        )
    except (OSError, ValueError) as error:
        if os.path.isdir(path):  # noqa: PTH112  (it never raises; Windows calls this a denied permission)
            reading.fail("it is a folder. Give the graph's file.")
        reading.fail(
            f"it cannot be read ({getattr(error, 'strerror', error)}). Check the file and its permissions."
        )


def _choose_member(members: dict[str, Callable[[], bytes]], reading: Reading) -> Source:
    reading.used.add("member")
    if len(members) > MOST_MEMBERS:
        reading.fail(
            f"it holds more than {MOST_MEMBERS:,} files, which is the limit. Unpack the graph's file."
        )
    paths = {name: PurePosixPath(name) for name in members if "__MACOSX" not in name}
    graphs = [name for name, path in paths.items() if not _COMPANION.fullmatch(path.name)]
    graphs = [name for name in graphs if paths[name].name.startswith("out.")] or graphs
    wanted = reading.options.member
    chosen = (
        graphs if wanted is None else [name for name, path in paths.items() if wanted in (name, path.name)]
    )
    if len(chosen) != 1:
        listed = ", ".join(map(quoted, graphs[:8])) or "nothing that looks like a graph"
        reading.fail(f"the archive holds {listed}. Name one file with {flag('--member')}.")
    reading.note(f"file {quoted(chosen[0])}")
    beside = {
        path.name: members[name] for name, path in paths.items() if path.parent == paths[chosen[0]].parent
    }
    return Source(paths[chosen[0]].name, members[chosen[0]](), beside)


def zip_kind(data: bytes, reading: Reading) -> str:
    """Workbooks, SciPy matrices and saved results are zip files too."""
    entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    check_size(sum(entry.file_size for entry in entries), len(data), reading)
    names = {entry.filename for entry in entries}
    if names & {"xl/workbook.xml", "xl/workbook.bin"} or {"mimetype", "content.xml"} <= names:
        return "workbook"
    if "biperc.json" in names:
        return "biperc"
    return "npz" if names and all(name.endswith(".npy") for name in names) else "zip"


def _from_tar(data: bytes, reading: Reading) -> Source:
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))
    entries = [entry for entry in archive if entry.isfile() and not entry.issparse()]
    if data[archive.offset : archive.offset + 1024] != bytes(1024):
        raise EOFError("its end is missing")
    return _choose_member(
        {e.name: partial(bytes, memoryview(data)[e.offset_data : e.offset_data + e.size]) for e in entries},
        reading,
    )


def _unwrap(source: Source, packed: int, reading: Reading) -> Source | None:
    """Take off one layer, if there is one."""
    data = source.data
    for name, (magic, opener) in _COMPRESSIONS.items():
        if re.match(magic, data):
            reading.note(name)
            inner = (
                source.name.removesuffix(PurePosixPath(source.name).suffix) + _SUFFIXES[source.suffix]
                if source.suffix in _SUFFIXES
                else source.name
            )
            return replace(source, name=inner, data=_drain(opener(io.BytesIO(data)), packed, reading))
    if data[:4] in (b"PK\x03\x04", b"PK\x05\x06") and zip_kind(data, reading) == "zip":
        archive = zipfile.ZipFile(io.BytesIO(data))
        return _choose_member(
            {e.filename: partial(archive.read, e) for e in archive.infolist() if not e.is_dir()}, reading
        )
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        return _from_tar(data, reading)
    return None


def open_source(place: Any, reading: Reading) -> Source:
    """`place` is a path, "-" for standard input, or an open file."""
    if place == "-":
        if sys.stdin is None or sys.stdin.isatty():
            reading.fail("nothing is piped in. Pipe a graph in, or give its file.")
        try:
            source = Source("", _drain(sys.stdin.buffer, None, reading))
        except OSError as error:
            reading.fail(f"it cannot be read ({error.strerror}). Pipe a graph in, or give its file.")
    elif hasattr(place, "read"):
        content = place.read()
        source = Source(reading.name, content.encode() if isinstance(content, str) else bytes(content))
    else:
        path = Path(place)
        data = read_bytes(path, reading)
        beside = (
            [*path.parent.glob("ent.*"), *path.parent.glob("meta.*")] if path.name.startswith("out.") else []
        )
        source = Source(path.name, data, {file.name: partial(read_bytes, file, reading) for file in beside})
    packed = len(source.data)
    for _ in range(MOST_LAYERS + 1):
        try:
            inner = _unwrap(source, packed, reading)
        except BipercError:
            raise
        except _DAMAGE as error:
            reading.fail(
                f"the archive is cut off or damaged ({quoted(error, 90)}). Download or create it again."
            )
        if inner is None:
            return source
        source = inner
    reading.fail(f"it is packed more than {MOST_LAYERS} layers deep, which is the limit. Unpack it first.")
