"""How much memory this process and its helpers use, and how much they may."""

import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from biperc._errors import InputError
from biperc._system.late import psutil

_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}
_HEADROOM = 0.9
_helpers: set[int] = set()  # Their process ids.


def parse_size(size: int | float | str) -> int:
    """Bytes, from a number or from text such as `500M` or `2.5GB`. Units are powers of 1024."""
    match = re.fullmatch(r"\s*(\d+(?:\.\d*)?(?:e\+?\d\d?)?)\s*([kmgt]?)(?:i?b)?\s*", str(size).lower())
    if match is None or float(match[1]) <= 0:
        raise InputError(f"{size!r} is not a memory size. Write one such as 500M or 8GB.")
    return int(float(match[1]) * _UNITS[match[2]])


def format_size(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB"):
        if size < 1024:
            return f"{size:.1f} {unit}" if unit == "GB" else f"{size:.0f} {unit}"
        size /= 1024
    return f"{size:.1f} TB"


def _linux_figure(file: str, name: str) -> int | None:
    """In bytes. Reading it spares a short run the import of psutil."""
    try:
        return int(Path("/proc", file).read_text().split(f"{name}:")[1].split()[0]) * 1024
    except (OSError, IndexError, ValueError):
        return None


@contextlib.contextmanager
def counting(helper: int) -> Iterator[None]:
    """Meanwhile the memory of the process with this id counts as ours."""
    _helpers.add(helper)
    try:
        yield
    finally:
        _helpers.discard(helper)


def _helper_memory(helper: int) -> int:
    """On Windows, a virtual environment's Python is a small program that starts the real one."""
    if sys.platform == "linux":
        return _linux_figure(f"{helper}/status", "VmRSS") or 0
    try:
        process = psutil.Process(helper)
        return sum(member.memory_info().rss for member in (process, *process.children()))
    except psutil.Error:  # It has just ended.
        return 0


def resident_memory() -> int:
    own = _linux_figure("self/status", "VmRSS") or psutil.Process().memory_info().rss
    return own + sum(map(_helper_memory, list(_helpers)))


def peak_memory() -> int:
    """The most that the process has held since it started."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    # Linux hands a parent's ru_maxrss down to its child, so its own high-water mark is the true figure.
    if peak := _linux_figure("self/status", "VmHWM"):
        return peak
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def container_files(names: tuple[str, ...], root: Path = Path("/")) -> Iterator[str]:
    """The named settings of this process's control groups and of those above them."""
    groups = [Path()]
    with contextlib.suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        groups += [Path(line.split(":", 2)[-1].lstrip("/")) for line in lines]
    for group in sorted({folder for nested in groups for folder in (nested, *nested.parents)}):
        for name in names:
            controller, _, file = name.rpartition("/")
            with contextlib.suppress(OSError):
                yield (root / "sys/fs/cgroup" / controller / group / file).read_text().strip()


def default_memory_limit(root: Path = Path("/")) -> int:
    """Most of what is free on the machine, or of what the container allows if that is less."""
    caps = container_files(("memory.max", "memory/memory.limit_in_bytes"), root)
    free = resident_memory() + (_linux_figure("meminfo", "MemAvailable") or psutil.virtual_memory().available)
    return int(_HEADROOM * min([free, *(int(cap) for cap in caps if cap.isdigit())]))
