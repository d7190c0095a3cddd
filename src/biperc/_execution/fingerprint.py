"""Tells one state of the source from another, for the kernel cache and for Dask workers."""

import hashlib
import re
from functools import cache
from pathlib import Path

_SOURCES = Path(__file__).parents[2]
_IMPORT = re.compile(rb"\nfrom (biperc[\w.]*) import")


def _text(path: Path) -> bytes:
    """A checkout may have either kind of line end."""
    return path.read_bytes().replace(b"\r\n", b"\n")


@cache
def whole_fingerprint() -> str:
    """A digest of all of the Python source."""
    digests = sorted(hashlib.sha256(_text(path)).digest() for path in (_SOURCES / "biperc").rglob("[!.]*.py"))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:8]


@cache
def _source(module: str) -> tuple[bytes, set[str]]:
    """Its digest, and what it imports."""
    path = _SOURCES.joinpath(*module.split("."))
    text = _text(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))
    return hashlib.sha256(text).digest(), {match.decode() for match in _IMPORT.findall(text)}


@cache
def fingerprint(module: str) -> str:
    """A digest of a module's source and of all that it imports from biperc."""
    modules = [module]
    for name in modules:
        modules.extend(_source(name)[1].difference(modules))
    return hashlib.sha256(b"".join(_source(name)[0] for name in sorted(modules))).hexdigest()[:16]
