"""Where compiled kernels are kept, and when they are out of date.

Numba's own cache sits beside the source and misses a change to a callee in another file. Ours lives
in the user's cache folder, so a read-only installation works, and its key covers every biperc module
that a kernel's module imports.
"""

import getpass
import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching
from numba.core.runtime import rtsys

PORTABLE = os.environ.get("BIPERC_PORTABLE", "0") != "0"
CHECKED = bool(numba.config.BOUNDSCHECK)

_SOURCES = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (biperc[\w.]*) import", re.MULTILINE)


@cache
def _source(module: str) -> bytes:
    path = _SOURCES.joinpath(*module.split("."))
    return (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()


@cache
def fingerprint(module: str) -> str:
    """A digest of a module's source and of all that it imports from biperc."""
    modules = [module]
    for name in modules:
        imported = {match.decode() for match in _IMPORT.findall(_source(name))}
        modules.extend(imported.difference(modules))
    digest = hashlib.sha256()
    for name in sorted(modules):
        digest.update(_source(name))
    return digest.hexdigest()[:16]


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


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._py_file = function.__code__.co_filename

    def get_cache_path(self) -> str:
        return f"{cache_folder()}/{self._module}-{self.get_source_stamp()}"

    def get_source_stamp(self) -> str:
        return f"{fingerprint(self._module)}-{numba.__version__}-{PORTABLE:d}{CHECKED:d}"

    def get_disambiguator(self) -> str:
        return "0"

    @classmethod
    def from_function(cls, function: Callable[..., Any], _file: str) -> "_Locator":
        return cls(function)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class KernelCache(caching.FunctionCache):
    """A damaged or full cache costs a compilation, never the run."""

    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, which machine code has no use for.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            self._forget()

    def _forget(self) -> None:
        try:
            self.flush()
        except OSError:
            self.disable()
