"""Tells one state of the source from another, for the kernel cache and for Dask workers."""

import hashlib
import re
from functools import cache
from pathlib import Path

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
