"""Files of machine code. Running a wrong byte would crash, so each is sealed and checked before use."""

import contextlib
import hashlib
from pathlib import Path

from biperc._errors import OutputError
from biperc._system.files import atomic_file

_SEAL_BYTES = 32


def _seal(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + b"\0" + body).digest()


def _path(folder: Path, name: str, key: str) -> Path:
    return folder / f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.kernel"


def load(folder: Path, name: str, key: str) -> bytes | None:
    """What was saved under exactly this key, if it is whole."""
    with contextlib.suppress(OSError):
        content = _path(folder, name, key).read_bytes()
        if content[:_SEAL_BYTES] == _seal(key, body := content[_SEAL_BYTES:]):
            return body
    return None


def save(folder: Path, name: str, key: str, body: bytes) -> bool:
    """Whether it was kept. One file holds it all, so a race can only replace it with its like."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with atomic_file(_path(folder, name, key), dispensable=True) as file:
            file.write(_seal(key, body) + body)
    except (OSError, OutputError):
        return load(folder, name, key) is not None  # On Windows, another process may hold its like open.
    return True
