"""Tells one state of the source from another, for the kernel cache, checkpoints and Dask workers."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

_SOURCES = Path(__file__).parents[2]
_IMPORT = re.compile(rb"\n( *)from (biperc[\w.]*) import (\([^)]*\)|.*)")


class _Source(NamedTuple):
    digest: bytes
    imports: set[str]  # Those at its top.
    late_imports: set[str]


def _text(path: Path) -> bytes:
    """A checkout may have either kind of line end."""
    return path.read_bytes().replace(b"\r\n", b"\n")


@cache
def whole_fingerprint() -> str:
    """A digest of all of the Python source."""
    digests = sorted(hashlib.sha256(_text(path)).digest() for path in (_SOURCES / "biperc").rglob("[!.]*.py"))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:8]


@cache
def _path(module: str) -> Path:
    path = _SOURCES.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _imported(module: str, names: str) -> list[str]:
    """The modules that `from module import names` loads."""
    if _path(module).name != "__init__.py":
        return [module]
    members = (f"{module}.{name}" for name in re.findall(r"\w+", names))
    return [module, *(member for member in members if _path(member).is_file())]


@cache
def _source(module: str) -> _Source:
    text = _text(_path(module))
    source = _Source(hashlib.sha256(text).digest(), set(), set())
    for indent, origin, names in _IMPORT.findall(text):
        imports = source.late_imports if indent else source.imports
        imports.update(_imported(origin.decode(), names.decode()))
    return source


def _with_all_they_import(roots: Iterable[str], late_too: bool) -> str:
    modules = list(roots)
    for module in modules:
        source = _source(module)
        imports = source.imports | source.late_imports if late_too else source.imports
        modules.extend(imports.difference(modules))
    return hashlib.sha256(b"".join(_source(module).digest for module in sorted(modules))).hexdigest()[:16]


@cache
def fingerprint(module: str) -> str:
    """A digest of a module's source and of all that it imports from biperc at its top."""
    return _with_all_they_import([module], late_too=False)


@cache
def method_fingerprint(module: str) -> str:
    """A digest of the whole package that holds a module, and of all that it ever imports from biperc.

    What a task is given was made by its callers, from the results of earlier tasks. They are in its package,
    though the task's own module does not import them.
    """
    paths = _SOURCES.joinpath(*module.split(".")[:2]).rglob("[!.]*.py")
    names = (".".join(path.relative_to(_SOURCES).with_suffix("").parts) for path in paths)
    return _with_all_they_import(names, late_too=True)
