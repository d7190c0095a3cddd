"""Where compiled kernels are kept, and when they are out of date.

Numba's own cache sits beside the source and misses a change to a callee in another file. Ours lives
in the user's cache folder, so a read-only installation works, and its key covers every biperc module
that a kernel's module imports.
"""

import hashlib
import importlib.util
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import platformdirs

from biperc._execution.fingerprint import fingerprint
from biperc._kernels import cache_files
from biperc._kernels.machine_code import MachineCode, processor

PORTABLE = os.environ.get("BIPERC_PORTABLE", "0") != "0"
CHECKED = os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"
_SETTINGS = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_OPT")
_LOWERING = ("compiler", "bits", "floats", "signals")


def _candidate_folders() -> Iterator[Path]:
    for variable in ("BIPERC_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable])
    yield platformdirs.user_cache_path("biperc", appauthor=False)
    user = os.getuid() if hasattr(os, "getuid") else os.environ.get("USERNAME", "")
    temporary = Path(tempfile.gettempdir(), f"biperc-cache-{user}")
    temporary.mkdir(mode=0o700, exist_ok=True)
    # The cache holds code, so in a shared place only a folder closed to other users will do.
    status = temporary.lstat()
    if not hasattr(os, "getuid") or (status.st_uid == user and not status.st_mode & 0o077):
        yield temporary


@cache
def cache_folder() -> Path | None:
    """The first place that can be written, or None if there is none."""
    try:
        for folder in _candidate_folders():
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return folder
    except OSError:
        pass
    return None


@cache
def _compiler() -> str:
    """A digest of all that turns source into machine code. Machines that share a home differ in it."""
    numba = importlib.util.find_spec("numba")
    release = numba and numba.origin and Path(numba.origin).with_name("_version.py").read_bytes()
    ours = [fingerprint(f"biperc._kernels.lowering.{own}") for own in _LOWERING]
    settings = [PORTABLE, CHECKED, *map(os.environ.get, _SETTINGS)]
    parts = release, llvmlite.__version__, sys.implementation.cache_tag, ours, processor(), settings
    return hashlib.sha256(repr(parts).encode()).hexdigest()


class KernelCache:
    """A damaged or full cache costs a compilation, never the run. Only biperc's own kernels are kept."""

    def __init__(self, function: Callable[..., Any], kinds: tuple[str, ...]) -> None:
        self._name, module, self._folder = function.__name__, function.__module__, None
        if module.startswith("biperc.") and (folder := cache_folder()):
            self._folder = folder / f"{module}-{fingerprint(module)}"
            self._key = repr((self._folder.name, self._name, kinds, _compiler()))

    def load(self) -> MachineCode | None:
        if self._folder and (body := cache_files.load(self._folder, self._name, self._key)):
            return MachineCode(*pickle.loads(body))
        return None

    def save(self, code: MachineCode) -> None:
        if self._folder:
            cache_files.save(self._folder, self._name, self._key, pickle.dumps(tuple(code)))
