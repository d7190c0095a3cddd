"""Writes a file whole or not at all, and leaves nothing temporary behind."""

import contextlib
import os
import secrets
import shutil
import stat
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from biperc._errors import OutputError
from biperc._streams import STANDARD_OUTPUT, check_stream, is_stream, open_stream, own_descriptor
from biperc._streams import StrPath as StrPath

_unfinished: set[Path] = set()
_creating = threading.RLock()  # Held while a temporary name appears, and for good once the process is ending.


def _refusal(path: StrPath, error: OSError) -> OutputError:
    remedy = "Keep its reader open to the end" if isinstance(error, BrokenPipeError) else None
    return OutputError(
        f"Cannot write {path}: {error.strerror or error}. {remedy or 'Choose another place, or make room'}."
    )


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        if path.is_dir():
            # Under another name, a thread that still writes can add nothing to it.
            shutil.rmtree(path.rename(path.with_suffix(".gone")))
        else:
            path.unlink()


@contextlib.contextmanager
def _temporary_name(beside: Path) -> Iterator[Path]:
    path = beside.with_name(f".{beside.name[:40]}.{secrets.token_hex(4)}.part")
    with _creating:
        _unfinished.add(path)
    try:
        yield path
    finally:
        _remove(path)
        _unfinished.discard(path)


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """For a library's temporary files."""
    with _temporary_name(Path(tempfile.gettempdir(), "biperc")) as folder:
        with _creating:
            folder.mkdir(0o700)
        yield folder


def _nameless_file(folder: Path) -> BinaryIO | None:
    """Where Linux allows it, a file has no name until it is whole, so even SIGKILL leaves nothing."""
    with contextlib.suppress(AttributeError, OSError):
        if Path("/proc/self/fd").is_dir():
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    return None


def _give_name(file: BinaryIO, path: Path) -> None:
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(file.fileno()), path, src_dir_fd=descriptors, follow_symlinks=True)
    except OSError:  # A file system with no hard links.
        file.seek(0)
        with path.open("xb") as copy:
            shutil.copyfileobj(file, copy)
            copy.flush()
            os.fsync(copy.fileno())
    finally:
        os.close(descriptors)


def _is_input(path: StrPath, inputs: tuple[StrPath | None, ...]) -> bool:
    return Path(path).is_file() and any(
        source and Path(source).exists() and Path(path).samefile(source) for source in inputs
    )


def check_writable(path: StrPath, *inputs: StrPath | None) -> None:
    """Fail now, rather than after a long search."""
    try:
        target = Path(path).resolve()
        if target.is_dir():
            raise OutputError(f"Cannot write {path}: it is a folder. Give the name of a file.")
        if _is_input(path, inputs):
            raise OutputError(f"Cannot write {path}: it is the input. Choose another name.")
        if is_stream(path):
            return check_stream(path)
        if not target.parent.is_dir():
            raise OutputError(
                f"Cannot write {path}: the folder {Path(path).parent} does not exist. Create it first."
            )
        if target.exists() and not os.access(target, os.W_OK):
            raise OutputError(f"Cannot write {path}: it is read-only. Choose another name.")
        with _temporary_name(target) as probe, _creating:
            return probe.touch(exist_ok=False)
    except OSError as error:
        raise _refusal(path, error) from error
    except RuntimeError as error:
        raise OutputError(f"Cannot write {path}: its links form a loop. Choose another name.") from error


@contextlib.contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    with _temporary_name(target) as temporary:
        with _creating:
            nameless = _nameless_file(target.parent)
            file = nameless or temporary.open("xb")
        with file:
            if target.exists() and not nameless:
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
            if nameless:
                with _creating:
                    _give_name(file, temporary)
                if target.exists():
                    temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)


@contextlib.contextmanager
def atomic_file(path: StrPath | None) -> Iterator[BinaryIO]:
    """A file that takes the name only once it is complete and on disk. With no path, standard output.

    Only standard output raises `BrokenPipeError`: its reader may well have seen all that it wanted.
    """
    try:
        if path is None:
            opened = open_stream(STANDARD_OUTPUT)
        else:
            check_writable(path)
            opened = open_stream(path) if is_stream(path) else _replacing(Path(path).resolve())  # type: ignore[assignment]
        with opened as file:
            yield file
    except OSError as error:
        if isinstance(error, BrokenPipeError) and (path is None or own_descriptor(path) == STANDARD_OUTPUT):
            raise
        raise _refusal("the output" if path is None else path, error) from error


def remove_unfinished() -> None:
    """For a process that ends while another thread is still writing."""
    _creating.acquire(timeout=2)
    for temporary in list(_unfinished):
        _remove(temporary)
