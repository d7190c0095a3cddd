"""Where compiled kernels are kept, and when they are out of date.

Numba's own cache sits beside the source and misses a change to a callee in another file. Ours lives
in the user's cache folder, so a read-only installation works, and its key covers every biperc module
that a kernel's module imports.
"""

import contextlib
import hashlib
import importlib.util
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite

from biperc._execution.fingerprint import fingerprint
from biperc._execution.notices import announce_not_kept
from biperc._kernels import cache_files
from biperc._kernels.machine_code import MachineCode, processor
from biperc._kernels.numba_settings import numba_settings
from biperc._system.files import check_room

PORTABLE = os.environ.get("BIPERC_PORTABLE", "0") != "0"
CHECKED = os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"
_ROOM = 1 << 18  # Bytes: twice the largest kernel.


def _candidate_folders() -> Iterator[Path]:
    for variable in ("BIPERC_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable])
    import platformdirs

    yield platformdirs.user_cache_path("biperc", appauthor=False)
    import tempfile

    user = os.getuid() if hasattr(os, "getuid") else os.environ.get("USERNAME", "")
    temporary = Path(tempfile.gettempdir(), f"biperc-cache-{user}")
    temporary.mkdir(mode=0o700, exist_ok=True)
    # The cache holds code, so in a shared place only a folder closed to other users will do.
    status = temporary.lstat()
    if not hasattr(os, "getuid") or (status.st_uid == user and not status.st_mode & 0o077):
        yield temporary


@cache
def _has_room(folder: Path) -> bool:
    """Not by `tempfile`, which on Windows retries for hours where it is denied (CPython issue 66305)."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_room(folder, _ROOM)
    except OSError:
        return False
    return True


def _folders() -> Iterator[Path]:
    """Where kernels are sought: up to the one where they are saved, past any that is full or read-only.

    A run that finds its kernels in the first folder never tries writing.
    """
    with contextlib.suppress(OSError):
        for folder in _candidate_folders():
            yield folder
            if _has_room(folder):
                return


def cache_folder() -> Path | None:
    return next(filter(_has_room, _folders()), None)


@cache
def _toolchain() -> str:
    numba = importlib.util.find_spec("numba")
    release = numba and numba.origin and Path(numba.origin).with_name("_version.py").read_bytes()
    ours = fingerprint("biperc._kernels.lowering.compiler")
    parts = release, llvmlite.__version__, sys.implementation.cache_tag, ours, PORTABLE, CHECKED
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _compiler() -> str:
    """All that turns source into machine code. Machines that share a home differ in it."""
    settings, target = numba_settings(), processor()
    if "NUMBA_CPU_NAME" in settings and "NUMBA_CPU_FEATURES" in settings:
        # Code for a processor that is named in full runs on any machine that has its instructions.
        target = target[:1]
    return repr((_toolchain(), target, settings))


class KernelCache:
    """A damaged or full cache costs a compilation, never the run. Only biperc's own kernels are kept."""

    def __init__(self, function: Callable[..., Any], kinds: tuple[str, ...]) -> None:
        self._name, module = function.__name__, function.__module__
        self._subfolder = module.startswith("biperc.") and f"{module}-{fingerprint(module)}"
        self._key = repr((self._subfolder, self._name, kinds, _compiler()))

    def load(self) -> MachineCode | None:
        for folder in _folders():
            if self._subfolder and (
                body := cache_files.load(folder / self._subfolder, self._name, self._key)
            ):
                return MachineCode(*pickle.loads(body))
        return None

    def save(self, code: MachineCode) -> None:
        if self._subfolder and (folder := cache_folder()):
            body = pickle.dumps(tuple(code))
            if not cache_files.save(folder / self._subfolder, self._name, self._key, body):
                announce_not_kept()
