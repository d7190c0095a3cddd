"""Writes a file whole or not at all, and leaves nothing temporary behind."""

import contextlib
import itertools
import os
import stat
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from biperc._errors import OutputError
from biperc._system.streams import STANDARD_OUTPUT, check_stream, is_stream, open_stream, our_descriptor
from biperc._system.streams import StrPath as StrPath

_SHARING_VIOLATION = 32
_WAITS_FOR_A_FILE = (0, 0.05, 0.1, 0.2, 0.4)  # Seconds. On Windows a virus scanner holds new files briefly.

_unfinished: dict[Path, BinaryIO | None] = {}
_creating = threading.RLock()  # Held while a temporary name appears, and for good once the process is ending.


def _refusal(path: StrPath, error: OSError) -> OutputError:
    remedy = "Keep its reader open to the end" if isinstance(error, BrokenPipeError) else None
    return OutputError(
        f"Cannot write {path}: {error.strerror or error}. {remedy or 'Choose another place, or make room'}."
    )


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        if path.is_dir():
            import shutil

            # Under another name, a thread that still writes can add nothing to it.
            shutil.rmtree(path.rename(path.with_suffix(".gone")))
        else:
            path.unlink()


@contextlib.contextmanager
def _temporary_name(beside: Path) -> Iterator[Path]:
    path = beside.with_name(f".{beside.name[:40]}.{os.urandom(4).hex()}.part")
    with _creating:
        _unfinished[path] = None
    try:
        yield path
    finally:
        _remove(path)
        del _unfinished[path]


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """For a library's temporary files."""
    import tempfile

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
        import shutil

        file.seek(0)
        with path.open("xb") as copy:
            shutil.copyfileobj(file, copy)
            copy.flush()
            os.fsync(copy.fileno())
    finally:
        os.close(descriptors)


def _is_part_of(path: Path, folder: Path) -> bool:
    """Whether it lies in a folder that is read, and is of the same kind as the largest file there."""
    if not folder.is_dir() or not path.resolve().is_relative_to(folder.resolve()):
        return False
    files = (file for file in folder.rglob("*") if file.is_file() and file.suffix not in (".biperc", ".html"))
    return path.suffix in [file.suffix for file in sorted(files, key=lambda file: file.stat().st_size)[-1:]]


def _is_input(path: StrPath, inputs: tuple[StrPath | None, ...]) -> bool:
    return Path(path).is_file() and any(
        source
        and Path(source).exists()
        and (Path(path).samefile(source) or _is_part_of(Path(path), Path(source)))
        for source in inputs
    )


def _is_held(target: Path) -> bool:
    """Windows lets no file be renamed or replaced while a program such as Excel has it open."""
    try:
        if sys.platform == "win32":
            target.rename(target)
    except OSError as error:
        return getattr(error, "winerror", 0) == _SHARING_VIOLATION
    return False


def check_writable(path: StrPath, *inputs: StrPath | None) -> None:
    """Fail now, rather than after a long search."""
    _check_place(path, inputs)
    if not is_stream(path) and _is_held(Path(path)):
        raise OutputError(
            f"Cannot write {path}: another program has it open. Close it, or choose another name."
        )


def check_room(folder: Path, size: int) -> None:
    """Raises `OSError` unless so many bytes can be written. A full disk still takes an empty file."""
    with _temporary_name(folder / "probe") as probe, _creating, probe.open("xb") as file:
        file.write(os.urandom(size))  # Zeros would take no room on a disk that compresses.


def _check_place(path: StrPath, inputs: tuple[StrPath | None, ...] = ()) -> None:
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


def _put_in_place(finished: Path, target: Path, dispensable: bool) -> None:
    """If the name cannot be had, the work is kept under another."""
    for seconds in _WAITS_FOR_A_FILE:
        time.sleep(seconds)
        with contextlib.suppress(PermissionError):
            finished.replace(target)
            return
    cause = "another program has it open" if sys.platform == "win32" else "that is not permitted"
    if dispensable:
        raise OutputError(f"Cannot replace {target}: {cause}.")
    stem, dot, suffixes = target.name.partition(".")
    names = (target.with_name(f"{stem}-{number}{dot}{suffixes}") for number in itertools.count(2))
    kept = finished.rename(next(name for name in names if not name.exists()))
    raise OutputError(f"Cannot replace {target}: {cause}. What it should hold is in {kept} instead.")


@contextlib.contextmanager
def _replacing(target: Path, dispensable: bool) -> Iterator[BinaryIO]:
    with _temporary_name(target) as temporary:
        with _creating:
            nameless = _nameless_file(target.parent)
            file = _unfinished[temporary] = nameless or temporary.open("xb")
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
        _put_in_place(temporary, target, dispensable)


@contextlib.contextmanager
def atomic_file(path: StrPath | None, dispensable: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the name only once it is complete and on disk. With no path, standard output.

    Only standard output raises `BrokenPipeError`: its reader may well have seen all that it wanted.
    """
    try:
        if path is None:
            opened = open_stream(STANDARD_OUTPUT)
        else:
            _check_place(path)
            opened = open_stream(path) if is_stream(path) else _replacing(Path(path).resolve(), dispensable)  # type: ignore[assignment]
        with opened as file:
            yield file
    except OSError as error:
        if isinstance(error, BrokenPipeError) and (path is None or our_descriptor(path) == STANDARD_OUTPUT):
            raise
        raise _refusal("the output" if path is None else path, error) from error


def remove_unfinished() -> None:
    """For a process that ends while another thread is still writing."""
    _creating.acquire(timeout=2)
    for temporary, file in list(_unfinished.items()):
        if file and sys.platform == "win32":  # There an open file cannot be removed.
            with contextlib.suppress(OSError, ValueError):
                os.close(file.fileno())
        _remove(temporary)
