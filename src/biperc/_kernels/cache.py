"""Where compiled kernels are kept, and when they are out of date.

Numba's own cache sits beside the source and misses a change to a callee in another file. Ours lives
in the user's cache folder, so a read-only installation works, and its key covers every biperc module
that a kernel's module imports.
"""

import contextlib
import getpass
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs
from numba.core import compiler, serialize
from numba.core.runtime import rtsys

from biperc._execution.fingerprint import fingerprint
from biperc._execution.notices import announce_compiling
from biperc._kernels import cache_files

PORTABLE = os.environ.get("BIPERC_PORTABLE", "0") != "0"
CHECKED = bool(numba.config.BOUNDSCHECK)


def _candidate_folders() -> Iterator[Path]:
    for variable in ("BIPERC_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable])
    yield platformdirs.user_cache_path("biperc", appauthor=False)
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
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


class KernelCache:
    """A damaged or full cache costs a compilation, never the run."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, module = function.__name__, function.__module__
        self._build = f"{module}-{fingerprint(module)}-{numba.__version__}-{PORTABLE:d}{CHECKED:d}"
        folder = cache_folder()
        self._folder = folder and folder / self._build

    @property
    def cache_path(self) -> Path | None:
        return self._folder

    def _key(self, signature: Any, codegen: Any) -> str:
        """All that the machine code depends on. Machines that share a home differ in `magic_tuple`."""
        versions = sys.implementation.cache_tag, llvmlite.__version__
        return repr((self._build, self._name, str(signature), codegen.magic_tuple(), versions))

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, which machine code has no use for.
        rtsys.initialize(context)
        body = self._folder and cache_files.load(
            self._folder, self._name, self._key(signature, context.codegen())
        )
        if body:
            with contextlib.suppress(Exception):
                return compiler.CompileResult._rebuild(context, *pickle.loads(body))
        announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._folder and not compiled.library.has_dynamic_globals:
            body = serialize.dumps(compiled._reduce())
            cache_files.save(self._folder, self._name, self._key(signature, compiled.codegen), body)
