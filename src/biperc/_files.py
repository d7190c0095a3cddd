"""Writes a file whole or not at all."""

import contextlib
import os
import secrets
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from biperc._errors import OutputError

StrPath = str | os.PathLike[str]

_unfinished: set[Path] = set()


def _refusal(path: StrPath, error: OSError) -> OutputError:
    return OutputError(f"Cannot write {path}: {error.strerror or error}. Choose another place, or make room.")


def _temporary(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")


def _is_stream(path: StrPath) -> bool:
    """A pipe or a device, such as /dev/stdout, is written to; it must not be replaced."""
    with contextlib.suppress(OSError):
        mode = Path(path).stat().st_mode
        return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))
    return False


def check_writable(path: StrPath, *inputs: StrPath | None) -> None:
    """Fail now, rather than after a long search."""
    try:
        target = Path(path).resolve()
        if target.is_dir():
            raise OutputError(f"Cannot write {path}: it is a folder. Give the name of a file.")
        if _is_stream(path):
            return
        if not target.parent.is_dir():
            raise OutputError(
                f"Cannot write {path}: the folder {Path(path).parent} does not exist. Create it first."
            )
        if target.exists() and any(
            source and Path(source).exists() and target.samefile(source) for source in inputs
        ):
            raise OutputError(f"Cannot write {path}: it is the input. Choose another name.")
        if target.exists() and not os.access(target, os.W_OK):
            raise OutputError(f"Cannot write {path}: it is read-only. Choose another name.")
        probe = _temporary(target)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _refusal(path, error) from error
    except RuntimeError as error:
        raise OutputError(f"Cannot write {path}: its links form a loop. Choose another name.") from error


@contextlib.contextmanager
def atomic_file(path: StrPath) -> Iterator[BinaryIO]:
    """A file that takes the name only once it is complete and on disk."""
    check_writable(path)
    target = Path(path).resolve()
    temporary = _temporary(target)
    _unfinished.add(temporary)
    try:
        if _is_stream(path):
            with Path(path).open("wb") as stream:
                yield stream
            return
        with temporary.open("xb") as file:
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
        _unfinished.discard(temporary)


def remove_unfinished() -> None:
    """For a process that ends while another thread is still writing."""
    for temporary in list(_unfinished):
        with contextlib.suppress(OSError):
            temporary.unlink()
