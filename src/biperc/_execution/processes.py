"""Starts another Python process that serves this one through its standard input and output."""

import os
import sys
from pathlib import Path
from typing import Any


def can_start_python() -> bool:
    """Not where Python is part of another program, which must not be started again."""
    return Path(sys.executable or "").name.lower().startswith("python") and not hasattr(sys, "frozen")


def start_serving(module: str, *arguments: str, apart: bool = False) -> Any:
    """Runs the module's `serve()`. A terminal's signals, such as Ctrl-C, miss a process that is `apart`."""
    import subprocess

    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {module}; {module}.serve()", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        bufsize=0,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(str(entry or os.curdir) for entry in sys.path)},
        start_new_session=apart,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) if apart else 0,
    )
