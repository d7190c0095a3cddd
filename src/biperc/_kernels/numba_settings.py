"""The settings of Numba's that change machine code, read as Numba reads them, but without importing it."""

import os
import sys
from collections import ChainMap
from pathlib import Path
from typing import Any

from biperc._errors import InputError

_FILE = Path(".numba_config.yaml")
_NAMES = (
    "NUMBA_BOUNDSCHECK",
    "NUMBA_CPU_FEATURES",
    "NUMBA_CPU_NAME",
    "NUMBA_DEBUGINFO",
    "NUMBA_ENABLE_AVX",
    "NUMBA_EXTEND_VARIABLE_LIFETIMES",
    "NUMBA_LOOP_VECTORIZE",
    "NUMBA_OPT",
    "NUMBA_SLP_VECTORIZE",
)
_last_read: list[dict[str, Any]] = []


def _in_the_file() -> dict[str, Any]:
    if not _FILE.is_file():
        return {}
    try:
        import yaml
    except ImportError:  # Numba then passes the file over too.
        return {}
    try:
        content = yaml.safe_load(_FILE.read_bytes())
        return {} if content is None else {f"NUMBA_{name.upper()}": value for name, value in content.items()}
    except (OSError, yaml.YAMLError, AttributeError) as error:
        raise InputError(
            f"Cannot read Numba's settings in {_FILE.resolve()}. Give it lines such as 'cpu_name: generic', "
            "or remove it."
        ) from error


def numba_settings() -> dict[str, Any]:
    """Those that are set. Numba chooses its processor once, so they stay as they were at its import."""
    if "numba" not in sys.modules or not _last_read:
        given = ChainMap(os.environ, _in_the_file())
        _last_read[:] = [{name: given[name] for name in _NAMES if given.get(name) is not None}]
    return _last_read[0]
